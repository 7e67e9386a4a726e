import type { Bias, Lengths } from "../choice/domain.js";
import type { Random } from "../choice/random.js";

/** How random runs spread numbers over their range. */
export type Distribution = "biased" | "uniform" | "pareto";

/** A distribution that the generator draws from by itself. The provider sees to "biased". */
export type Plain = Exclude<Distribution, "biased">;

/** The shape at which a fifth of the values make up four fifths of their sum. */
const PARETO_SHAPE = Math.log(5) / Math.log(4);

/** A number from 0 up to `reach`. The tail is cut there, not piled up on it. */
function paretoDistance(random: Random, reach: number): number {
  const mass = 1 - (reach + 1) ** -PARETO_SHAPE;
  return (1 - random.fraction() * mass) ** (-1 / PARETO_SHAPE) - 1;
}

export const LENGTH_SPREADS: Record<Plain, NonNullable<Lengths["spread"]>> = {
  uniform: (random, slack) => random.between(0, slack),
  pareto: (random, slack) => Math.floor(paretoDistance(random, slack + 1)),
};

/** Goes some `distance` from the value nearest to 0, to either side. */
function fromOrigin(min: number, max: number, distance: (random: Random, reach: number) => number): Bias {
  const origin = Math.min(Math.max(0, min), max);
  return (random) =>
    min < origin && (max === origin || random.chance(0.5))
      ? origin - distance(random, origin - min)
      : origin + distance(random, max - origin);
}

export function integerBias(distribution: Plain, min: number, max: number): Bias {
  return distribution === "pareto" ? fromOrigin(min, max, LENGTH_SPREADS.pareto) : (random) => random.between(min, max);
}

export function floatBias(distribution: Plain, min: number, max: number): Bias {
  if (distribution === "pareto") return fromOrigin(min, max, paretoDistance);
  return (random) => {
    // `max - min` may overflow.
    const share = random.fraction();
    return min * (1 - share) + max * share;
  };
}
