import { type Dice, LANES } from "../dice.js";
import type { IntegerRange } from "../domain.js";
import { Habit } from "./habit.js";
import { Mix, type Tactic } from "./mix.js";
import type { Run } from "./run.js";

/** What the tactics need of a range, so that floats can borrow them. */
export type Interval = Pick<IntegerRange, "min" | "max" | "origin">;

export const POWERS_OF_TWO = Array.from({ length: 65 }, (_, exponent) => Number(1n << BigInt(exponent)));
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Where bytes, words, single and double floats run out, and binary prefixes begin. */
const WORD_BITS = [7, 8, 10, 15, 16, 20, 24, 31, 32, 53];
/** The radices of clocks, calendars and angles. */
const UNITS = [12, 24, 60, 90, 180, 360, 365, 1440, 3600, 60_000, 86_400, 3_600_000, 86_400_000];

/** How many bits the largest magnitude in the range takes. */
function widthOf({ min, max }: Interval): number {
  const reach = Math.max(max, -min);
  return reach < 2 ** 32 ? 32 - Math.clz32(reach) : 64 - Math.clz32(reach / 2 ** 32);
}

/** A sign that the range has. */
function cutSign(dice: Dice, { min, max }: Interval): number {
  if (min >= 0 || max <= 0) return min >= 0 ? 1 : -1;
  return dice.cutSign();
}

/** How many of some ascending numbers are at most `limit`, but at least one. */
function countUpTo(numbers: readonly number[], limit: number): number {
  let count = 1;
  while (count < numbers.length && numbers[count] <= limit) count++;
  return count;
}

const uniform: Tactic<Interval> = (dice, { min, max }) => dice.cutBetween(min, max);

/** Each number of digits is equally likely. */
export const anyMagnitude: Tactic<Interval> = (dice, range) => {
  const floor = POWERS_OF_TWO[Math.max(3, dice.cut(widthOf(range)))];
  return range.origin + cutSign(dice, range) * dice.cutBetween(floor, 2 * floor - 1);
};

export const small: Tactic<Interval> = (dice, range, size) => range.origin + cutSign(dice, range) * dice.cut(size + 2);

const tiny: Tactic<Interval> = (dice, range) => range.origin + cutSign(dice, range) * dice.cut(6);

/** One tactic holds them all, so that a case that favours it tries them against each other. */
const extreme: Tactic<Interval> = (dice, { min, max, origin }) => {
  const which = dice.cut(11);
  if (which < 4) return which < 2 ? min : max;
  if (which < 8) return origin + (which < 6 ? 0 : which === 6 ? 1 : -1);
  if (which < 10) return which === 8 ? min + 1 + (dice.cut(4) >> 1) : max - 1 - (dice.cut(4) >> 1);
  return Math.floor(min / 2 + max / 2) + dice.cut(3) - 1;
};

export const powerOfTwo: Tactic<Interval> = (dice, range) => {
  const power = POWERS_OF_TWO[3 + dice.cut(Math.max(1, widthOf(range) - 3))];
  return cutSign(dice, range) * (power + dice.cut(3) - 1);
};

export const wordLimit: Tactic<Interval> = (dice, range) => {
  const power = POWERS_OF_TWO[WORD_BITS[dice.cut(countUpTo(WORD_BITS, widthOf(range)))]];
  return cutSign(dice, range) * (power + (dice.cut(5) >> 1) - 1);
};

export const powerOfTen: Tactic<Interval> = (dice, range) => {
  const power = POWERS_OF_TEN[1 + dice.cut(countUpTo(POWERS_OF_TEN, Math.max(range.max, -range.min) / 10))];
  return cutSign(dice, range) * (power + dice.cut(3) - 1);
};

/** A number that a person would choose, such as 250, 5,000 or 3,600. */
export const round: Tactic<Interval> = (dice, range) => {
  const reach = Math.max(range.max, -range.min);
  const sign = range.max > 0 ? 1 : -1;
  if (dice.cut(3) === 0) return sign * UNITS[dice.cut(countUpTo(UNITS, reach))];
  const power = POWERS_OF_TEN[dice.cut(Math.min(5, countUpTo(POWERS_OF_TEN, reach / 10)))];
  return sign * power * (dice.cut(2) === 0 ? 25 * (1 + dice.cut(3)) : 10 * (2 + dice.cut(8)));
};

// The narrower a range, the fewer landmarks it has and the sooner plain values cover it.
const NARROW = new Mix<Interval>([76, uniform], [10, tiny], [14, extreme]);
const MIDDLE = new Mix<Interval>(
  [54, uniform],
  [9, anyMagnitude],
  [12, small],
  [3, tiny],
  [6, extreme],
  [7, powerOfTwo],
  [2, wordLimit],
  [3, powerOfTen],
  [4, round],
);
const WIDE = new Mix<Interval>(
  [22, uniform],
  [15, anyMagnitude],
  [17, small],
  [5, tiny],
  [7, extreme],
  [17, powerOfTwo],
  [6, wordLimit],
  [6, powerOfTen],
  [5, round],
);

/** A number that stands in some simple relation to `value`, or to it and `other`. */
export function relative(dice: Dice, value: number, other: number): number {
  const roll = dice.below(32);
  const sign = roll % 2 === 0 ? 1 : -1;
  if (roll < 6) return value;
  if (roll < 16) return value + sign;
  if (roll < 20) return value + sign * (2 + dice.below(7));
  if (roll < 24) return -value;
  if (roll < 27) return roll === 26 ? -value - other : value + sign * other;
  if (roll < 29) return sign > 0 ? value * (2 + dice.below(3)) : value / 2;
  // The same low bits: a collision in a hash table, or after truncation.
  return value + sign * POWERS_OF_TWO[roll === 29 ? 3 + dice.below(29) : 4 << dice.below(4)];
}

const TRACKED_RANGES = 4;

/** Draws the integers of a case. */
export class Integers {
  readonly habit: Habit;
  /** The values of ranges with a bias of their own, such as times, which are not to be mixed with plain numbers. */
  readonly aimed: Habit;
  /** The ranges of the latest values, so that each field of a list of records can follow a trend of its own. */
  private readonly recent: (IntegerRange | undefined)[] = new Array(TRACKED_RANGES).fill(undefined);

  constructor(
    private readonly dice: Dice,
    private readonly run: Run,
  ) {
    this.habit = new Habit(dice, LANES.integer);
    this.aimed = new Habit(dice, LANES.aimed);
  }

  draw(range: IntegerRange, size: number, position: number): number {
    const { dice, habit } = this;
    const { min, max } = range;
    if (range.bias) {
      const { aimed } = this;
      const value = range.bias(dice, aimed.echoes() ? aimed.earlier() : undefined);
      if (value !== undefined) return aimed.remember(range.fit(value), position);
    }
    const mix = range.size <= 256 ? NARROW : range.size <= 2 ** 17 ? MIDDLE : WIDE;
    let value = habit.echoes() ? this.echo(range) : Number.NaN;
    if (!(value >= min && value <= max)) {
      value = habit.tactic(mix)(dice, range, size);
      if (value < min || value > max) value = dice.between(min, max);
    }
    this.recent[habit.count % TRACKED_RANGES] = range;
    const streak = this.run.note(range);
    if (streak > 0 && habit.isPlain(mix)) this.run.start(range, min, range.size);
    else if (streak > 2) this.startRun(range, value);
    return habit.remember(value + 0, position);
  }

  /** The next value of the run. */
  proceed(range: IntegerRange, position: number): number {
    const value = Math.floor(this.run.next());
    const isInside = value >= range.min && value <= range.max;
    return this.habit.remember(isInside ? value + 0 : this.dice.between(range.min, range.max), position);
  }

  private startRun(range: IntegerRange, last: number): void {
    const { dice, habit, run } = this;
    const { min, max, origin } = range;
    if (habit.trend !== 0) {
      const step = habit.trend * (habit.pace === 1 ? 0 : 1);
      run.start(range, last + step, habit.trend * (this.stride(range) - 1), step);
    } else if (habit.isMonotonous && habit.isExact) run.start(range, last, 0);
    else if (!habit.isLoyal && !habit.isMonotonous && dice.chance(0.4)) run.start(range, min, range.size);
    else {
      // Values like the last: on its side of the origin, and up to twice as far.
      const far = Math.min(Math.max(2 * last - origin, min), max);
      const near = last < origin ? origin - 1 : origin;
      run.start(range, Math.min(near, far), Math.abs(far - near) + 1);
    }
  }

  private echo(range: IntegerRange): number {
    const { dice, habit } = this;
    if (habit.trend !== 0)
      return this.previousOf(range) + habit.trend * ((habit.pace === 1 ? 0 : 1) + dice.below(this.stride(range)));
    return habit.isExact ? habit.earlier() : Math.trunc(relative(dice, habit.earlier(), habit.back(1)));
  }

  private previousOf(range: IntegerRange): number {
    const { habit, recent } = this;
    for (let steps = 1; steps <= Math.min(habit.count, TRACKED_RANGES); steps++) {
      if (recent[(habit.count - steps) % TRACKED_RANGES] === range) return habit.back(steps);
    }
    return habit.back(1);
  }

  /** How many sizes a trend's steps have. They start from 1, except at the pace that allows ties. */
  private stride({ size }: IntegerRange): number {
    const { pace } = this.habit;
    return pace < 2 ? 1 + 2 * pace : Math.ceil(pace === 2 ? Math.min(size / 32, 20) : size / 128);
  }
}
