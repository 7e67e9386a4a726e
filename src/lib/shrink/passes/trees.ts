import type { Task } from "../../base/task.js";
import { type Edit, type Part, refill } from "../../choice/edit.js";
import { isSpan, type Span } from "../../choice/recording.js";
import { shapeOf } from "../nodes.js";
import type { Shrinker } from "../shrinker.js";

/** The spans within `span` that have its shape: only the outermost of them, unless `deep`. */
export function lookalikesIn(span: Span, deep: boolean): Span[] {
  const found: Span[] = [];
  const queue = span.children.filter(isSpan);
  let shape: string | undefined;
  for (const node of queue) {
    if (node.traits.id === span.traits.id) shape ??= shapeOf(span);
    const isAlike = node.traits.id === span.traits.id && shapeOf(node) === shape;
    if (isAlike) found.push(node);
    if ((deep || !isAlike) && !node.isFrozen) for (const child of node.children) if (isSpan(child)) queue.push(child);
  }
  return found;
}

/** For a tree that fails because of one of its subtrees. Levels may have to go together, as in a double negation. */
export function* hoistSubtrees(shrinker: Shrinker, isThorough: boolean): Task<void> {
  for (let s = 1; s < shrinker.best.spans.length; s++) {
    const span = shrinker.best.spans[s];
    if (span.isFrozen || span.end - span.start < 2) continue;
    for (const inner of lookalikesIn(span, isThorough)) {
      if (!(yield* shrinker.attempt([[span, [inner]]], "fitting"))) continue;
      s--;
      break;
    }
    if (isThorough && span === shrinker.best.spans[s]) yield* shrinker.attemptEach(keepingOneChild(span), "fitting");
  }
}

/** In a grammar, `x ("," x)*` may do with a later `x` alone, and `sum "+" term | term` with its last `term`. */
function* keepingOneChild(span: Span): Generator<Edit[]> {
  const children = span.children.filter(isSpan);
  const nodesIn = (part: Span): Span[] =>
    part.traits.isRecursive ? [part] : part.children.filter(isSpan).flatMap(nodesIn);
  for (const [i, child] of children.entries()) {
    const isBranch = span.traits.isRecursive && !isSpan(span.children[0]);
    if (isBranch && i > 0 && child.traits.isRecursive) yield [refill(span, [0, child])];
    const first = children[i - 1];
    if (!child.traits.isList || !first?.traits.isRecursive) continue;
    for (const node of nodesIn(child))
      if (node.traits.id === first.traits.id)
        yield [
          [first, [node]],
          [child, [undefined]],
        ];
  }
}

/** For a failure that another branch shows more simply, given something other than this branch's choices. */
export function* switchBranches(shrinker: Shrinker): Task<void> {
  for (let s = 1; s < shrinker.best.spans.length; s++) yield* shrinker.attemptEach(switchesOf(shrinker.best.spans[s]));
}

function* switchesOf(span: Span): Generator<Edit[]> {
  const [branch] = span.children;
  if (span.isFrozen || span.children.length < 2 || isSpan(branch) || branch.domain.kind !== "branch") return;
  if (span.traits.wide) return;
  const subtrees = subtreesOf(span);
  const fillings: Part[][] = [[], [1], [Number.MAX_SAFE_INTEGER]];
  // The same subtrees as the elements of a list, the parts of a tuple, and the parts after a tag.
  const regrafted = [subtrees.flatMap((tree) => [1, tree]), subtrees, [undefined, ...subtrees]];
  for (let value = 0; value < branch.domain.size; value++) {
    // A later branch is simpler only if it is shorter.
    if (value === branch.value || (value > branch.value && span.end - span.start <= 2)) continue;
    for (const parts of value < branch.value ? fillings : [[]]) yield [refill(span, [value, { parts }])];
    for (const parts of subtrees.length > 0 ? regrafted : []) yield [refill(span, [value, { parts }])];
  }
}

/** The children of the tree's node that a branch belongs to. */
function subtreesOf(span: Span): Span[] {
  for (let node: Span | undefined = span; node && span.start - node.start <= 1; node = node.parent) {
    if (node.traits.isRecursive) return lookalikesIn(node, false);
  }
  return lookalikesIn(span, false);
}
