import type { Task } from "../../base/task.js";
import { type Edit, type Part, without } from "../../choice/edit.js";
import type { List } from "../../choice/lists.js";
import { contains, type Node } from "../../choice/recording.js";
import { divide, isUniform, LONG, prune, upTo, variableListsOf } from "../lists.js";
import { blank, groupBy, keyOf, pairsBelow } from "../nodes.js";
import { isNarrow, isReducible, type NumericChoice, numericsOf, valueOfRank } from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { blankParts } from "./blank.js";
import { packRows } from "./rows.js";

/** A run of elements this long is worth blanking at once, if it cannot go. */
const LONG_RUN = 8;

/** For a collection of which few elements matter, or only the length. */
export function* deleteElements(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < variableListsOf(shrinker.best).length; i++) {
    // The first may be the one that holds the others, which are too many to take one by one.
    if (i === 1 && variableListsOf(shrinker.best).length > LONG) {
      for (const pass of [packRows, blankParts]) yield* pass(shrinker);
    }
    for (const step of [truncate, refillLong, deleteRuns]) {
      const list = variableListsOf(shrinker.best)[i];
      if (list && list.elements.length > list.min) yield* step(shrinker, list);
    }
  }
}

function* truncate(shrinker: Shrinker, list: List): Task<void> {
  const { elements, min } = list;
  for (let length = min; length < elements.length; length = length * 2 || 1) {
    if (yield* shrinker.attempt([list.to(elements.slice(0, length))])) return;
  }
}

/** A list that has to be long is mostly after a count, a total or variety, which plain values give soonest. */
function* refillLong(shrinker: Shrinker, { span, elements, min }: List): Task<void> {
  if (elements.length <= LONG) return;
  const numerics = numericsOf(shrinker.best).filter(
    (numeric) => numeric.family !== "branch" && contains(span, numeric.node),
  );
  const fillings: ((numeric: NumericChoice, i: number) => bigint)[] = [
    (numeric) => numeric.origin,
    (numeric, i) => valueOfRank(numeric, BigInt(i)),
    (numeric) => numeric.max,
  ];
  for (const filling of fillings) {
    const edits = numerics.map((numeric, i) => numeric.to(filling(numeric, i)));
    if (!(yield* shrinker.attempt([...edits, ...without(elements[elements.length - 1])]))) continue;
    const list = variableListsOf(shrinker.best).find(
      (each) => each.span.start === span.start && each.span.traits.id === span.traits.id,
    );
    if (!list) return;
    const keeping = (count: bigint): Edit[] => [list.to(list.elements.slice(0, min + Number(count)))];
    return yield* new Search(shrinker, BigInt(list.elements.length - min), keeping).narrow();
  }
}

function* deleteRuns(shrinker: Shrinker, list: List): Task<void> {
  const keys = list.elements.map((element) => keyOf(element));
  /** What stands in each place; nothing, once it is deleted. */
  let places: readonly (readonly Part[] | undefined)[] = list.elements;
  const replacing = (from: number, others: typeof places) =>
    places.slice(0, from).concat(others, places.slice(from + others.length));
  const editOf = (all: typeof places): Edit[] => {
    const elements = all.filter((element) => element !== undefined);
    return elements.length < list.min ? [] : [list.to(elements)];
  };
  function* replace(from: number, others: typeof places): Task<boolean> {
    const changed = replacing(from, others);
    if (!(yield* shrinker.attempt(editOf(changed)))) return false;
    places = changed;
    return true;
  }
  yield* divide(keys.length, function* (from, to) {
    const keeping = (count: bigint) => places.slice(from, to).fill(undefined, Number(count));
    if (yield* replace(from, keeping(0n))) return true;
    if (to - from < LONG_RUN) return false;
    if (!isUniform(keys, from, to)) {
      const blanks = list.elements.slice(from, to).map((element) => element.map(blank));
      if (!(yield* replace(from, blanks))) return false;
    }
    // They are all alike now, so it only matters how many stay.
    const search = new Search(shrinker, BigInt(to - from), (count) => editOf(replacing(from, keeping(count))));
    if (yield* search.run(0, 1)) places = replacing(from, keeping(search.least));
    return true;
  });
}

/** For collections that have to match, such as two equal strings or the rows of a table: they lose the same places. */
export function* deleteInParallel(shrinker: Shrinker): Task<void> {
  const { best } = shrinker;
  const lists = variableListsOf(best).filter(({ elements, min }) => elements.length > min);
  function* together(group: readonly List[], isFromEnd: boolean): Task<void> {
    const count = group.reduce((least, { elements }) => Math.min(least, elements.length), Number.POSITIVE_INFINITY);
    const placeIn = ({ elements }: List, i: number) => elements[isFromEnd ? elements.length - count + i : i];
    const keys = upTo(count).map((i) => group.map((list) => keyOf(placeIn(list, i))).join());
    yield* prune(keys, function* (gone) {
      const cuts = group.flatMap((list) => gone.map((i) => placeIn(list, i)));
      return yield* shrinker.attempt(cuts.flatMap(without));
    });
  }
  for (const group of groupBy(lists, (list) => list.elements.length)) {
    if (group.length > 2 && shrinker.best === best) yield* together(group, false);
  }
  for (const [i, j] of pairsBelow(lists.length)) {
    const [a, b] = [lists[i], lists[j]];
    if (shrinker.best !== best) return;
    if (contains(a.span, b.span)) continue;
    yield* together([a, b], false);
    if (a.elements.length !== b.elements.length) yield* together([a, b], true);
  }
}

/** Offers `change` each two elements of each list that can lose `count`, and starts again whenever it succeeds. */
function* eachTwoElements(
  shrinker: Shrinker,
  count: number,
  change: (elements: List["elements"], a: number, b: number) => Edit[][],
): Task<void> {
  for (let i = 0; i < variableListsOf(shrinker.best).length; i++) {
    const { elements, min } = variableListsOf(shrinker.best)[i];
    if (elements.length - count < min || elements.length > LONG) continue;
    for (const [a, b] of pairsBelow(elements.length)) {
      if (!(yield* shrinker.attemptEach(change(elements, a, b)))) continue;
      i--;
      break;
    }
  }
}

/** For elements that cancel out, such as a push and its pop, or two brackets and what they hold. */
export function* deletePairs(shrinker: Shrinker): Task<void> {
  yield* eachTwoElements(shrinker, 2, (elements, a, b) => {
    const cuts = [[elements[a], elements[b]], elements.slice(a, b + 1)];
    return cuts.map((cut) => cut.flatMap(without));
  });
}

function numericsIn(shrinker: Shrinker, element: readonly Node[]): NumericChoice[] {
  const [start, end] = [element[0].start, element[element.length - 1].end];
  return numericsOf(shrinker.best).filter(
    ({ node, family }) => family !== "branch" && node.start >= start && node.start < end,
  );
}

function isFiltered({ parent }: Node): boolean {
  return parent !== undefined && (parent.traits.isFiltered || (parent.children.length === 1 && isFiltered(parent)));
}

/** For a total that two elements reach, and one could reach alone. */
export function* mergeElements(shrinker: Shrinker): Task<void> {
  yield* eachTwoElements(shrinker, 1, (elements, a, b) => {
    const [from, into] = [a, b].map((place) => numericsIn(shrinker, elements[place]).at(-1));
    if (from?.family !== "number" || into?.family !== "number") return [];
    // A filter may reject the exact sum, and trying the next few costs nothing where it does.
    const margins = upTo(isFiltered(into.node) ? LONG_RUN * 2 : 1).map(BigInt);
    const totals = [...margins.map((margin) => from.value + into.value + margin), from.value * into.value];
    const isNew = (total: bigint): boolean => total !== into.value && total !== from.value;
    return totals.filter(isNew).map((total) => [into.to(total), ...without(elements[a])]);
  });
}

/** For fewer elements that would do if each gave more, as 999 is nearly 1000, or if they all differed. */
export function* deleteAndRaise(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < variableListsOf(shrinker.best).length; i++) {
    const { elements, min } = variableListsOf(shrinker.best)[i];
    if (elements.length <= min || elements.length > LONG) continue;
    const narrow = numericsOf(shrinker.best).filter((numeric) => numeric.family !== "branch" && isNarrow(numeric));
    const own = elements.flatMap((element) => numericsIn(shrinker, element));
    for (const end of [elements[0], elements[elements.length - 1]]) {
      const { verdict } = yield* shrinker.judge(without(end));
      // A set rejects the deletion that makes one of its strings equal to another.
      const nudged = verdict === "invalid" ? own : narrow.filter(isReducible);
      const raises = [
        narrow.map((numeric) => numeric.to(numeric.value < 0n ? numeric.min : numeric.max)),
        ...(nudged.length > LONG_RUN ? [] : nudged.map((numeric) => [numeric.to(numeric.value + 1n)])),
        own.length > 3 ? own.map((numeric, at) => numeric.to(numeric.origin + BigInt(own.length - 1 - at))) : [],
      ];
      if (yield* shrinker.attemptEach(raises.map((raise) => [...raise, ...without(end)]))) break;
    }
  }
}
