import type { Random } from "./random.js";

/**
 * The values that one choice can take. A recorded choice is the value itself, never its rank, so
 * what it means does not depend on how the domain is ordered or sampled.
 */
export interface Domain {
  readonly kind: "integer" | "float" | "char" | "branch" | "more" | "candidate";
  /** How many values there are. Inexact above 2^53, where nothing is enumerated anyway. */
  readonly size: number;
  /** The value of a rank. Rank 0 is the simplest. */
  at(rank: number): number;
  /** `value` if it belongs here, and otherwise a stand-in that does. */
  fit(value: number): number;
  /** Negative when `a` is simpler than `b`. */
  compare(a: number, b: number): number;
}

/**
 * Steers random runs towards values that matter to one generator; `undefined` leaves the choice to the provider.
 * `earlier` is a value that this case has drawn already, given when the case would like one related to it.
 */
export type Bias = (random: Random, earlier?: number) => number | undefined;

/** Safe integers from `min` to `max`, simplest nearest to zero: 0, 1, -1, 2, -2, … */
export class IntegerRange implements Domain {
  readonly size: number;
  readonly origin: number;
  /** What the random provider has worked out about this range. */
  memo: unknown = undefined;

  constructor(
    readonly min: number,
    readonly max: number,
    readonly bias?: Bias,
    readonly kind: Domain["kind"] = "integer",
  ) {
    this.size = max - min + 1;
    this.origin = Math.min(Math.max(0, min), max) + 0;
  }

  at(rank: number): number {
    const { origin } = this;
    const twoSided = Math.min(this.max - origin, origin - this.min);
    if (rank <= 2 * twoSided) return rank % 2 === 1 ? origin + (rank + 1) / 2 : origin - rank / 2;
    return this.max - origin > twoSided ? origin + (rank - twoSided) : origin - (rank - twoSided);
  }

  fit(value: number): number {
    return Number.isNaN(value) ? this.origin : Math.min(Math.max(Math.trunc(value), this.min), this.max) + 0;
  }

  compare(a: number, b: number): number {
    return Math.abs(a) - Math.abs(b) || b - a;
  }
}

/** Which of several alternatives to take. The first is the simplest; weights steer random runs only. */
export class Branches extends IntegerRange {
  constructor(
    count: number,
    readonly weights?: readonly number[],
  ) {
    super(0, count - 1, undefined, "branch");
  }
}

/** How many elements a collection may have; `max` may be infinite. */
export interface Lengths {
  readonly min: number;
  readonly max: number;
  /** Steers random runs: how many elements to have beyond `min`, from 0 to `slack`. */
  readonly spread?: (random: Random, slack: number) => number;
}

/** "One more element?" is recorded even where the bounds decide it, so that every element has the same shape. */
export const MAY_GO_ON = new IntegerRange(0, 1, undefined, "more");
export const MUST_GO_ON = new IntegerRange(1, 1, undefined, "more");
export const MUST_STOP = new IntegerRange(0, 0, undefined, "more");

/** The domain of "one more element?" for a collection that has `count`. */
export function goingOn({ min, max }: Lengths, count: number): IntegerRange {
  return count < min ? MUST_GO_ON : count < max ? MAY_GO_ON : MUST_STOP;
}

export const LEAF_OR_NODE = new Branches(2);
