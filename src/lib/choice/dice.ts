import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { hash, mix } from "../hash.js";

/** A seed for a run that was given none. */
export function freshSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0] >>> 1;
}

/** Randomness that is not recorded. It decides which choices are made, never what they mean. */
export class Dice {
  private readonly key: number[];
  private readonly state = [0, 0, 0, 1];
  private generator = xoroshiro128plusFromState(this.state);

  /** `stream` names the run: the seed and the property. */
  constructor(stream: string) {
    this.key = this.state.map((_, word) => hash(stream, word));
  }

  /** Starts the numbers of one case. The state is hashed, because neighbouring plain seeds start alike. */
  reset(index: number, attempt: number): void {
    const { key, state } = this;
    const low = mix(key[0] ^ index);
    const high = mix(key[1] ^ (attempt + Math.imul(index / 2 ** 32, 0x9e3779b9)));
    state[0] = low;
    state[1] = mix(high + low);
    state[2] = mix(key[2] ^ state[1]);
    state[3] = mix(key[3] ^ (state[2] + high));
    this.generator = xoroshiro128plusFromState(state);
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    return this.generator.next();
  }

  /** A number in [0, 1), with 53 random bits. */
  fraction(): number {
    return ((this.bits() >>> 6) * 2 ** 27 + (this.bits() >>> 5)) / 2 ** 53;
  }

  chance(probability: number): boolean {
    return this.bits() >>> 0 < probability * 2 ** 32;
  }

  /** An integer in [0, count), for a count of at most 2^53. */
  below(count: number): number {
    return Math.floor(count <= 2 ** 20 ? ((this.bits() >>> 0) / 2 ** 32) * count : this.fraction() * count);
  }

  /** A safe integer in [min, max]. */
  between(min: number, max: number): number {
    if (max - min < 2 ** 53) return min + this.below(max - min + 1);
    // So wide a range spans zero, and each side fits.
    return this.chance(max / (max - min)) ? this.below(max + 1) : -1 - this.below(-min);
  }

  pick<T>(values: readonly T[]): T {
    return values[this.below(values.length)];
  }
}
