import type { Domain } from "../../choice/domain.js";
import { Suggestions } from "../../choice/suggestions.js";
import type { Plan, Span, Trace } from "../../choice/trace.js";
import { headline, reportError } from "../../show/error.js";
import type { Task } from "../../task.js";
import { listsOf } from "../lists.js";
import { compareSpans } from "../order.js";
import type { Shrinker } from "../shrinker.js";
import { contains, type Edit, groupBy, isSpan, pairsBelow, refill, shapeOf } from "../tree.js";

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

/** The spans within `span` that have its shape: only the outermost of them, unless `deep`. */
function lookalikesIn(span: Span, deep: boolean): Span[] {
  const found: Span[] = [];
  const queue = span.children.filter(isSpan);
  let shape: string | undefined;
  for (const node of queue) {
    if (node.kind === span.kind) shape ??= shapeOf(span);
    const isAlike = node.kind === span.kind && shapeOf(node) === shape;
    if (isAlike) found.push(node);
    if ((deep || !isAlike) && !node.frozen) for (const child of node.children) if (isSpan(child)) queue.push(child);
  }
  return found;
}

function* hoist(shrinker: Shrinker, deep: boolean): Task<void> {
  for (let s = 1; s < shrinker.best.spans.length; s++) {
    const span = shrinker.best.spans[s];
    if (span.frozen || span.end - span.start < 2) continue;
    for (const inner of lookalikesIn(span, deep)) {
      if (!(yield* shrinker.attempt([[span, [inner]]], "fitting"))) continue;
      s--;
      break;
    }
  }
}

/** For a tree that fails because of one of its subtrees. */
export function* hoistChildren(shrinker: Shrinker): Task<void> {
  yield* hoist(shrinker, false);
}

/** For a tree from which levels can only go together, such as a double negation. */
export function* hoistDescendants(shrinker: Shrinker): Task<void> {
  yield* hoist(shrinker, true);
}

/** For a failure that another branch shows more simply. Its value is made afresh, as the old choices may mean nothing. */
export function* switchBranches(shrinker: Shrinker): Task<void> {
  for (let s = 1; s < shrinker.best.spans.length; s++) {
    const span = shrinker.best.spans[s];
    const [branch, ...rest] = span.children;
    if (span.frozen || !branch || isSpan(branch) || branch.domain.kind !== "branch" || !rest.some(isSpan)) continue;
    search: for (let value = 0; value < branch.domain.size; value++) {
      // A later branch is simpler only if it is shorter.
      if (value === branch.value || (value > branch.value && span.end - span.start <= 2)) continue;
      for (const filling of value < branch.value ? FILLINGS : [[]]) {
        if (yield* shrinker.attempt([refill(span, [{ value }, ...filling])])) break search;
      }
    }
  }
}

const FILLINGS: Plan[][] = [[], [{ children: [{ value: 1 }] }], [{ children: [{ value: 2 ** 53 }] }]];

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
function* swapsIn(trace: Trace, all: boolean): Generator<Edit[]> {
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

/** For a tree that can lose a node only if the rest is arranged in another way. */
export function* hoistAndSwap(shrinker: Shrinker): Task<void> {
  const { best } = shrinker;
  for (const span of best.spans.slice(1).reverse()) {
    for (const inner of span.frozen ? [] : lookalikesIn(span, false)) {
      const { verdict, source } = yield* shrinker.judge([[span, [inner]]], "fitting");
      if (verdict === "passed" && source) yield* shrinker.attemptEach(swapsIn(source.trace(), true), "fitting");
      if (shrinker.best !== best) return;
    }
  }
}
