import { UsageError } from "../base/usage.js";
import { Discard } from "../choice/discard.js";
import type { Lengths } from "../choice/domain.js";
import type { Source } from "../choice/source.js";
import type { Traits } from "../choice/traits.js";
import type { LongLengths } from "../random/long.js";
import { count } from "../value/text.js";
import { backtrack } from "./backtrack.js";
import { Fresh, Taken } from "./fresh.js";
import { Gen, type Single } from "./gen.js";
import { countDistinctLists, countLists } from "./size.js";

/** How often a collection that is long enough tries for a new element before it stops. */
const SPARE_TRIES = 6;
const REPEATED = new Discard("filter");

/** Lists of values from `element`, each turned into a collection by `collect`. */
export function listOf<T, C>(traits: Traits, element: Gen<T>, bounds: Lengths, collect: (items: T[]) => C): Gen<C> {
  const lengths: LongLengths = {
    min: bounds.min,
    max: bounds.max,
    spread: bounds.spread,
    elements: element.single || element.traits.isSingle ? "numbers" : "values",
  };
  return planned(traits, countLists(element.size, lengths), lengths, (source, length) =>
    collect(drawList(source, element, lengths, length)),
  );
}

export function drawList<T>(source: Source, element: Gen<T>, lengths: Lengths, length: number): T[] {
  const { single } = element;
  if (single && source.planValues(single.domain, length)) return listFrom(source, single, lengths, length);
  const items: T[] = [];
  // V8 stores at an index without a call, which it cannot do for `push` once it has seen many kinds of element.
  for (let i = 0; source.more(lengths, i, length); i++) items[i] = source.draw(element);
  return items;
}

function listFrom<T>(source: Source, { domain, decode }: Single<T>, lengths: Lengths, count: number): T[] {
  const { values, length: start } = source;
  const choices = new Array<number>(count);
  for (let i = 0; i < count; i++) choices[i] = values[start + i];
  if (!decode) {
    source.recordList(count, lengths);
    return choices as T[];
  }
  // The user's function may call a generated one, whose choices belong between those of the elements.
  const items = new Array<T>(count);
  for (let i = 0; source.more(lengths, i, count); i++) items[i] = decode(source.record(domain, choices[i]));
  return items;
}

export interface Distinct<T, U, C> {
  traits: Traits;
  element: Gen<T>;
  keyOf?: (value: T) => unknown;
  /** Makes an item from an element that was accepted. */
  complete(element: T, source: Source): U;
  /** The size of what `complete` draws. */
  extra?: number;
  collect(items: U[]): C;
}

/** Like `listOf`, but no two elements have equal keys. */
export function distinctListOf<T, U, C>(generator: string, bounds: Lengths, parts: Distinct<T, U, C>): Gen<C> {
  const { traits, element, keyOf, complete, extra = 1, collect } = parts;
  const { min } = bounds;
  const fresh = new Fresh(element, keyOf);
  const unreachable = (found: string): UsageError => new UsageError(`${generator}: min is ${min}, but ${found}.`);
  const available = fresh.shortOf(min);
  if (available !== undefined) throw unreachable(`it can draw on only ${count(available, "distinct value")}`);
  const max = element.size < bounds.max ? Math.max(min, element.size) : bounds.max;
  const lengths: LongLengths = { min, max, spread: bounds.spread, elements: "distinct" };

  return planned(traits, countDistinctLists(element.size, extra, lengths), lengths, (source, length) => {
    const items: U[] = [];
    const taken = new Taken();
    for (let start = source.length; source.more(lengths, items.length, length); start = source.length) {
      const tries = items.length < min ? 10_000 + 100 * items.length : SPARE_TRIES;
      const drawn = fresh.draw(source, taken, tries);
      if (drawn) items.push(complete(drawn.value, source));
      else if (!source.retry(start, 1)) throw REPEATED;
      else if (items.length >= min) length = items.length;
      else throw unreachable(`${count(tries, "try", "tries")} found only ${count(items.length, "distinct value")}`);
    }
    return collect(items);
  });
}

function planned<C>(
  traits: Traits,
  size: number,
  lengths: Lengths,
  fill: (source: Source, length: number) => C,
): Gen<C> {
  return new Gen(traits, size, (source) => {
    const start = source.length;
    const length = source.planLength(lengths);
    try {
      return fill(source, length);
    } catch (thrown) {
      if (length <= lengths.min || !backtrack(source, thrown, start, 1)) throw thrown;
      return fill(source, lengths.min);
    }
  });
}
