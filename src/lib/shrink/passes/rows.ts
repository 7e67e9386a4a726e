import type { Task } from "../../base/task.js";
import type { Edit } from "../../choice/edit.js";
import type { List, ListElement } from "../../choice/lists.js";
import { contains, type Recording } from "../../choice/recording.js";
import { compareElements, divide, isFilled, isUniform, LONG, longListsOf, padded, widthOf } from "../lists.js";
import { keyOf } from "../nodes.js";
import { allows, distanceOf, type NumericChoice, numericsOf, reducibleOf, valueAt, valueOfRank } from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";

/** How many of a list's elements are tried as a model for all. */
const MODELS = 6;
/** How many values are tried in a list's one remaining place. */
const SCAN = 256n;

/** `visit` may change the best case. */
function* eachLongList(shrinker: Shrinker, visit: (list: List, recording: Recording) => Task<void>): Task<void> {
  for (let i = 0; i < longListsOf(shrinker.best).length; i++)
    yield* visit(longListsOf(shrinker.best)[i], shrinker.best);
}

/** For a count of elements of some kind, of different ones, or of changes: as few as will do, after blank ones. */
export function* packRows(shrinker: Shrinker): Task<void> {
  yield* eachLongList(shrinker, function* (list, recording) {
    for (const tail of tailsOf(recording, list)) {
      const keeping = (count: bigint): Edit[] =>
        padded(list, list.elements.length, tail.slice(tail.length - Number(count)));
      // One more than all, so that the first step is to the whole tail.
      if (yield* new Search(shrinker, BigInt(tail.length + 1), keeping).run(0, 2)) return;
    }
  });
}

/** What could follow the blank elements of a list, the plainest first. */
function* tailsOf(recording: Recording, { span, elements }: List): Generator<readonly ListElement[]> {
  const filled = elements.filter((element) => isFilled(element));
  if (filled.length <= LONG) return;
  const rest = elements.slice(elements.indexOf(filled[0]));
  const keys = new Map(rest.map((element) => [element, keyOf(element)]));
  const distinct = [...new Map(filled.map((element) => [keys.get(element), element])).values()];

  // Copies must not make the case larger, and leave one more blank before them to make it simpler.
  const least = elements.reduce((width, element) => Math.min(width, widthOf(element)), Number.POSITIVE_INFINITY);
  const room = span.end - span.start - least * elements.length;
  const stride = Math.ceil(distinct.length / MODELS);
  for (const model of distinct.filter((_, i) => i % stride === 0)) {
    const extra = widthOf(model) - least;
    yield new Array(Math.min(rest.length - 1, extra > 0 ? Math.floor(room / extra) : rest.length)).fill(model);
  }
  if (distinct.length > MODELS) yield distinct;
  const changes = rest.filter((element, i) => keys.get(element) !== keys.get(rest[i - 1]));
  if (changes.length > LONG && changes.length < rest.length) yield changes;
  if (filled.length < rest.length && distinct.length < filled.length) yield filled;
}

/** For a few elements that matter among blank ones, which would otherwise move towards the end a place at a time. */
export function* shiftRows(shrinker: Shrinker): Task<void> {
  yield* eachLongList(shrinker, function* (list, recording) {
    const { elements } = list;
    const first = elements.findIndex((element) => isFilled(element));
    if (first < 0) return;
    const end = elements.findLastIndex((element) => isFilled(element)) + 1;
    const leaving = (after: bigint): Edit[] =>
      padded(list, elements.length, elements.slice(first, end + Number(after)));
    yield* new Search(shrinker, BigInt(elements.length - end), leaving).run(2, 1);
  });
}

/** For a list that may hold no blank element, as under a filter: as many as can become copies of its simplest. */
export function* levelRows(shrinker: Shrinker): Task<void> {
  yield* eachLongList(shrinker, function* (list, recording) {
    if (!list.elements.every((element) => isFilled(element))) return;
    const simplest = list.elements.reduce((a, b) => (compareElements(b, a) < 0 ? b : a));
    let { elements } = list;
    const keys = elements.map((element) => keyOf(element));
    const key = keyOf(simplest);
    yield* divide(elements.length, function* (from, to) {
      if (keys[from] === key && isUniform(keys, from, to)) return true;
      const levelled = [...elements].fill(simplest, from, to);
      const { verdict } = yield* shrinker.judge([list.to(levelled)]);
      if (verdict === "shrunk") elements = levelled;
      // Copies are invalid where the elements have to differ.
      return verdict === "shrunk" || verdict === "invalid";
    });
  });
}

/** For a list of numbers that have to differ, as in a set: as many as can take the simplest values that are free. */
export function* renumberRows(shrinker: Shrinker): Task<void> {
  yield* eachLongList(shrinker, function* ({ span }, recording) {
    const numerics = numericsOf(recording).filter(({ node, family }) => family === "number" && contains(span, node));
    let values = numerics.map(({ value }) => value);
    if (numerics.length <= LONG || new Set(values).size < values.length) return;
    const simplest = numerics.map((_, rank) => valueOfRank(numerics[0], BigInt(rank)));
    const plain = new Set(simplest);
    yield* divide(numerics.length, function* (from, to) {
      if (values.slice(from, to).every((value) => plain.has(value))) return true;
      const taken = new Set(values.toSpliced(from, to - from));
      const free = simplest.filter((value) => !taken.has(value));
      const renumbered = values.map((value, i) => (i >= from && i < to ? free[i - from] : value));
      if (!(yield* shrinker.attempt(numerics.map((numeric, i) => numeric.to(renumbered[i]))))) return false;
      values = renumbered;
      return true;
    });
  });
}

/** For a hash or a checksum of a whole list. Almost no edit keeps such a failure, but one value alone can make it again. */
export function* scanRows(shrinker: Shrinker): Task<void> {
  const { best } = shrinker;
  const [list] = longListsOf(best);
  const numerics = list ? reducibleOf(best).filter(({ node }) => contains(list.span, node)) : [];
  if (numerics.length <= LONG || shrinker.budget.isFatal || !(yield* isFragile(shrinker, numerics))) return;
  const { start } = numerics[numerics.length - 1].node;
  const last = list.elements.findLast(([first]) => first.start <= start) as ListElement;
  const { verdict, recording } = yield* shrinker.judge(padded(list, Math.max(list.min, 1), [last]));
  if (verdict !== "passed" || !recording) return;
  const span = recording.spans[best.spans.indexOf(list.span)];
  const numeric = span && reducibleOf(recording).findLast(({ node }) => contains(span, node));
  for (let distance = 0n; numeric && distance <= SCAN && allows(numeric, valueAt(numeric, distance)); distance++) {
    if (yield* shrinker.attempt([numeric.to(valueAt(numeric, distance))])) return;
  }
}

/** Whether the least change to a value mostly ends the failure, at three places far apart. */
function* isFragile(shrinker: Shrinker, numerics: readonly NumericChoice[]): Task<boolean> {
  let passes = 0;
  for (const quarter of [1, 2, 3]) {
    const numeric = numerics[Math.floor((quarter * numerics.length) / 4)];
    const { verdict } = yield* shrinker.judge([numeric.to(valueAt(numeric, distanceOf(numeric) - 1n))], "probe");
    if (verdict === "passed") passes++;
  }
  return passes >= 2;
}
