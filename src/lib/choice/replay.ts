import type { Domain } from "./domain.js";
import { Source } from "./source.js";

/** Repeats recorded choices. One that is missing or no longer fits is replaced by one that does. */
export class ReplaySource extends Source {
  constructor(private readonly recorded: readonly number[]) {
    super();
  }

  choose(domain: Domain): number {
    return this.record(this.length < this.recorded.length ? domain.fit(this.recorded[this.length]) : domain.at(0));
  }

  /** Passes over choices that something other than the next generator made. */
  skipTo(position: number): void {
    while (this.length < position) this.record(this.recorded[this.length]);
  }
}
