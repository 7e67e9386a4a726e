import { UsageError } from "../base/usage.js";
import { Suggestions } from "../choice/candidates.js";
import { Discard, type Drawable, type Source } from "../choice/source.js";
import { show } from "../value/show.js";

const CIRCULAR = new Discard("shrinkWith suggested a value that it had already left behind");

/** The choices are those of `frozen`, then which suggestion was taken at each step, then 0. */
export function followSuggestions<T>(source: Source, frozen: Drawable<T>, simpler: (value: T) => Iterable<T>): T {
  let value = source.draw(frozen);
  let visited: Set<string> | undefined;
  for (;;) {
    const current = value;
    const suggestions = new Suggestions(() => {
      // Noted before `simpler` sees it, in case that changes it.
      visited ??= new Set([show(current)]);
      return iterate(simpler(current));
    });
    const taken = source.choose(suggestions);
    if (taken === 0) return value;
    value = suggestions.values[taken - 1];
    const text = show(value);
    if (visited?.has(text)) throw CIRCULAR;
    visited?.add(text);
  }
}

function iterate<T>(values: Iterable<T>): Iterator<T> {
  if (typeof values === "object" && typeof values?.[Symbol.iterator] === "function") return values[Symbol.iterator]();
  throw new UsageError(`it must return a list of simpler values, not ${show(values)}`);
}
