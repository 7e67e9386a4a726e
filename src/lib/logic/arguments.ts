import { brandOf } from "../base/brand.js";
import { UsageError } from "../base/usage.js";
import { show } from "../value/show.js";
import { clip } from "../value/text.js";

const KINDS: Record<string, string> = {
  prop: "a Prop",
  claim: "a claim",
  off: "one from the production build of proptest/runtime, which checks nothing",
};

export function misuse(what: string, expected: string, value: unknown): UsageError {
  const actual = KINDS[brandOf(value) ?? ""] ?? (value instanceof Promise ? "a promise" : clip(show(value), 200));
  return new UsageError(`${what} must be ${expected}, not ${actual}.`);
}

export function expectName(caller: string, name: string): string {
  if (typeof name === "string" && name !== "") return name;
  throw misuse(`${caller}: the first argument`, "a name", name);
}

export function expectFunction<F>(what: string, value: F): F {
  if (typeof value === "function") return value;
  throw misuse(what, "a function", value);
}

const yielded = new WeakMap<object, unknown[]>();

/** An iterator is spent after one pass, and a second statement about it would hold of nothing. So it is replayed. */
export function elementsOf<T>(caller: string, items: Iterable<T>): Iterable<T> {
  if (typeof items?.[Symbol.iterator] !== "function") throw misuse(`${caller}: the elements`, "iterable", items);
  return typeof (items as Partial<Iterator<T>>).next === "function" ? replay(items as IterableIterator<T>) : items;
}

function* replay<T>(iterator: IterableIterator<T>): Iterable<T> {
  const seen = (yielded.get(iterator) ?? []) as T[];
  yielded.set(iterator, seen);
  for (let i = 0; ; i++) {
    if (i === seen.length) {
      const { done, value } = iterator.next();
      if (done) return;
      seen.push(value);
    }
    yield seen[i];
  }
}
