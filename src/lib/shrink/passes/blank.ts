import type { Task } from "../../base/task.js";
import { type Edit, type Part, refill } from "../../choice/edit.js";
import { isSpan, type Node, type Recording, type Span } from "../../choice/recording.js";
import { divide } from "../lists.js";
import { isBlank } from "../nodes.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";

/** The spans with several choices, outermost first. `visit` may change the best case. */
function* eachCompound(shrinker: Shrinker, visit: (span: Span, recording: Recording) => Task<unknown>): Task<void> {
  for (let s = 0; s < shrinker.best.spans.length; s++) {
    const span = shrinker.best.spans[s];
    if (!span.isFrozen && span.end - span.start > 1 && !isBlank(span)) yield* visit(span, shrinker.best);
  }
}

/** For parts whose values do not matter, above all in a long collection that has to keep its length. */
export function* blankParts(shrinker: Shrinker): Task<void> {
  yield* eachCompound(shrinker, function* (span, recording) {
    if (span.parent && (yield* shrinker.attempt([[span, [undefined]]]))) return;
    const places: number[] = [];
    for (const [i, node] of span.children.entries()) {
      if ((isSpan(node) ? !node.isFrozen : node.domain.kind !== "more") && !isBlank(node)) places.push(i);
    }
    if (places.length < 3) return;
    let children: readonly Part[] = span.children;
    function* clear(from: number, to: number): Task<boolean> {
      const edited = [...children];
      for (let i = from; i < to; i++) edited[places[i]] = undefined;
      if (!(yield* shrinker.attempt([refill(span, edited)]))) return false;
      children = edited;
      return true;
    }
    let count = 1;
    while (count < places.length && !(yield* clear(count, places.length))) count *= 2;
    yield* divide(Math.min(count, places.length), clear);
  });
}

/** For a few elements that matter, among blank ones that have to stay: they belong at the end, in their order. */
export function* shiftToEnd(shrinker: Shrinker): Task<void> {
  yield* eachCompound(shrinker, function* (span, recording) {
    const places = span.children.flatMap((node, i) => (isSpan(node) ? [i] : []));
    const parts = places.map((i) => span.children[i]);
    const arranged = (order: readonly Node[]): Edit[] => {
      const edited = [...span.children];
      for (const [i, part] of order.entries()) edited[places[i]] = part;
      return [refill(span, edited)];
    };
    const [blanks, others] = [true, false].map((is) => parts.filter((part) => isBlank(part) === is));
    if (blanks.length < 2 || others.length === 0 || others[0].start > blanks[blanks.length - 1].start) return;
    if (yield* shrinker.attempt(arranged([...blanks, ...others]), "fitting")) return;
    const end = parts.indexOf(others[others.length - 1]) + 1;
    const rotated = (left: number): Edit[] => arranged([...parts.slice(end + left), ...parts.slice(0, end + left)]);
    yield* new Search(shrinker, BigInt(parts.length - end), (left) => rotated(Number(left))).run(2, 1);
  });
}
