import { UsageError } from "../base/usage.js";
import { Candidates } from "../choice/candidates.js";
import { Discard } from "../choice/discard.js";
import type { Drawable, Source } from "../choice/source.js";
import { exactKey } from "../value/key.js";
import { show } from "../value/show.js";

const CIRCULAR = new Discard("limit", "shrinkWith suggested a value that it had already left behind");

/** The choices are those of `frozen`, then which suggestion was taken at each step, then 0. */
export function followSuggestions<T>(source: Source, frozen: Drawable<T>, simpler: (value: T) => Iterable<T>): T {
  let value = source.draw(frozen);
  let visited: Set<unknown> | undefined;
  for (;;) {
    const current = value;
    const candidates = new Candidates(() => {
      // Noted before `simpler` sees it, in case that changes it.
      visited ??= new Set([exactKey(current)]);
      return iterate(simpler(current));
    });
    const taken = source.choose(candidates);
    if (taken === 0) return value;
    value = candidates.values[taken - 1];
    const key = exactKey(value);
    if (visited?.has(key)) throw CIRCULAR;
    visited?.add(key);
  }
}

function iterate<T>(values: Iterable<T>): Iterator<T> {
  if (typeof values === "object" && typeof values?.[Symbol.iterator] === "function") return values[Symbol.iterator]();
  throw new UsageError(`it must return a list of simpler values, not ${show(values)}`);
}
