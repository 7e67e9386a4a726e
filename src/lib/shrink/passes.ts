import { Alphabet } from "../choice/alphabet.js";
import { IntegerRange } from "../choice/domain.js";
import type { Leaf, Span } from "../choice/trace.js";
import type { Task } from "../task.js";
import type { Pass, Shrinker } from "./shrinker.js";

/** The elements of a collection: each is its "one more" choice and what follows that. */
function elementsOf(span: Span): (Leaf | Span)[][] {
  const elements: (Leaf | Span)[][] = [];
  for (const node of span.children) {
    if (!("domain" in node) || node.domain.kind !== "more") elements.at(-1)?.push(node);
    else if (node.value === 1) elements.push([node]);
  }
  return elements;
}

/** For a long collection of which few elements matter. */
function* deleteElements(shrinker: Shrinker): Task<void> {
  for (let s = 0; s < shrinker.best.spans.length; s++) {
    const current = (): (Leaf | Span)[][] => (shrinker.best.spans[s] ? elementsOf(shrinker.best.spans[s]) : []);
    for (let width = current().length; width > 0; width >>= 1) {
      for (let at = 0, elements = current(); at < elements.length; ) {
        const doomed = elements.slice(at, at + width).flat();
        if (yield* shrinker.attempt(new Map(doomed.map((node) => [node, []])))) elements = current();
        else at += width;
      }
    }
  }
}

/** For a tree that fails because of one of its subtrees. */
function* hoistDescendants(shrinker: Shrinker): Task<void> {
  for (let s = 1; s < shrinker.best.spans.length; s++) {
    const span = shrinker.best.spans[s];
    const queue = [...span.children];
    for (const node of queue) {
      if (!("children" in node)) continue;
      if (node.kind !== span.kind) queue.push(...node.children);
      else if (yield* shrinker.attempt(new Map([[span, [node]]]))) break;
    }
  }
}

/** For a part whose value does not matter. */
function* simplifySpans(shrinker: Shrinker): Task<void> {
  for (let s = 1; s < shrinker.best.spans.length; s++) {
    yield* shrinker.attempt(new Map([[shrinker.best.spans[s], [{ children: [] }]]]));
  }
}

/** For a number or character that only has to pass a threshold. */
function* lowerValues(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < shrinker.best.leaves.length; i++) {
    const { domain, value } = shrinker.best.leaves[i];
    const attempt = (to: number): Task<boolean> =>
      shrinker.attempt(new Map([[shrinker.best.leaves[i] ?? shrinker.best.root, [{ value: to }]]]));
    if (domain.kind === "more" || value === domain.at(0) || (yield* attempt(domain.at(0)))) continue;
    if (domain instanceof Alphabet) yield* bisect(domain.rankOf(value), (rank) => attempt(domain.at(rank)));
    else if (value < 0 && (yield* attempt(-value))) i--;
    else if (domain instanceof IntegerRange || Number.isSafeInteger(value)) {
      const origin = domain.at(0);
      yield* bisect(Math.abs(value - origin), (distance) => attempt(origin + Math.sign(value) * distance));
    } else if (!(yield* attempt(Math.trunc(value)))) yield* attempt(Math.sign(value) * Number.MAX_SAFE_INTEGER);
  }
}

function* bisect(failing: number, attempt: (n: number) => Task<boolean>): Task<void> {
  for (let low = 0, high = failing; high - low > 1; ) {
    const middle = low + Math.floor((high - low) / 2);
    if (yield* attempt(middle)) high = middle;
    else low = middle;
  }
}

export const PASSES: readonly Pass[] = [hoistDescendants, deleteElements, simplifySpans, lowerValues];
