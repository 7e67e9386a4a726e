import type { Task } from "../../base/task.js";
import { type Edit, type Part, without } from "../../choice/edit.js";
import type { List } from "../../choice/lists.js";
import { contains } from "../../choice/recording.js";
import { divide, isUniform, LONG, variableListsOf } from "../lists.js";
import { blank, keyOf } from "../nodes.js";
import { type NumericChoice, numericsOf, valueOfRank } from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { blankParts } from "./blank.js";
import { packLongLists } from "./long-lists.js";

/** A run of elements this long is worth blanking at once, if it cannot go. */
const LONG_RUN = 8;

/** For a collection of which few elements matter, or only the length. */
export function* deleteElements(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < variableListsOf(shrinker.best).length; i++) {
    // The first may be the one that holds the others, which are too many to take one by one.
    if (i === 1 && variableListsOf(shrinker.best).length > LONG) {
      for (const pass of [packLongLists, blankParts]) yield* pass(shrinker);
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
