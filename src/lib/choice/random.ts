import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { GOLDEN_STEP, hash, mix } from "../value/hash.js";

/** A seed for a run that was given none. */
export function freshSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0] >>> 1;
}

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/**
 * From one case to the next, each dimension steps round a circle by the fractional part of one of these numbers.
 * They were picked so that a dimension leaves no wide gap, and no two or three dimensions move together.
 */
const DIMENSION_STEPS = [
  GOLDEN_RATIO,
  ...[2347, 5801, 4583, 4855, 2006, 4262, 4148, 2753, 2154, 3188, 2148].map(Math.sqrt),
].map((step) => (step * 2 ** 32) | 0);

/** The dimensions of each kind of value, as bit sets. */
export const DIMENSIONS = {
  integer: 0x109,
  length: 0x2,
  text: 0x4,
  float: 0x210,
  branch: 0xc20,
  aimed: 0x40,
  char: 0x80,
};

/** Randomness that is not recorded. It decides which choices are made, never what they mean. */
export class Random {
  private readonly key: number[];
  private readonly state = [0, 0, 0, 1];
  private generator = xoroshiro128plusFromState(this.state);
  private readonly dimensionStarts: number[];
  private readonly spreadDimensions: number;
  private counter = 0;
  private openDimensions = 0;
  private turn = 0;
  /** What is left of the last roll: a number in [0, 1) that `split` uses up. */
  remainder = 0.5;

  /** `stream` names the run: the seed and the property. `isSpread` spreads its cases evenly, as `roll` describes. */
  constructor(stream: string, isSpread = false) {
    this.spreadDimensions = isSpread ? -1 : 0;
    this.key = this.state.map((_, word) => hash(stream, word));
    this.reset(0, -1);
    this.dimensionStarts = DIMENSION_STEPS.map(() => this.bits());
  }

  /** Starts the numbers of one case. The state is hashed, because neighbouring plain seeds start alike. */
  reset(index: number, attempt: number): void {
    const { key, state } = this;
    const salt = index < 2 ** 32 ? attempt : attempt + mix(index / 2 ** 32);
    const first = mix((key[0] ^ index) + Math.imul(salt, GOLDEN_STEP));
    const second = mix((key[1] ^ index) + Math.imul(salt, 0x7feb352d));
    state[0] = Math.imul(first, 0x2c1b3c6d) ^ key[2];
    state[1] = first;
    state[2] = Math.imul(second, 0x297a2d39) ^ key[3];
    state[3] = second;
    this.generator = xoroshiro128plusFromState(state);
    this.counter = this.bits();
    this.turn = index | 0;
    this.openDimensions = attempt === 0 ? this.spreadDimensions : 0;
  }

  /**
   * Puts `remainder` anywhere in [0, 1). The first rolls of a case each take one of `dimensions`, and fall where those of
   * earlier cases did not. So an outcome that has 1 chance in 600 is certain within 1,000 cases; chance alone
   * would miss it in one run out of five.
   */
  roll(dimensions = DIMENSIONS.aimed): void {
    this.remainder = this.point(dimensions, this.bits()) * 2 ** -30;
  }

  /** A roll as an integer of 30 bits, for those who need no `split`. Unless it takes a dimension, it is the top of `bits`. */
  point(dimensions: number, bits: number): number {
    const open = this.openDimensions & dimensions;
    return (open === 0 ? bits : this.spread(open)) >>> 2;
  }

  /** An integer in [0, count), taken from `remainder`. One roll is good for about a million outcomes in all. */
  split(count: number): number {
    const scaled = this.remainder * count;
    const whole = scaled | 0;
    this.remainder = scaled - whole;
    return whole;
  }

  /** -1 one time in three, and otherwise 1. Free of branches, which the processor could not predict. */
  splitSign(): number {
    const scaled = this.remainder * 3;
    const isPositive = ((scaled | 0) + 1) >> 1;
    this.remainder = (scaled - isPositive) * (1 - isPositive / 2);
    return 2 * isPositive - 1;
  }

  /** `remainder`, with fresh random bits in place of those that have been used up. */
  fineRemainder(): number {
    return (((this.remainder * 2 ** 14) | 0) + (this.quickBits() >>> 0) / 2 ** 32) / 2 ** 14;
  }

  splitFrom<T>(values: readonly T[]): T {
    return values[this.split(values.length)];
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    return this.generator.next();
  }

  /** Like `bits` at a third of the cost, for the many small decisions: a count that began at random, hashed. */
  quickBits(): number {
    this.counter = (this.counter + GOLDEN_STEP) | 0;
    return mix(this.counter);
  }

  /** A number in [0, 1), with 53 random bits. */
  fraction(): number {
    return ((this.bits() >>> 6) * 2 ** 27 + (this.bits() >>> 5)) / 2 ** 53;
  }

  chance(probability: number): boolean {
    return this.quickBits() >>> 0 < probability * 2 ** 32;
  }

  /** An integer in [0, count), for a count of at most 2^53. */
  below(count: number): number {
    if (count <= 2 ** 20) return (((this.quickBits() >>> 0) / 2 ** 32) * count) | 0;
    return Math.floor((count === 2 ** 32 ? (this.bits() >>> 0) / 2 ** 32 : this.fraction()) * count);
  }

  /** `below` for a count of at most 4,096, in integer arithmetic alone. */
  index(count: number): number {
    return Math.imul(this.quickBits() >>> 12, count) >>> 20;
  }

  /** A safe integer in [min, max]. */
  between(min: number, max: number): number {
    if (max - min < 2 ** 53) return min + this.below(max - min + 1);
    // So wide a range spans zero, and each side fits.
    return this.chance(max / (max - min)) ? this.below(max + 1) : -1 - this.below(-min);
  }

  /** Puts safe integers of [min, max] in `values`, from index `from` up to `to`. */
  fill(values: Float64Array, from: number, to: number, min: number, max: number): void {
    if (max - min >= 2 ** 32) {
      for (let i = from; i < to; i++) values[i] = this.between(min, max);
      return;
    }
    const scale = (max - min + 1) * 2 ** -32;
    let { counter } = this;
    for (let i = from; i < to; i++) {
      counter = (counter + GOLDEN_STEP) | 0;
      values[i] = min + (((mix(counter) >>> 0) * scale) >>> 0);
    }
    this.counter = counter;
  }

  pick<T>(values: readonly T[]): T {
    return values[this.below(values.length)];
  }

  private spread(dimensions: number): number {
    const lowest = dimensions & -dimensions;
    const dimension = 31 - Math.clz32(lowest);
    this.openDimensions ^= lowest;
    return (this.dimensionStarts[dimension] + Math.imul(this.turn, DIMENSION_STEPS[dimension])) | 0;
  }
}
