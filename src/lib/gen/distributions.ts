import type { Bias } from "../choice/domain.js";

/** How random runs spread integers over their range. */
export type Distribution = "biased" | "uniform" | "pareto";

/** The shape at which a fifth of the values make up four fifths of their sum. */
const PARETO_SHAPE = Math.log(5) / Math.log(4);

export const DISTRIBUTIONS: Record<Distribution, (min: number, max: number) => Bias | undefined> = {
  biased: () => undefined,
  uniform: (min, max) => (random) => random.between(min, max),
  pareto: (min, max) => (random) => {
    const origin = Math.min(Math.max(0, min), max);
    const isBelow = min < origin && (max === origin || random.chance(0.5));
    const reach = isBelow ? origin - min : max - origin;
    // The tail is cut at the bound, not piled up on it.
    const mass = 1 - (reach + 2) ** -PARETO_SHAPE;
    const distance = Math.floor((1 - random.fraction() * mass) ** (-1 / PARETO_SHAPE)) - 1;
    return isBelow ? origin - distance : origin + distance;
  },
};
