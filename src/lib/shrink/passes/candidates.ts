import type { Task } from "../../base/task.js";
import { Candidates } from "../../choice/candidates.js";
import type { Domain } from "../../choice/domain.js";
import { headline, reportError } from "../../value/error.js";
import type { Shrinker } from "../shrinker.js";

/** For a generator with its own idea of what is simpler: `shrinkWith`. */
export function* takeCandidates(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < shrinker.best.choices.length; i++) {
    const choice = shrinker.best.choices[i];
    if (!(choice.domain instanceof Candidates) || choice.value !== 0 || choice.isFrozen) continue;
    for (let value = 1; hasCandidate(shrinker, choice.domain, value); value++) {
      if (yield* shrinker.attempt([[choice, [{ domain: choice.domain, value }, undefined]]])) break;
    }
  }
}

function hasCandidate(shrinker: Shrinker, candidates: Domain, nth: number): boolean {
  try {
    return candidates.fit(nth) === nth;
  } catch (thrown) {
    shrinker.shortfall = `an error in the function given to shrinkWith (${headline(reportError(thrown))})`;
    return false;
  }
}
