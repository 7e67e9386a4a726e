import type { Random } from "../choice/random.js";
import { POWERS_OF_TWO } from "./integer-cases.js";

/** A number made from two earlier ones: `times * value + others * other + plus`. */
interface Relation {
  times: number;
  others: number;
  plus: number;
}

function relations(count: number, times: number, others = 0, plus = 0): Relation[] {
  return new Array(count).fill({ times, others, plus });
}

const apart = (count: number, distance: number): Relation[] => [
  ...relations(count, 1, 0, distance),
  ...relations(count, 1, 0, -distance),
];

const RELATIONS = [
  ...relations(12, 1),
  ...apart(18, 1),
  ...[2, 2, 3, 4, 5, 8, 10].flatMap((distance) => apart(1, distance)),
  ...relations(16, -1),
  // The sum, the difference, and what brings the total to zero.
  ...[relations(14, 1, 1), relations(4, 1, -1), relations(4, -1, 1), relations(4, -1, -1)].flat(),
  ...[2, 2, 2, 2, 3, 10, 0.5, 0.5].flatMap((factor) => relations(1, factor)),
  // The same low bits: a collision in a hash table, or after truncation.
  ...[4, 5, 6, 8, 10, 16, 31, 32].flatMap((exponent) => apart(1, POWERS_OF_TWO[exponent])),
];

/** A number that stands in some simple relation to `value`, or to it and a finite `other`. */
export function relative(random: Random, value: number, other: number): number {
  const { times, others, plus } = random.pick(RELATIONS);
  return times * value + others * other + plus;
}
