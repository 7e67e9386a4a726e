import type { FloatRange } from "../choice/floats.js";
import { DIMENSIONS, type Random } from "../choice/random.js";
import { CaseBias, REUSE } from "./case-bias.js";
import { POWERS_OF_TEN, POWERS_OF_TWO, WORD_LIMITS } from "./integer-cases.js";
import { relative } from "./relations.js";
import { endToAimAt, stretchEnd } from "./stretch.js";
import { type Strategy, Weighted } from "./weighted.js";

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
const plain: Strategy<FloatRange> = (random, range) => {
  const { min, max } = range;
  if (isBounded(range)) return min + (max - min) * random.fineRemainder();
  const share = random.fraction();
  const scale = POWERS_OF_TEN[random.split(10)];
  if (min > -HUGE) return min + share * Math.max(scale, Math.abs(min));
  return max < HUGE ? max - share * Math.max(scale, Math.abs(max)) : random.splitSign() * share * scale;
};

/** A bound beyond this says only that the value is finite. */
const HUGE = 1e38;
const isBounded = ({ min, max }: FloatRange): boolean => min > -HUGE && max < HUGE;

/** Such as a price or a measurement: few digits, and rarely exact in binary. */
const decimal: Strategy<FloatRange> = (random) => {
  const scale = POWERS_OF_TEN[1 + random.split(3)];
  return (random.splitSign() * random.split(scale * POWERS_OF_TEN[random.split(4)])) / scale;
};

const rounded: Strategy<FloatRange> = (random, range, size) => {
  const scale = POWERS_OF_TEN[random.split(4)];
  return Math.round(plain(random, range, size) * scale) / scale;
};

/** Halfway between two roundings, as 2.5 and 1.005 are. */
const tie: Strategy<FloatRange> = (random, range, size) => {
  const scale = POWERS_OF_TEN[Math.max(0, random.split(5) - 2)];
  const near = isBounded(range)
    ? plain(random, range, size)
    : random.splitSign() * random.remainder * POWERS_OF_TEN[random.below(3)];
  return (Math.floor(near * scale) + 0.5) / scale;
};

const smallInteger: Strategy<FloatRange> = (random, _, size) =>
  random.splitSign() * (1 + random.split(random.split(2) === 0 ? 5 : size));
const landmark: Strategy<FloatRange> = (random) =>
  random.splitSign() * (random.splitFrom(LANDMARKS) + ((random.split(4) - 1) % 2));
const special: Strategy<FloatRange> = (random) => random.splitFrom(SPECIAL);
const limit: Strategy<FloatRange> = (random) => random.splitFrom(LIMITS) * random.splitSign();
const familiar: Strategy<FloatRange> = (random) => random.splitFrom(FAMILIAR) * random.splitSign();

const end: Strategy<FloatRange> = (random, { min, max, bits }) => {
  const isLow = random.split(2) === 0;
  const value = isLow ? min : max;
  const inwards = (isLow ? min < 0 : max > 0) ? -1 : 1;
  return random.split(3) === 0 ? neighbour(value, inwards, bits) : value;
};

/** What arithmetic gives in place of a whole number or a half. */
const almost: Strategy<FloatRange> = (random, { bits }) => {
  const value = random.split(2) === 0 ? (1 + random.split(4)) / 2 : 1 + random.split(100);
  return random.splitSign() * neighbour(value, 2 * random.split(2) - 1, bits);
};

const anyMagnitude: Strategy<FloatRange> = (random) => {
  const mantissa = random.splitSign() * (1 + random.fraction());
  const power = POWERS_OF_TWO[random.split(POWERS_OF_TWO.length)];
  return random.split(3) === 0 ? mantissa / power : mantissa * power;
};

/** Any exponent, with the subnormals and the largest given more than their share. */
const anyBits: Strategy<FloatRange> = (random, { bits }) => {
  const largest = bits === 32 ? 0xfe : 0x7fe;
  const exponent = Math.min(Math.max(0, random.split(largest * 1.125) - (largest >> 4)), largest);
  const shift = bits === 32 ? 23 : 20;
  view.setInt32(0, (random.bits() & (0x80000000 | ((1 << shift) - 1))) | (exponent << shift));
  if (bits === 32) return view.getFloat32(0);
  view.setInt32(4, random.bits());
  return view.getFloat64(0);
};

const OPEN = new Weighted<Strategy<FloatRange>>(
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
const BOUNDED = new Weighted<Strategy<FloatRange>>(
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
export function relativeFloat(random: Random, value: number, other: number, bits: 32 | 64): number {
  const roll = random.below(8);
  if (roll < 2) return neighbour(value, 2 * roll - 1, bits);
  return roll < 4
    ? value * (1 + (2 * roll - 5) / POWERS_OF_TEN[2 + random.below(13)])
    : relative(random, value, Number.isFinite(other) ? other : 0);
}

/** Draws the floats of a case. */
export class Floats {
  readonly bias: CaseBias;

  constructor(private readonly random: Random) {
    this.bias = new CaseBias(random, DIMENSIONS.float);
  }

  draw(range: FloatRange, size: number, position: number): number {
    if (range.bias) return range.fit(range.bias(this.random) as number);
    return this.drawBy(this.strategyFor(range), range, size, position);
  }

  drawList(range: FloatRange, size: number, values: Float64Array, start: number, end: number): void {
    const { random, bias } = this;
    for (let i = start; i < end; ) {
      const strategy = this.strategyFor(range);
      values[i++] = this.drawBy(strategy, range, size, start);
      for (const to = stretchEnd(random, start, i, end); i < to; i++) {
        random.roll(0);
        values[i] = this.drawBy(strategy, range, size, start);
      }
    }
    const aimed = bias.trend === 0 ? endToAimAt(random, start, end) : -1;
    if (aimed >= 0) values[aimed] = range.fit(random.pick([Number.NaN, range.min, range.max, 0, -0]));
  }

  /** Nothing if the next value is to be made from an earlier one. Leaves `random.remainder` ready for the strategy. */
  private strategyFor(range: FloatRange): Strategy<FloatRange> | undefined {
    const strategies = isBounded(range) ? BOUNDED : OPEN;
    const point = this.bias.choose(strategies);
    if (point === REUSE) return undefined;
    this.random.remainder = point * 2 ** -30;
    return strategies.take(this.random);
  }

  private drawBy(
    strategy: Strategy<FloatRange> | undefined,
    range: FloatRange,
    size: number,
    position: number,
  ): number {
    const value = this.fit(strategy ? strategy(this.random, range, size) : this.reuse(range), range);
    this.bias.remember(value, position);
    return value;
  }

  private fit(aim: number, range: FloatRange): number {
    const value = range.bits === 32 ? Math.fround(aim) : aim;
    return value > range.min && value < range.max ? value : this.fitEdge(value, range);
  }

  private fitEdge(value: number, range: FloatRange): number {
    if (range.has(value) || range.has(-value)) return range.fit(range.has(value) ? value : -value);
    this.random.roll(0);
    return range.fit(plain(this.random, range, 0));
  }

  private stride(range: FloatRange, last: number): number {
    return isBounded(range) ? (range.max - range.min) / 32 : 1 + Math.abs(last) / 8;
  }

  private reuse(range: FloatRange): number {
    const { random, bias } = this;
    const last = bias.back(1);
    if (bias.trend === 0)
      return bias.isExact ? bias.earlier() : relativeFloat(random, bias.earlier(), last, range.bits);
    return last + bias.trend * (bias.pace === 0 ? 1 : this.stride(range, last) * random.fraction());
  }
}
