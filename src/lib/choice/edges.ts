import { exactKey } from "../value/key.js";
import { Alphabet } from "./alphabet.js";
import { Discard } from "./discard.js";
import { type Domain, IntegerRange, type Lengths } from "./domain.js";
import { FloatRange } from "./floats.js";
import type { Provider } from "./provider.js";
import { type Drawable, Source } from "./source.js";
import type { Traits } from "./traits.js";
import { FINISHED } from "./values.js";

/** How many cases are made for each value wanted, since filters reject some and others come twice. */
const TRIES_PER_VALUE = 50;
const LONGEST = 1000;
const MAX_RECURSIONS = 3;
const MAX_DECISIONS = 20_000;
const TOO_LARGE = new Discard("limit");
const FLOAT_LIMITS = { 32: [2 ** -149, (2 - 2 ** -23) * 2 ** 127], 64: [Number.MIN_VALUE, Number.MAX_VALUE] };
const CHARS = [...' \n\0"\\é😀'].map((char) => char.codePointAt(0) as number);

/**
 * Up to `limit` values whose every choice lies at an edge of its domain. The simplest comes first, then those that
 * differ from it in one decision, then in two, and so on.
 */
export function listEdgeCases<T>(gen: Drawable<T>, limit: number): T[] {
  const found = new Map<unknown, T>();
  const played: Edges[] = [];
  for (const edges of variations(played)) {
    if (found.size >= limit || played.push(edges) > TRIES_PER_VALUE * (limit + 20)) break;
    const source = new Source(edges);
    source.owner = FINISHED;
    try {
      const value = source.draw(gen);
      found.set(exactKey(value), value);
    } catch (thrown) {
      if (!(thrown instanceof Discard)) throw thrown;
    }
  }
  return [...found.values()];
}

/** Each case that has been played is varied in the decisions after its last change, so that none comes twice. */
function* variations(played: readonly Edges[]): Generator<Edges> {
  yield new Edges(new Map(), 0);
  for (const { changes, firstFree, counts } of played) {
    for (let at = firstFree; at < counts.length; at++) {
      for (let rank = 1; rank < counts[at]; rank++) yield new Edges(new Map(changes).set(at, rank), at + 1);
    }
  }
}

/** Takes the first option at each decision of a case, but for `changes`. */
class Edges implements Provider {
  readonly followsSpans = true;
  /** How many options each decision had. */
  readonly counts: number[] = [];
  /** The choices that are left of a wide integer. */
  private digits: number[] = [];
  private recursions = 0;

  constructor(
    readonly changes: ReadonlyMap<number, number>,
    readonly firstFree: number,
  ) {}

  choose(domain: Domain): number {
    if (this.digits.length > 0) return this.digits.shift() as number;
    return domain.kind === "branch" ? this.decide(domain.size) : this.pick(edgesOf(domain));
  }

  planLength({ min, max }: Lengths): number {
    return this.pick([min, Math.min(min + 1, max), max <= LONGEST ? max : min]);
  }

  more(domain: Domain, count: number, planned: number): number {
    return domain.fit(count < planned ? 1 : 0);
  }

  planNodes(_available: number | undefined, recurs: boolean): number {
    if (recurs && ++this.recursions > MAX_RECURSIONS) throw TOO_LARGE;
    return Number.POSITIVE_INFINITY;
  }

  enter({ wide }: Traits): void {
    if (!wide) return;
    const { min, max } = wide;
    const nearest = min > 0n ? min : max < 0n ? max : 0n;
    this.digits = wide.write(
      this.pick([nearest, nearest + 1n, nearest - 1n, min, max].filter((n) => n >= min && n <= max)),
    );
  }

  private pick<T>(options: readonly T[]): T {
    const distinct = options.filter((option, i) => options.findIndex((other) => Object.is(other, option)) === i);
    return distinct[this.decide(distinct.length)];
  }

  private decide(count: number): number {
    if (this.counts.length > MAX_DECISIONS) throw TOO_LARGE;
    return this.changes.get(this.counts.push(count) - 1) ?? 0;
  }
}

/** Simplest first. Some may come twice. */
function edgesOf(domain: Domain): number[] {
  const first = domain.at(0);
  if (domain instanceof Alphabet)
    return [first, ...CHARS.filter((code) => domain.has(code)), domain.at(domain.size - 1)];
  if (domain instanceof IntegerRange) {
    const { min, max } = domain;
    return [first, first + 1, first - 1, min, max, min + 1, max - 1].map((value) => domain.fit(value));
  }
  if (!(domain instanceof FloatRange)) return [first];
  const signed = [0, 1, ...FLOAT_LIMITS[domain.bits]].flatMap((value) => [value, -value]);
  return [first, ...signed, domain.min, domain.max, Number.NaN].filter((value) => domain.has(value));
}
