import type { Random } from "../choice/random.js";
import type { Drawable } from "../choice/source.js";

const RATES = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0.1, 0.1, 0.35, 0.35, 0.35, 0.7, 0.95];
const MEMORY = 64;

/** The latest values of a case that took several choices each, so that whole strings, records and subtrees recur. */
export class Repeats {
  /** How often this case repeats a value where it could. Nothing is remembered in a case that never does. */
  rate = 0;
  /** Whether every repeat is exact. */
  isExact = false;
  readonly starts = new Int32Array(MEMORY);
  readonly ends = new Int32Array(MEMORY);
  private readonly makers: Drawable<unknown>[] = [];
  private count = 0;

  constructor(private readonly random: Random) {}

  reset(): void {
    this.count = 0;
    this.restyle();
  }

  restyle(): void {
    const bits = this.random.quickBits();
    this.rate = RATES[bits >>> 28];
    this.isExact = ((bits >>> 27) & 1) === 1;
  }

  /** Forgets the values that reach past choice `position`. */
  rewind(position: number): void {
    for (let slot = Math.min(this.count, MEMORY) - 1; slot >= 0; slot--) {
      if (this.ends[slot] > position) this.ends[slot] = 0;
    }
  }

  remember(maker: Drawable<unknown>, start: number, end: number): void {
    const slot = this.count++ & (MEMORY - 1);
    this.makers[slot] = maker;
    this.starts[slot] = start;
    this.ends[slot] = end;
  }

  /** The slot of a value that `gen` should repeat, or -1. Generators of one kind and size are probably alike. */
  find(gen: Drawable<unknown>): number {
    const { random, makers } = this;
    const known = Math.min(this.count, MEMORY);
    if (known === 0 || !random.chance(this.rate)) return -1;
    let second = -1;
    for (let left = known, slot = random.below(known); left > 0; left--, slot = slot === 0 ? known - 1 : slot - 1) {
      if (makers[slot].kind !== gen.kind || this.ends[slot] === 0) continue;
      if (Object.is(makers[slot].size, gen.size)) return slot;
      second = slot;
    }
    return second >= 0 && random.chance(0.5) ? second : -1;
  }
}
