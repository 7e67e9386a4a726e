import type { Domain, IntegerRange } from "../choice/domain.js";
import type { FloatRange } from "../choice/floats.js";
import type { Random } from "../choice/random.js";
import { MAX_CHOICES } from "../choice/source.js";
import { GOLDEN_STEP, mix } from "../value/hash.js";
import type { CaseBias } from "./case-bias.js";

/** So that a loop that draws until a value differs gets past a constant run. */
const LONGEST = 256;

/** What `note` gives for the first value of a collection. */
export const OPENING = -1;
/** How often a collection whose first value is plain goes on so to its end. */
export const ALL_PLAIN = 0.7;

/** How a run makes a value of a real number: as it is, in 32 bits, rounded down, or as an index into its table. */
const [DOUBLE, SINGLE, WHOLE, INDEX] = [0, 1, 2, 3];

/**
 * A stretch of a long collection whose values all come from one interval: plain, clustered, constant or in order.
 * Real data is like that, and it costs a fraction of what a strategy for every element does.
 *
 * Its values lie from `base` to `base + span`. Given a `step`, each value plus that is the next `base`.
 */
export class Run {
  /** The domain of the latest value; null if a collection has begun since. */
  private domain: Domain | null | undefined = undefined;
  private streak = 0;
  private left = 0;
  private form = DOUBLE;
  private table: readonly number[] = [0];
  private base = Number.NaN;
  private span = Number.NaN;
  private step = Number.NaN;
  /** The run ends before a value that does not lie strictly between these. */
  private floor = Number.NaN;
  private ceiling = Number.NaN;

  constructor(private readonly random: Random) {}

  /** Ends the run, and the streak of values from one domain that led to it. */
  stop(): void {
    this.domain = undefined;
  }

  /** Says that a collection begins. */
  open(): void {
    this.domain = null;
  }

  /** Counts a value that was made by a strategy. Gives how many of its domain came straight before it, or `OPENING`. */
  note(domain: Domain): number {
    const before = this.domain;
    if (domain === before) return ++this.streak;
    this.domain = domain;
    this.streak = 0;
    this.left = 0;
    return before === null ? OPENING : 0;
  }

  ofIntegers({ min, max }: IntegerRange, base: number, span: number, step = Number.NaN): void {
    this.start(WHOLE, base, span, step, min - 1, max + 1);
  }

  ofFloats({ min, max, bits }: FloatRange, base: number, span: number, step = Number.NaN): void {
    this.start(bits === 32 ? SINGLE : DOUBLE, base, span, step, min, max);
  }

  /** Of `count` code points in a row. */
  ofCodes(first: number, count: number): void {
    this.start(WHOLE, first, count, Number.NaN, -1, first + count);
  }

  /** Of the first `count` code points in `table`. */
  ofTable(table: readonly number[], count: number): void {
    this.table = table;
    this.start(INDEX, 0, count, Number.NaN, -1, Number.POSITIVE_INFINITY);
  }

  covers(domain: Domain): boolean {
    return domain === this.domain && this.left > 0;
  }

  /** Puts values of the run at every `stride`th place from `first`, short of `end`. Gives the next such place. */
  pour(bias: CaseBias, choices: Float64Array, first: number, end: number, stride: number): number {
    const { form, table, span, step, floor, ceiling } = this;
    const stop = Math.min(end, first + stride * this.left) | 0;
    let { base } = this;
    // As `quickBits` does, but with the count in a register.
    let seed = this.random.quickBits();
    let at = first | 0;
    for (; at < stop; at = (at + stride) | 0) {
      seed = (seed + GOLDEN_STEP) | 0;
      let share = mix(seed) >>> 0;
      if (span > 2 ** 32) share += (mix(~seed) >>> 11) * 2 ** -21;
      let value = base + span * (share * 2 ** -32);
      if (form === WHOLE) value = Math.floor(value);
      else if (form === INDEX) value = table[value | 0];
      else if (form === SINGLE) value = Math.fround(value);
      if (!(value > floor && value < ceiling)) break;
      if (!Number.isNaN(step)) base = value + step;
      choices[at] = value;
    }
    const count = (at - first) >> (stride - 1);
    this.left = at < stop ? 0 : this.left - count;
    this.base = base;
    // Any of the values may be echoed later, and for that it is enough to remember one at random, and the last.
    if (count > 1) {
      const sample = first + stride * ((seed >>> 2) % (count - 1));
      bias.remember(choices[sample], sample);
    }
    if (count > 0) bias.remember(choices[at - stride], at - stride);
    return at;
  }

  private start(form: number, base: number, span: number, step: number, floor: number, ceiling: number): void {
    // One that opens its collection lasts to the end. Others grow with it, so that its first elements vary most.
    const { streak } = this;
    this.left = streak === 0 ? MAX_CHOICES : 1 + this.random.below(Math.min(8 * streak + 8, LONGEST));
    this.streak = streak + this.left;
    this.form = form;
    this.base = base;
    this.span = span;
    this.step = step;
    this.floor = floor;
    this.ceiling = ceiling;
  }
}
