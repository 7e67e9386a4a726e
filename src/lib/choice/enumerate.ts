import { Escape } from "../base/brand.js";
import { count } from "../value/text.js";
import type { Domain, Lengths } from "./domain.js";
import type { Provider } from "./provider.js";
import { EVERYTHING, halve, type Range } from "./range.js";
import { Source } from "./source.js";
import type { Traits } from "./traits.js";

/** Thrown to abandon an enumeration that cannot be finished. */
export class NotEnumerable extends Escape {
  constructor(
    readonly reason: string,
    /** Whether the same choices led to different draws. */ readonly isUnsteady = false,
  ) {
    super();
  }
}

export function describeSize(size: number): string {
  if (size === Number.POSITIVE_INFINITY) return "infinitely many values";
  if (size >= Number.MAX_VALUE) return "more than 1e308 values";
  return Number.isSafeInteger(size) ? count(size, "value") : `about ${size.toExponential(1)} values`;
}

const UNSTEADY = new NotEnumerable(
  "the same choices led to different draws, so something in it is not deterministic",
  true,
);
/** A loop that goes on for as long as a draw says so has ever longer paths, and would take days to reach the limit. */
const MAX_FORKS = 5000;

/** Every choice sequence in order, like an odometer. It holds one path, whatever the size of the domain. */
export class Enumeration implements Provider {
  readonly followsSpans = true;
  readonly source: Source;
  /** Why the enumeration cannot be finished. Kept here because a body may catch what is thrown. */
  obstacle?: NotEnumerable;
  /** How many sequences certainly lie ahead: one for each alternative not yet taken along the path. */
  pending = 0;
  /** How many steps of the path have alternatives. */
  private forks = 0;
  private readonly ranks: number[];
  private readonly sizes: number[] = [];

  constructor(
    /** The most values that one draw may have. */
    readonly limit: number,
    private readonly range: Range = EVERYTHING,
  ) {
    this.ranks = [...range.from];
    this.source = new Source(this);
  }

  /** The rank of each choice so far. */
  get path(): readonly number[] {
    return this.ranks;
  }

  choose(domain: Domain): number {
    const step = this.source.length;
    const { size } = domain;
    if (step === this.sizes.length) {
      if (size > this.limit) this.refuse(`a draw has ${describeSize(size)}`);
      if (size > 1 && ++this.forks > MAX_FORKS) this.refuse(`one case makes more than ${count(MAX_FORKS, "choice")}`);
      if (step === this.ranks.length) this.ranks.push(0);
      if (this.ranks[step] >= size) this.stop(UNSTEADY);
      this.sizes.push(size);
      this.pending += size - 1 - this.ranks[step];
    } else if (this.sizes[step] !== size) this.stop(UNSTEADY);
    return domain.at(this.ranks[step]);
  }

  planLength({ max }: Lengths): number {
    if (max === Number.POSITIVE_INFINITY) this.refuse("a collection has no greatest length");
    return 0;
  }

  planNodes(_available: number | undefined, recurs: boolean): number {
    if (recurs) this.refuse("a recursive value has no greatest depth");
    return Number.POSITIVE_INFINITY;
  }

  enter(_traits: Traits, size: number): void {
    if (size > this.limit) this.refuse(`a draw has ${describeSize(size)}`);
  }

  /** Moves to the next sequence; false when the range has no more, or an obstacle was met. */
  advance(): boolean {
    const { ranks, sizes } = this;
    if (this.source.length < ranks.length) this.obstacle ??= UNSTEADY;
    if (this.obstacle) return false;
    let step = ranks.length - 1;
    for (; step >= 0 && ranks[step] + 1 >= sizes[step]; step--) {
      ranks.pop();
      if (sizes.pop() !== 1) this.forks--;
    }
    const { to } = this.range;
    if (step < 0 || step < to.length - 1) return false;
    this.source.reset();
    this.pending--;
    return ++ranks[step] !== to[step] || step !== to.length - 1;
  }

  /** What is left of the range after an `advance`, whole or in two parts. */
  rest(divide: boolean): Range[] {
    const range = { from: [...this.ranks], to: this.range.to };
    return divide ? halve(range, this.sizes) : [range];
  }

  refuse(reason: string): never {
    this.stop(new NotEnumerable(reason));
  }

  private stop(obstacle: NotEnumerable): never {
    this.obstacle ??= obstacle;
    throw this.obstacle;
  }
}
