import type { Span, Trace } from "../../choice/trace.js";
import type { Task } from "../../task.js";
import { listsOf } from "../lists.js";
import { compareSpans } from "../order.js";
import type { Shrinker } from "../shrinker.js";
import { contains, type Edit, groupBy, isSpan, pairsBelow, shapeOf } from "../tree.js";

/** For elements that are spread over several collections, and could as well be in one. */
export function* joinLists(shrinker: Shrinker): Task<void> {
  const lists = listsOf(shrinker.best);
  for (const [i, j] of pairsBelow(lists.length)) {
    const [a, b] = [lists[i], lists[j]];
    if (a.span.kind !== b.span.kind || a.span === b.span) continue;
    const options: Edit[][] = [];
    if (contains(a.span, b.span)) {
      const at = a.elements.findIndex((element) => element.some((node) => isSpan(node) && contains(node, b.span)));
      if (at >= 0 && b.elements.length > 0) options.push([a.to(a.elements.toSpliced(at, 1, ...b.elements))]);
    } else if (a.elements.length > 0) {
      const joined = b.to([...a.elements, ...b.elements]);
      const holder = lists.findLast((list) => list !== a && contains(list.span, a.span));
      const element = holder?.elements.find((nodes) => nodes.some((node) => isSpan(node) && contains(node, a.span)));
      if (element) options.push([joined, ...element.map((node): Edit => [node, []])]);
      if (a.min === 0) options.push([a.to([]), joined]);
      if (a.elements.length > Math.max(1, a.min)) {
        options.push([a.to(a.elements.slice(0, -1)), b.to([...a.elements.slice(-1), ...b.elements])]);
      }
    }
    for (const edits of options) if (yield* shrinker.attempt(edits, "fitting")) return yield* joinLists(shrinker);
  }
}

/** For elements or arguments whose order does not matter, or matters only for one of them. */
export function* sortSiblings(shrinker: Shrinker): Task<void> {
  for (let s = 0; s < shrinker.best.spans.length; s++) {
    const { children, frozen } = shrinker.best.spans[s];
    if (frozen || children.length < 2) continue;
    const compare = compareSpans.bind(undefined, shrinker.best);
    for (const siblings of groupBy(children.filter(isSpan), shapeOf)) {
      const sorted = siblings.toSorted(compare);
      if (sorted.every((span, i) => span === siblings[i])) continue;
      if (
        yield* shrinker.attempt(
          siblings.map((span, i) => [span, [sorted[i]]]),
          "fitting",
        )
      )
        break;
    }
  }
}

/** Each way to exchange two parts of one shape: only those that make the case simpler, unless `all`. */
export function* swapsIn(trace: Trace, all: boolean): Generator<Edit[]> {
  const compare = compareSpans.bind(undefined, trace);
  const isWrapped = ({ parent }: Span): boolean => parent?.children.length === 1;
  const parts = trace.spans.filter((span) => span.end > span.start && !span.frozen && !isWrapped(span));
  for (const alike of groupBy(parts, shapeOf)) {
    if (!all && alike.every((span, i) => i === 0 || compare(alike[i - 1], span) <= 0)) continue;
    for (const [i, j] of pairsBelow(alike.length)) {
      const [a, b] = [alike[i], alike[j]];
      const order = a.end > b.start ? 0 : compare(a, b);
      if (order > 0 || (all && order < 0))
        yield [
          [a, [b]],
          [b, [a]],
        ];
    }
  }
}

/** For two parts, anywhere in the case, that would be simpler the other way round. */
export function* swapParts(shrinker: Shrinker): Task<void> {
  while (yield* shrinker.attemptEach(swapsIn(shrinker.best, false), "fitting"));
}
