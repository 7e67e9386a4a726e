import type { Dice } from "../dice.js";
import type { Domain } from "../domain.js";

/** So that a loop that draws until a value differs gets past a constant run. */
const LONGEST = 256;

/**
 * A stretch of a long collection whose values all come from one interval: plain, clustered, constant or in order.
 * Real data is like that, and it costs a fraction of what a tactic for every element does.
 */
export class Run {
  /** The domain of the values, for as long as the run lasts. */
  domain: Domain | undefined = undefined;
  /** Whether the latest value was the first of a collection. */
  opensCollection = false;
  private isOpening = false;
  private left = 0;
  private base = Number.NaN;
  private span = Number.NaN;
  private step: number | undefined = undefined;
  private lastDomain: Domain | undefined = undefined;
  private streak = 0;

  constructor(private readonly dice: Dice) {}

  /** Ends the run, and the streak of values from one domain that led to it. */
  stop(): void {
    this.domain = undefined;
    this.lastDomain = undefined;
    this.isOpening = false;
  }

  /** Says that a collection begins. */
  open(): void {
    this.stop();
    this.isOpening = true;
  }

  /** Counts a value that was made by a tactic. Gives how many of its domain came straight before it. */
  note(domain: Domain): number {
    this.streak = domain === this.lastDomain ? this.streak + 1 : 0;
    this.lastDomain = domain;
    this.domain = undefined;
    this.opensCollection = this.isOpening;
    this.isOpening = false;
    return this.streak;
  }

  /** Values will lie from `base` to `base + span`. Given a `step`, each value plus that is the next `base`. */
  start(domain: Domain, base: number, span: number, step?: number): void {
    this.domain = domain;
    this.base = base;
    this.span = span;
    this.step = step;
    // Runs grow with the collection, so that its first elements vary most.
    this.left = 1 + this.dice.below(Math.min(4 * this.streak + 4, LONGEST));
    this.streak += this.left;
  }

  /** For a collection whose first value was plain: most often, makes all the others plain too. */
  offerPlain(domain: Domain, base: number, span: number): void {
    if (!this.dice.chance(0.7)) return;
    this.domain = domain;
    this.base = base;
    this.span = span;
    this.step = undefined;
    this.left = 2 ** 30;
  }

  /** Whether the next value of `domain` belongs to the run. If so, it is counted, and `next` must make it. */
  gives(domain: Domain): boolean {
    return domain === this.domain && this.left-- > 0;
  }

  /** Counts up to `wanted` values, and says how many. */
  take(wanted: number): number {
    const taken = Math.max(0, Math.min(wanted, this.left));
    this.left -= taken;
    return taken;
  }

  next(): number {
    const { dice, span } = this;
    const offset = span * (span > 2 ** 32 ? dice.fraction() : (dice.bits() >>> 0) / 2 ** 32);
    const value = this.base + offset;
    if (this.step !== undefined) this.base = value + this.step;
    return value;
  }
}
