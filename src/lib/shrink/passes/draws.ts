import type { Task } from "../../task.js";
import { listsOf } from "../lists.js";
import type { Shrinker } from "../shrinker.js";
import { type Edit, endOf } from "../tree.js";

/** For a body that makes a choice for each element, such as a turn of the scheduler: the two must go together. */
export function* deleteWithDraws(shrinker: Shrinker): Task<void> {
  if (!shrinker.hasDraws) return;
  const { best } = shrinker;
  for (const { elements, min } of listsOf(best)) {
    if (elements.length <= min) continue;
    const end = endOf(elements[elements.length - 1].at(-1) ?? best.root);
    const later = best.root.children.filter((node) => node.start > end);
    // With fewer, there cannot be one for each element.
    if (later.length < elements.length) continue;
    const share = Math.floor(later.length / elements.length);
    for (let shift = 0; shift < later.length; shift++) {
      for (const [i, element] of elements.entries()) {
        const at = (i * share + shift) % later.length;
        const edits = [...element, ...later.slice(at, at + share)].map((node): Edit => [node, []]);
        if (yield* shrinker.attempt(edits)) return yield* deleteWithDraws(shrinker);
      }
    }
  }
}
