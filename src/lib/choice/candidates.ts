import type { Domain } from "./domain.js";

const MAX_CANDIDATES = 10_000;

/**
 * The choice among the simpler values that a user's function suggests: n takes the nth, and 0 keeps
 * the value as it is. Its size is 1, so only a recorded choice can be anything but 0.
 */
export class Candidates<T> implements Domain {
  readonly kind = "candidate";
  readonly size = 1;
  /** Those that have been asked for so far. There may be no end to them. */
  readonly values: T[] = [];
  private rest: Iterator<T> | undefined;

  constructor(private readonly suggest: () => Iterator<T>) {}

  at(): number {
    return 0;
  }

  fit(value: number): number {
    if (!Number.isInteger(value) || value < 1 || value > MAX_CANDIDATES) return 0;
    this.rest ??= this.suggest();
    while (this.values.length < value) {
      const next = this.rest.next();
      if (next.done) return 0;
      this.values.push(next.value);
    }
    return value;
  }

  /** Any suggestion is simpler than the value that it replaces, and an earlier one than a later. */
  compare(a: number, b: number): number {
    return (a || MAX_CANDIDATES + 1) - (b || MAX_CANDIDATES + 1);
  }
}
