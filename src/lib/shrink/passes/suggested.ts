import type { Task } from "../../base/task.js";
import { Suggestions } from "../../choice/candidates.js";
import type { Domain } from "../../choice/domain.js";
import { headline, reportError } from "../../value/error.js";
import type { Shrinker } from "../shrinker.js";

/** For a generator with its own idea of what is simpler: `shrinkWith`. */
export function* takeSuggestions(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < shrinker.best.leaves.length; i++) {
    const leaf = shrinker.best.leaves[i];
    if (!(leaf.domain instanceof Suggestions) || leaf.value !== 0 || leaf.parent.frozen) continue;
    for (let value = 1; hasSuggestion(shrinker, leaf.domain, value); value++) {
      if (yield* shrinker.attempt([[leaf, [{ value }, { value: 0 }]]])) break;
    }
  }
}

function hasSuggestion(shrinker: Shrinker, suggestions: Domain, nth: number): boolean {
  try {
    return suggestions.fit(nth) === nth;
  } catch (thrown) {
    shrinker.shortfall = `an error in the function given to shrinkWith (${headline(reportError(thrown))})`;
    return false;
  }
}
