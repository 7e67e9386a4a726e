import { UsageError } from "../../base/usage.js";
import { Traits } from "../../choice/traits.js";
import { constant, pick } from "../../gen/choice.js";
import { Gen } from "../../gen/gen.js";
import { lazy } from "../../gen/lazy.js";
import { partial } from "../partial.js";
import type { Conjunction } from "./conjunction.js";
import type { Search } from "./search.js";

const STEPWISE = new Traits({ isDependent: true });
const MAX_KEPT = 500;

/** What a combination that has no values gives, for the filter around it to reject. */
export const NO_VALUE = Symbol("no value");

/** Draws a combination of alternatives, and then a value from the generator that `build` makes for it. */
export function stepwise(search: Search, build: (combination: Conjunction) => Gen<unknown>): Gen<unknown> {
  const indexes = new Map<object, Gen<number>>();
  const built = new Map<string, Gen<unknown>>();

  const valuesOf = (combination: Conjunction): Gen<unknown> => {
    const key = combination.rules.map(({ id }) => id).join();
    if (built.size >= MAX_KEPT) built.clear();
    try {
      if (!built.has(key)) built.set(key, build(combination));
    } catch (thrown) {
      if (!(thrown instanceof UsageError)) throw thrown;
      built.set(key, constant(NO_VALUE));
    }
    return built.get(key) as Gen<unknown>;
  };

  const values = new Gen(STEPWISE, Number.NaN, (source) => {
    // A search may come back to a list, and takes only one choice for it.
    const chosen = new Map<object, number>();
    const combination = search.find((list, count) => {
      if (!indexes.has(list)) indexes.set(list, pick(Array(count).keys()));
      if (!chosen.has(list)) chosen.set(list, source.draw(indexes.get(list) as Gen<number>));
      return chosen.get(list) as number;
    });
    return combination ? source.draw(valuesOf(combination)) : NO_VALUE;
  });
  // Only a combination shows whether the schema is recursive.
  return partial(lazy(() => values));
}
