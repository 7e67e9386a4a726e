import { UsageError } from "../base/usage.js";
import { Discard } from "./discard.js";
import type { Domain } from "./domain.js";
import { Enumeration, NotEnumerable } from "./enumerate.js";
import type { Progress, Provider } from "./provider.js";
import { type Drawable, type Owner, Source } from "./source.js";

/** Above this many values, the order of nested loops would never get past the first turn of the outer one. */
const MAX_NESTED = 10_000_000;
const MAX_REJECTIONS = 1_000_000;
const TOO_DEEP = new NotEnumerable("left for a later round");
const NONE = Symbol();
/** A generated function that is called later must not draw from a source that has moved on. */
export const FINISHED: Owner = {
  ended: true,
  reuse() {},
  drawUnlisted() {
    throw new Error("A value that has been listed can make no more choices.");
  },
};

/**
 * Every value of a generator, lazily. They come in the order of nested loops for as long as that
 * can finish, and from then on in an order in which each one is reached at last.
 */
export function* valuesOf<T>(gen: Drawable<T>): IterableIterator<T> {
  let rejections = 0;
  const draw = (source: Source): T | typeof NONE => {
    source.owner = FINISHED;
    try {
      return source.draw(gen);
    } catch (thrown) {
      if (thrown instanceof NotEnumerable) return NONE;
      if (!(thrown instanceof Discard)) throw thrown;
      if (++rejections < MAX_REJECTIONS || gen.size <= MAX_NESTED) return NONE;
      throw new UsageError("values: a filter rejected 1,000,000 values in a row, and may never accept another.");
    }
  };

  const nested = new Enumeration(MAX_NESTED);
  do {
    const value = draw(nested.source);
    if (value === NONE || nested.obstacle) continue;
    rejections = 0;
    yield value;
  } while (nested.advance());
  if (!nested.obstacle) return;
  if (nested.obstacle.isUnsteady) throw new UsageError(`values: ${nested.obstacle.reason}.`);

  const widening = new Widening(nested.path);
  do {
    const value = draw(widening.source);
    if (value === NONE || !widening.isNew) continue;
    rejections = 0;
    yield value;
  } while (widening.advance());
}

/** The number of binary digits, so that each round is some times larger than all before it together. */
function costOf(rank: number): number {
  return Math.ceil(Math.log2(rank + 1));
}

/** Goes in rounds: round n visits the choice sequences whose ranks and recursions cost at most n together. */
class Widening implements Provider {
  readonly source: Source = new Source(this);
  private readonly ranks: number[] = [];
  private readonly sizes: number[] = [];
  private budget = 0;
  private spent = 0;
  private recursions = 0;
  private wasCut = false;

  /** The paths that come before `first` have been visited already. */
  constructor(private readonly first: readonly number[]) {}

  get isNew(): boolean {
    const at = this.first.findIndex((rank, step) => rank !== this.ranks[step]);
    return this.spent + this.recursions === this.budget && (at < 0 || this.ranks[at] > this.first[at]);
  }

  choose(domain: Domain, { length }: Progress): number {
    if (length === this.ranks.length) {
      this.ranks.push(0);
      this.sizes.push(domain.size);
    }
    return domain.at(this.ranks[length]);
  }

  /** Without a cost of its own, a recursion whose first branch goes deeper would never come back. */
  planNodes(_available: number | undefined, recurs: boolean): number {
    if (!recurs || this.spent + ++this.recursions <= this.budget) return Number.POSITIVE_INFINITY;
    this.wasCut = true;
    throw TOO_DEEP;
  }

  advance(): boolean {
    const { ranks, sizes } = this;
    this.source.reset();
    this.recursions = 0;
    for (let step = ranks.length - 1; step >= 0; step--) {
      const next = ranks[step] + 1;
      this.spent -= costOf(ranks[step]);
      if (next < sizes[step] && this.spent + costOf(next) <= this.budget) {
        ranks[step] = next;
        this.spent += costOf(next);
        return true;
      }
      this.wasCut ||= next < sizes[step];
      ranks.pop();
      sizes.pop();
    }
    const goesOn = this.wasCut;
    this.wasCut = false;
    this.budget++;
    return goesOn;
  }
}
