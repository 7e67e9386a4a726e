import type { Task } from "../../base/task.js";
import { type Edit, without } from "../../choice/edit.js";
import { asksForMore } from "../../choice/lists.js";
import type { Recording } from "../../choice/recording.js";
import { variableListsOf } from "../lists.js";
import type { Shrinker } from "../shrinker.js";

/** For a body that makes a choice for each element, such as a turn of the scheduler: the two must go together. */
export function* deleteWithDraws(shrinker: Shrinker): Task<void> {
  while (shrinker.hasDraws && (yield* shrinker.attemptEach(elementsWithDraws(shrinker.best))));
}

function* elementsWithDraws(best: Recording): Generator<Edit[]> {
  for (const { elements, min } of variableListsOf(best)) {
    if (elements.length <= min) continue;
    const end = (elements[elements.length - 1].at(-1) ?? best.root).end;
    const later = best.root.children.filter((node) => node.start > end);
    // With fewer, there cannot be one for each element.
    if (later.length < elements.length) continue;
    const share = Math.floor(later.length / elements.length);
    for (let shift = 0; shift < later.length; shift++) {
      for (const [i, element] of elements.entries()) {
        const at = (i * share + shift) % later.length;
        yield without([...element, ...later.slice(at, at + share)]);
      }
    }
  }
}

/** The most draws that one round of a loop is taken to make. */
const MAX_ROUND = 4;

/** For a body or custom generator that draws in a loop of its own, where nothing marks off the rounds. */
export function* deleteDraws(shrinker: Shrinker): Task<void> {
  for (let s = shrinker.hasDraws ? 0 : 1; s < shrinker.best.spans.length; s++) {
    for (let width = MAX_ROUND; width > 0; width--) {
      for (let at = 0; ; ) {
        const span = shrinker.best.spans[s];
        if (!span || span.isFrozen || (span.parent && !span.traits.mayLoop) || at + width >= span.children.length)
          break;
        const run = span.children.slice(at, at + width);
        const isListed = run.some(asksForMore);
        if (isListed || !(yield* shrinker.attempt(without(run), "fitting"))) at++;
      }
    }
  }
}
