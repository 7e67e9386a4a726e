import type { Task } from "../../base/task.js";
import { applyEdits, type Edit, without } from "../../choice/edit.js";
import type { List } from "../../choice/lists.js";
import { contains, type Node, type Recording } from "../../choice/recording.js";
import { LONG, upTo, variableListsOf } from "../lists.js";
import { pairsBelow } from "../nodes.js";
import { allows, isNarrow, numericsOf, reducibleOf } from "../numeric.js";
import type { Shrinker } from "../shrinker.js";
import { lookalikesIn } from "./trees.js";

/** Of more numbers than this, none is adjusted alone. */
const FEW = 8;

/**
 * For a part that can go only if other numbers make up for it: indices have to follow what they point at, a total has
 * to be reached by fewer elements, or what is left of a list or a tree has to give more.
 */
export function* deleteAndAdjust(shrinker: Shrinker): Task<void> {
  while (yield* shrinker.attemptEach(adjustedDeletions(shrinker.best), "fitting"));
}

function* adjustedDeletions(best: Recording): Generator<Edit[]> {
  const lists = variableListsOf(best).filter(({ elements, min }) => elements.length > min);
  for (const list of lists) yield* withIndicesLowered(list);
  const short = lists.filter(({ elements }) => elements.length <= LONG);
  for (const list of short) yield* merges(list);
  const ends = short.flatMap(({ elements }) => [...new Set([elements[0], elements[elements.length - 1]])].map(without));
  for (const deletion of ends) yield* raises(applyEdits(deletion));
  for (const span of best.spans.slice(1).reverse()) {
    for (const inner of span.isFrozen ? [] : lookalikesIn(span, false)) yield* raises(applyEdits([[span, [inner]]]));
  }
}

/** Deletes runs of elements, the longest first, and lowers by as much the numbers that may count past them. */
function* withIndicesLowered({ span, elements, min }: List): Generator<Edit[]> {
  const indices = reducibleOf(span.recording).filter(
    ({ family, node, value }) =>
      value > 0n && value <= elements.length && (family === "number" || node.parent?.traits.isIndex),
  );
  const [inside, outside] = [true, false].map((is) => indices.filter(({ node }) => contains(span, node) === is));
  const groups = [outside, inside, indices, ...(outside.length <= FEW ? outside.map((index) => [index]) : [])];
  for (let width = 2 ** Math.floor(Math.log2(elements.length - min)); width >= 1 && indices.length > 0; width /= 2) {
    for (let from = 0; from + width <= elements.length; from += width) {
      const deleted = elements.slice(from, from + width).flat();
      const moved = groups.map((group) => group.filter(({ value }) => value >= from + width));
      for (const group of moved) {
        if (group.length > 0)
          yield [...group.map((index) => index.to(index.value - BigInt(width))), ...without(deleted)];
      }
    }
  }
}

/** Deletes an element, and adds its last number to that of a later one, or multiplies the two. */
function* merges({ span, elements }: List): Generator<Edit[]> {
  const numbers = numericsOf(span.recording).filter(({ family }) => family === "number");
  const amounts = elements.map((nodes) =>
    numbers.findLast(({ node }) => node.start >= nodes[0].start && node.end <= nodes[nodes.length - 1].end),
  );
  for (const [a, b] of pairsBelow(elements.length)) {
    const [from, into] = [amounts[a], amounts[b]];
    if (!from || !into) continue;
    // A filter may reject the exact sum, and trying the next few costs nothing where it does.
    const sums = upTo(isFiltered(into.node) ? 2 * FEW : 1).map((margin) => from.value + into.value + BigInt(margin));
    for (const total of [...sums, from.value * into.value]) {
      if (total !== into.value && total !== from.value) yield [into.to(total), ...without(elements[a])];
    }
  }
}

function isFiltered({ parent }: Node): boolean {
  return parent !== undefined && (parent.traits.isFiltered || (parent.children.length === 1 && isFiltered(parent)));
}

/** Makes the numbers of a smaller case give more: all that they can, a little more, the opposite, or more variety. */
function* raises(smaller: Recording): Generator<Edit[]> {
  const numerics = numericsOf(smaller).filter(({ family }) => family !== "branch");
  yield numerics.filter(isNarrow).map((each) => each.to(each.value < 0n ? each.min : each.max));
  for (const each of numerics.length > FEW ? [] : numerics) {
    if (isNarrow(each) || each.family === "char") yield [each.to(each.value + 1n)];
    if (each.value !== 0n && allows(each, -each.value)) yield [each.to(-each.value)];
  }
  if (numerics.length > 2) yield numerics.map((each, i) => each.to(each.origin + BigInt(numerics.length - 1 - i)));
}
