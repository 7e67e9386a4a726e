import type { Task } from "../base/task.js";
import type { Edit } from "../choice/edit.js";
import type { Shrinker } from "./shrinker.js";

/** The edits that put something at a distance from its simplest. */
export type Placement = (distance: bigint) => readonly Edit[];

/** How many values in a row a filter may reject, at no cost in body calls, before a search stops stepping over them. */
const FILTER_HOLE = 128;

/** Where failing kills the worker, a search advances by this part of the gap, to fail less often for more attempts that pass. */
const FATAL_SHARE = 16n;

/**
 * Looks for the least distance that still fails. It works up from below, so that most attempts pass:
 * one that fails can cost a timeout or a worker.
 */
export class Search {
  /** The distance of the last step that succeeded. */
  least = 0n;
  /** Everything up to here is taken to pass. */
  private low = -1n;
  private filterHole = FILTER_HOLE;

  constructor(
    private readonly shrinker: Shrinker,
    /** The least distance that is known to fail, or above which nothing is left to try. */
    private high: bigint,
    private readonly place: Placement,
    /** How many values in a row the body may discard before the search stops stepping over them. */
    private discardHole = 0,
  ) {}

  /** Tries the `first` least distances and the `last` greatest, and searches between only if one of the latter fails. */
  *run(first: number, last: number): Task<boolean> {
    const { steps } = this.shrinker;
    for (let i = 0; i < first && this.isOpen; i++) yield* this.split(this.low + 1n);
    if (this.isOpen && (this.shrinker.budget.isFatal || (yield* this.stepDown(last)))) yield* this.narrow();
    return this.shrinker.steps > steps;
  }

  /** Squares the distance until it fails, then halves the gap: by magnitude while that is wide. */
  *narrow(): Task<void> {
    const share = this.shrinker.budget.isFatal ? FATAL_SHARE : 2n;
    while (this.isOpen) {
      const { low, high } = this;
      const [lowBits, highBits] = [low, high].map((n) => n.toString(2).length);
      if (low < 2n) yield* this.split(low + 1n);
      else if (share > 2n && low * 2n < high) yield* this.split(low * 2n);
      else if (low * low * 2n < high) yield* this.split(low * low);
      else if (highBits - lowBits > 2) yield* this.split(1n << BigInt((lowBits + highBits - 1) >> 1));
      else yield* this.split(low + (high - low + share - 1n) / share);
    }
  }

  private get isOpen(): boolean {
    return this.high - this.low > 1n;
  }

  private *stepDown(count: number): Task<boolean> {
    for (let at = this.high - 1n, left = count, holes = 0; at > this.low && left > 0; at--) {
      const { verdict } = yield* this.shrinker.judge(this.place(at));
      if (verdict === "shrunk") {
        this.high = this.least = at;
        return true;
      }
      if (verdict !== "invalid" || ++holes > this.filterHole) left--;
    }
    return false;
  }

  /** Moves one end of the gap to `middle`, or to the next distance above it that is not rejected. */
  private *split(middle: bigint): Task<void> {
    for (let at = middle, holes = 1; at < this.high; at++, holes++) {
      const { verdict } = yield* this.shrinker.judge(this.place(at));
      if (verdict === "shrunk") {
        this.least = at;
        break;
      }
      if (verdict === "invalid" && holes <= this.filterHole) continue;
      if (verdict === "discarded" && holes <= this.discardHole) continue;
      // A hole this wide is more likely a bound, and there is no stepping over that.
      if (verdict === "invalid") this.filterHole >>= 1;
      if (verdict === "discarded") this.discardHole >>= 1;
      this.low = at;
      return;
    }
    this.high = middle;
  }
}
