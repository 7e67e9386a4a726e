import { Escape } from "../base/brand.js";
import { count } from "../value/text.js";
import type { Domain, Lengths } from "./domain.js";
import { EVERYTHING, halve, type Range } from "./range.js";
import { type Drawable, Source } from "./source.js";

/** Thrown to abandon an enumeration that cannot be finished. */
export class NotEnumerable extends Escape {
  constructor(readonly reason: string) {
    super();
  }
}

export function describeSize(size: number): string {
  if (size === Number.POSITIVE_INFINITY) return "infinitely many values";
  if (size >= Number.MAX_VALUE) return "more than 1e308 values";
  return Number.isSafeInteger(size) ? count(size, "value") : `about ${size.toExponential(1)} values`;
}

const UNSTEADY = "the same choices led to different draws, so something in it is not deterministic";
/** A loop that goes on for as long as a draw says so has ever longer paths, and would take days to reach the limit. */
const MAX_FORKS = 5000;

/** Every choice sequence in order, like an odometer. It holds one path, whatever the size of the domain. */
export class EnumeratingSource extends Source {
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
    protected readonly limit: number,
    private readonly range: Range = EVERYTHING,
  ) {
    super();
    this.ranks = [...range.from];
  }

  /** The rank of each choice so far. */
  get path(): readonly number[] {
    return this.ranks;
  }

  get isUnsteady(): boolean {
    return this.obstacle?.reason === UNSTEADY;
  }

  choose(domain: Domain): number {
    const step = this.length;
    const { size } = domain;
    if (step === this.sizes.length) {
      if (size > this.limit) this.refuse(`a draw has ${describeSize(size)}`);
      if (size > 1 && ++this.forks > MAX_FORKS) this.refuse(`one case makes more than ${count(MAX_FORKS, "choice")}`);
      if (step === this.ranks.length) this.ranks.push(0);
      if (this.ranks[step] >= size) this.refuse(UNSTEADY);
      this.sizes.push(size);
      this.pending += size - 1 - this.ranks[step];
    } else if (this.sizes[step] !== size) this.refuse(UNSTEADY);
    return this.record(domain.at(this.ranks[step]));
  }

  override more(lengths: Lengths, count: number, planned: number): boolean {
    if (lengths.max === Number.POSITIVE_INFINITY) this.refuse("a collection has no greatest length");
    return super.more(lengths, count, planned);
  }

  override endless(): void {
    this.refuse("a recursive value has no greatest depth");
  }

  override draw<T>(gen: Drawable<T>): T {
    if (gen.size > this.limit) this.refuse(`a draw has ${describeSize(gen.size)}`);
    return gen.generate(this);
  }

  /** Moves to the next sequence; false when the range has no more, or an obstacle was met. */
  advance(): boolean {
    const { ranks, sizes } = this;
    if (this.length < ranks.length) this.obstacle ??= new NotEnumerable(UNSTEADY);
    if (this.obstacle) return false;
    let step = ranks.length - 1;
    for (; step >= 0 && ranks[step] + 1 >= sizes[step]; step--) {
      ranks.pop();
      if (sizes.pop() !== 1) this.forks--;
    }
    const { to } = this.range;
    if (step < 0 || step < to.length - 1) return false;
    this.reset();
    this.pending--;
    return ++ranks[step] !== to[step] || step !== to.length - 1;
  }

  /** What is left of the range after an `advance`, whole or in two parts. */
  rest(divide: boolean): Range[] {
    const range = { from: [...this.ranks], to: this.range.to };
    return divide ? halve(range, this.sizes) : [range];
  }

  protected refuse(reason: string): never {
    this.obstacle ??= new NotEnumerable(reason);
    throw this.obstacle;
  }
}
