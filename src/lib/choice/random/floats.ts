import { type Dice, LANES } from "../dice.js";
import type { FloatRange } from "../floats.js";
import { POWERS_OF_TEN, POWERS_OF_TWO, WORD_LIMITS } from "./cards.js";
import { ECHO, Habit } from "./habit.js";
import { Mix, type Tactic } from "./mix.js";
import { relative } from "./relations.js";
import type { Run } from "./run.js";

const LANDMARKS = [...WORD_LIMITS, ...POWERS_OF_TEN.slice(1, 10)];
const SPECIAL = [0, -0, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 1, -1];
/** The ends of each format, the points where printing turns to exponents, and where a square overflows or vanishes. */
const LIMITS = [
  Number.MAX_VALUE,
  Number.MIN_VALUE,
  2 ** -1022,
  Number.EPSILON,
  Number.MAX_SAFE_INTEGER,
  2 ** 63,
  2 ** 64,
  (2 - 2 ** -23) * 2 ** 127,
  2 ** -126,
  2 ** -149,
  1e21,
  1e-7,
  2 ** 512,
  2 ** -538,
];
const FAMILIAR = [0.5, 0.1, 0.2, 0.3, 1 / 3, 2 / 3, 1.5, 2.5, Math.PI, Math.PI / 2, 2 * Math.PI, Math.E, 90, 180, 360];

const view = new DataView(new ArrayBuffer(8));

/** The next float away from zero (`direction` 1) or towards it (-1). */
function neighbour(value: number, direction: number, bits: 32 | 64): number {
  if (bits === 32) {
    view.setFloat32(0, value);
    view.setInt32(0, view.getInt32(0) + direction);
    return view.getFloat32(0);
  }
  view.setFloat64(0, value);
  const low = view.getUint32(4) + direction;
  view.setInt32(0, view.getInt32(0) + Math.floor(low / 2 ** 32));
  view.setUint32(4, low);
  return view.getFloat64(0);
}

/** Evenly spread between finite bounds, and otherwise of a moderate magnitude. */
const plain: Tactic<FloatRange> = (dice, range) => {
  const { min, max } = range;
  if (isBounded(range)) return min + (max - min) * dice.fineSpot();
  const share = dice.fraction();
  const scale = POWERS_OF_TEN[dice.cut(10)];
  if (min > -HUGE) return min + share * Math.max(scale, Math.abs(min));
  return max < HUGE ? max - share * Math.max(scale, Math.abs(max)) : dice.cutSign() * share * scale;
};

/** A bound beyond this says only that the value is finite. */
const HUGE = 1e38;
const isBounded = ({ min, max }: FloatRange): boolean => min > -HUGE && max < HUGE;

/** Such as a price or a measurement: few digits, and rarely exact in binary. */
const decimal: Tactic<FloatRange> = (dice) => {
  const scale = POWERS_OF_TEN[1 + dice.cut(3)];
  return (dice.cutSign() * dice.cut(scale * POWERS_OF_TEN[dice.cut(4)])) / scale;
};

const rounded: Tactic<FloatRange> = (dice, range, size) => {
  const scale = POWERS_OF_TEN[dice.cut(4)];
  return Math.round(plain(dice, range, size) * scale) / scale;
};

/** Halfway between two roundings, as 2.5 and 1.005 are. */
const tie: Tactic<FloatRange> = (dice, range, size) => {
  const scale = POWERS_OF_TEN[Math.max(0, dice.cut(5) - 2)];
  const near = isBounded(range) ? plain(dice, range, size) : dice.cutSign() * dice.spot * POWERS_OF_TEN[dice.below(3)];
  return (Math.floor(near * scale) + 0.5) / scale;
};

const smallInteger: Tactic<FloatRange> = (dice, _, size) =>
  dice.cutSign() * (1 + dice.cut(dice.cut(2) === 0 ? 5 : size));
const landmark: Tactic<FloatRange> = (dice) => dice.cutSign() * (dice.cutFrom(LANDMARKS) + ((dice.cut(4) - 1) % 2));
const special: Tactic<FloatRange> = (dice) => dice.cutFrom(SPECIAL);
const limit: Tactic<FloatRange> = (dice) => dice.cutFrom(LIMITS) * dice.cutSign();
const familiar: Tactic<FloatRange> = (dice) => dice.cutFrom(FAMILIAR) * dice.cutSign();

const end: Tactic<FloatRange> = (dice, { min, max, bits }) => {
  const isLow = dice.cut(2) === 0;
  const value = isLow ? min : max;
  const inwards = (isLow ? min < 0 : max > 0) ? -1 : 1;
  return dice.cut(3) === 0 ? neighbour(value, inwards, bits) : value;
};

/** What arithmetic gives in place of a whole number or a half. */
const almost: Tactic<FloatRange> = (dice, { bits }) => {
  const value = dice.cut(2) === 0 ? (1 + dice.cut(4)) / 2 : 1 + dice.cut(100);
  return dice.cutSign() * neighbour(value, 2 * dice.cut(2) - 1, bits);
};

const anyMagnitude: Tactic<FloatRange> = (dice) => {
  const mantissa = dice.cutSign() * (1 + dice.fraction());
  const power = POWERS_OF_TWO[dice.cut(POWERS_OF_TWO.length)];
  return dice.cut(3) === 0 ? mantissa / power : mantissa * power;
};

/** Any exponent, with the subnormals and the largest given more than their share. */
const anyBits: Tactic<FloatRange> = (dice, { bits }) => {
  const largest = bits === 32 ? 0xfe : 0x7fe;
  const exponent = Math.min(Math.max(0, dice.cut(largest * 1.125) - (largest >> 4)), largest);
  const shift = bits === 32 ? 23 : 20;
  view.setInt32(0, (dice.bits() & (0x80000000 | ((1 << shift) - 1))) | (exponent << shift));
  if (bits === 32) return view.getFloat32(0);
  view.setInt32(4, dice.bits());
  return view.getFloat64(0);
};

const OPEN = new Mix<Tactic<FloatRange>>(
  [18, plain],
  [18, decimal],
  [6, tie],
  [10, smallInteger],
  [7, landmark],
  [8, special],
  [5, limit],
  [4, familiar],
  [1, end],
  [3, almost],
  [9, anyMagnitude],
  [11, anyBits],
);
const BOUNDED = new Mix<Tactic<FloatRange>>(
  [46, plain],
  [14, rounded],
  [4, decimal],
  [5, tie],
  [5, smallInteger],
  [3, landmark],
  [5, special],
  [2, limit],
  [3, familiar],
  [6, end],
  [2, almost],
  [3, anyMagnitude],
  [2, anyBits],
);

/** A float equal or close to `value`, or in some other simple relation to it. */
export function relativeFloat(dice: Dice, value: number, other: number, bits: 32 | 64): number {
  const roll = dice.below(8);
  if (roll < 2) return neighbour(value, 2 * roll - 1, bits);
  return roll < 4
    ? value * (1 + (2 * roll - 5) / POWERS_OF_TEN[2 + dice.below(13)])
    : relative(dice, value, Number.isFinite(other) ? other : 0);
}

/** Draws the floats of a case. */
export class Floats {
  readonly habit: Habit;

  constructor(
    private readonly dice: Dice,
    private readonly run: Run,
  ) {
    this.habit = new Habit(dice, LANES.float);
  }

  draw(range: FloatRange, size: number, position: number): number {
    const { dice, habit } = this;
    const tactics = isBounded(range) ? BOUNDED : OPEN;
    const point = habit.choose(tactics);
    dice.spot = point * 2 ** -30;
    const value = this.fit(point === ECHO ? this.echo(range) : tactics.take(dice)(dice, range, size), range);
    habit.remember(value, position);
    if (this.run.note(range) > 2) this.startRun(range, value);
    return value;
  }

  private startRun(range: FloatRange, last: number): void {
    const { dice, habit, run } = this;
    const { min, max } = range;
    if (!Number.isFinite(2 * last)) return;
    if (habit.trend !== 0) run.ofFloats(range, last, habit.trend * this.stride(range, last), 0);
    else if (habit.isMonotonous && habit.isExact) run.ofFloats(range, last, 0);
    else if (isBounded(range) && !habit.isLoyal) run.ofFloats(range, min, max - min);
    else if (last !== 0) {
      // Values like the last: up to twice as far from zero, or as far on either side.
      const start = dice.chance(0.5) ? -last : 0;
      const from = Math.min(Math.max(start, min), max);
      run.ofFloats(range, from, Math.min(Math.max(start + 2 * last, min), max) - from);
    }
  }

  private fit(aim: number, range: FloatRange): number {
    const value = range.bits === 32 ? Math.fround(aim) : aim;
    return value > range.min && value < range.max ? value : this.fitEdge(value, range);
  }

  private fitEdge(value: number, range: FloatRange): number {
    if (range.has(value) || range.has(-value)) return range.fit(range.has(value) ? value : -value);
    this.dice.spin(0);
    return range.fit(plain(this.dice, range, 0));
  }

  private stride(range: FloatRange, last: number): number {
    return isBounded(range) ? (range.max - range.min) / 32 : 1 + Math.abs(last) / 8;
  }

  private echo(range: FloatRange): number {
    const { dice, habit } = this;
    const last = habit.back(1);
    if (habit.trend === 0)
      return habit.isExact ? habit.earlier() : relativeFloat(dice, habit.earlier(), last, range.bits);
    return last + habit.trend * (habit.pace === 0 ? 1 : this.stride(range, last) * dice.fraction());
  }
}
