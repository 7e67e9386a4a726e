import type { Random } from "../choice/random.js";
import type { Traits } from "../choice/traits.js";

const RATES = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0.1, 0.1, 0.35, 0.35, 0.35, 0.7, 0.95];
const MEMORY = 64;

interface OpenValue {
  id: number;
  size: number;
  start: number;
  isCopy: boolean;
}

/** The latest values of a case that took several choices each, so that whole strings, records and subtrees recur. */
export class Repeats {
  /** How often this case repeats a value where it could. */
  rate = 0;
  /** Whether every repeat is exact. */
  isExact = false;
  readonly starts = new Int32Array(MEMORY);
  readonly ends = new Int32Array(MEMORY);
  private readonly ids = new Int32Array(MEMORY);
  private readonly sizes = new Float64Array(MEMORY);
  private count = 0;
  /** The first `depth` are being made. The objects are used again, so that a case allocates none. */
  private readonly open: OpenValue[] = [];
  private depth = 0;

  constructor(private readonly random: Random) {}

  reset(): void {
    this.count = 0;
    this.depth = 0;
    this.renew();
  }

  renew(): void {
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

  enter({ id }: Traits, size: number, start: number, isCopy: boolean): void {
    if (this.depth === this.open.length) this.open.push({ id, size, start, isCopy });
    const value = this.open[this.depth++];
    value.id = id;
    value.size = size;
    value.start = start;
    value.isCopy = isCopy;
  }

  /** Remembers the value that has just ended, and says whether it was a copy. */
  leave(end: number): boolean {
    // Another provider began it.
    if (this.depth === 0) return false;
    const { id, size, start, isCopy } = this.open[--this.depth];
    if (end - start > 1) {
      const slot = this.count++ & (MEMORY - 1);
      this.ids[slot] = id;
      this.sizes[slot] = size;
      this.starts[slot] = start;
      this.ends[slot] = end;
    }
    return isCopy;
  }

  /** The slot of a value to repeat, or -1. Generators with one id and size are probably alike. */
  find({ id }: Traits, size: number): number {
    const { random } = this;
    const known = Math.min(this.count, MEMORY);
    if (known === 0 || !random.chance(this.rate)) return -1;
    let second = -1;
    for (let left = known, slot = random.below(known); left > 0; left--, slot = slot === 0 ? known - 1 : slot - 1) {
      if (this.ids[slot] !== id || this.ends[slot] === 0) continue;
      if (Object.is(this.sizes[slot], size)) return slot;
      second = slot;
    }
    return second >= 0 && random.chance(0.5) ? second : -1;
  }
}
