import type { Task } from "../../base/task.js";
import type { Node, Plan, Span, Trace } from "../../choice/trace.js";
import { divide } from "../lists.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { BLANK, type Edit, isBlank, isSpan, refill } from "../tree.js";

/** The spans with several choices, outermost first. `visit` may change the best case. */
function* eachCompound(shrinker: Shrinker, visit: (span: Span, trace: Trace) => Task<unknown>): Task<void> {
  for (let s = 0; s < shrinker.best.spans.length; s++) {
    const span = shrinker.best.spans[s];
    if (!span.frozen && span.end - span.start > 1 && !isBlank(shrinker.best, span)) yield* visit(span, shrinker.best);
  }
}

/** For parts whose values do not matter, above all in a long collection that has to keep its length. */
export function* blankParts(shrinker: Shrinker): Task<void> {
  yield* eachCompound(shrinker, function* (span, trace) {
    if (span.parent && (yield* shrinker.attempt([[span, [BLANK]]]))) return;
    const places: number[] = [];
    for (const [i, node] of span.children.entries()) {
      if ((isSpan(node) ? !node.frozen : node.domain.kind !== "more") && !isBlank(trace, node)) places.push(i);
    }
    if (places.length < 3) return;
    let children: readonly Plan[] = span.children;
    function* clear(from: number, to: number): Task<boolean> {
      const plans = [...children];
      for (let i = from; i < to; i++) plans[places[i]] = BLANK;
      if (!(yield* shrinker.attempt([refill(span, plans)]))) return false;
      children = plans;
      return true;
    }
    let count = 1;
    while (count < places.length && !(yield* clear(count, places.length))) count *= 2;
    yield* divide(Math.min(count, places.length), clear);
  });
}

/** For a few elements that matter, among blank ones that have to stay: they belong at the end, in their order. */
export function* shiftToEnd(shrinker: Shrinker): Task<void> {
  yield* eachCompound(shrinker, function* (span, trace) {
    const places = span.children.flatMap((node, i) => (isSpan(node) ? [i] : []));
    const parts = places.map((i) => span.children[i]);
    const arranged = (order: readonly Node[]): Edit[] => {
      const plans = [...span.children];
      for (const [i, part] of order.entries()) plans[places[i]] = part;
      return [refill(span, plans)];
    };
    const [blanks, others] = [true, false].map((is) => parts.filter((part) => isBlank(trace, part) === is));
    if (blanks.length < 2 || others.length === 0 || others[0].start > blanks[blanks.length - 1].start) return;
    if (yield* shrinker.attempt(arranged([...blanks, ...others]), "fitting")) return;
    const end = parts.indexOf(others[others.length - 1]) + 1;
    const rotated = (left: number): Edit[] => arranged([...parts.slice(end + left), ...parts.slice(0, end + left)]);
    yield* new Search(shrinker, BigInt(parts.length - end), (left) => rotated(Number(left))).run(2, 1);
  });
}
