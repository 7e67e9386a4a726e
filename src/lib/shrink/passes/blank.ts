import type { Task } from "../../base/task.js";
import { type Part, refill } from "../../choice/edit.js";
import type { Span } from "../../choice/recording.js";
import { divide } from "../lists.js";
import { blank, isBlank } from "../nodes.js";
import type { Shrinker } from "../shrinker.js";

/** For parts whose values do not matter, above all in a long collection that has to keep its length. */
export function* blankParts(shrinker: Shrinker): Task<void> {
  for (let s = 0; s < shrinker.best.spans.length; s++) {
    const span = shrinker.best.spans[s];
    if (span.isFrozen || span.end - span.start < 2 || isBlank(span)) continue;
    if (!span.parent || !(yield* shrinker.attempt([[span, [undefined]]]))) yield* blankChildren(shrinker, span);
  }
}

function* blankChildren(shrinker: Shrinker, span: Span): Task<void> {
  const places = span.children.flatMap((node, i) => (blank(node) === node || isBlank(node) ? [] : i));
  if (places.length < 3) return;
  let children: readonly Part[] = span.children;
  function* clear(from: number, to: number): Task<boolean> {
    const cleared = [...children];
    for (let i = from; i < to; i++) cleared[places[i]] = undefined;
    if (!(yield* shrinker.attempt([refill(span, cleared)]))) return false;
    children = cleared;
    return true;
  }
  let count = 1;
  while (count < places.length && !(yield* clear(count, places.length))) count *= 2;
  yield* divide(Math.min(count, places.length), clear);
}
