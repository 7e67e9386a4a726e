import type { Task } from "../../base/task.js";
import { type Edit, without } from "../../choice/edit.js";
import type { List } from "../../choice/lists.js";
import { contains, isSpan, type Recording, type Span } from "../../choice/recording.js";
import { variableListsOf } from "../lists.js";
import { groupsOf, isBlank, pairsBelow, shapeOf } from "../nodes.js";
import { compareSpans } from "../order.js";
import type { Shrinker } from "../shrinker.js";

const MANY_LISTS = 16;

/** For elements that are spread over several collections, and could as well be in one. */
export function* moveElements(shrinker: Shrinker): Task<void> {
  while (yield* shrinker.attemptEach(joinsIn(shrinker.best), "fitting"));
}

/** Among many lists, elements would go from neighbour to neighbour. So the first that has any tries the furthest. */
function* pairsOf(lists: readonly List[]): Generator<[number, number]> {
  const first = lists.findIndex(
    ({ span, elements }, i) => elements.length > 0 && i + 1 < lists.length && !contains(span, lists[i + 1].span),
  );
  if (lists.length > MANY_LISTS && first >= 0) for (let i = lists.length - 1; i > first; i--) yield [first, i];
  yield* pairsBelow(lists.length);
}

function* joinsIn(recording: Recording): Generator<Edit[]> {
  const lists = variableListsOf(recording);
  const placeOf = (inner: List, outer: List): number =>
    outer.elements.findIndex((nodes) => nodes.some((node) => isSpan(node) && contains(node, inner.span)));
  for (const [i, j] of pairsOf(lists)) {
    const [a, b] = [lists[i], lists[j]];
    if (a.span.traits.id !== b.span.traits.id || a.span === b.span || a.elements.length === 0) continue;
    if (contains(a.span, b.span)) {
      const at = placeOf(b, a);
      if (at >= 0 && b.elements.length > 0)
        yield [a.to(a.elements.slice(0, at).concat(b.elements, a.elements.slice(at + 1)))];
      continue;
    }
    const joined = b.to([...a.elements, ...b.elements]);
    const holder = lists.findLast((list) => list !== a && contains(list.span, a.span));
    const element = holder?.elements[placeOf(a, holder)];
    if (element) yield [joined, ...without(element)];
    if (a.min === 0) yield [a.to([]), joined];
    if (a.elements.length > Math.max(1, a.min)) {
      yield [a.to(a.elements.slice(0, -1)), b.to([...a.elements.slice(-1), ...b.elements])];
    }
  }
}

/** For parts whose order does not matter, or matters only for some: all siblings are sorted, and then any two swapped. */
export function* reorderParts(shrinker: Shrinker): Task<void> {
  yield* sortSiblings(shrinker);
  while (yield* shrinker.attemptEach(swapsIn(shrinker.best), "fitting"));
}

function* sortSiblings(shrinker: Shrinker): Task<void> {
  for (let s = 0; s < shrinker.best.spans.length; s++) {
    const { children, isFrozen } = shrinker.best.spans[s];
    if (isFrozen || children.length < 2) continue;
    const compare = compareSpans.bind(undefined, shrinker.best);
    for (const siblings of groupsOf(children.filter(isSpan), shapeOf)) {
      // Failing that, those that matter may keep their order behind the blank ones.
      const orders = [siblings.toSorted(compare), siblings.toSorted((a, b) => +isBlank(b) - +isBlank(a))];
      const changed = orders.filter((order) => order.some((span, i) => span !== siblings[i]));
      if (
        yield* shrinker.attemptEach(
          changed.map((order) => siblings.map((span, i) => [span, [order[i]]])),
          "fitting",
        )
      )
        break;
    }
  }
}

/** Each way to exchange two parts of one shape that makes the case simpler. */
function* swapsIn(recording: Recording): Generator<Edit[]> {
  const compare = compareSpans.bind(undefined, recording);
  const isWrapped = ({ parent }: Span): boolean => parent?.children.length === 1;
  const parts = recording.spans.filter((span) => span.end > span.start && !span.isFrozen && !isWrapped(span));
  for (const alike of groupsOf(parts, shapeOf)) {
    if (alike.every((span, i) => i === 0 || compare(alike[i - 1], span) <= 0)) continue;
    for (const [i, j] of pairsBelow(alike.length)) {
      const [a, b] = [alike[i], alike[j]];
      if (a.end <= b.start && compare(a, b) > 0)
        yield [
          [a, [b]],
          [b, [a]],
        ];
    }
  }
}
