import type { Task } from "../../base/task.js";
import { IntegerRange } from "../../choice/domain.js";
import type { Edit, Part } from "../../choice/edit.js";
import { FloatRange } from "../../choice/floats.js";
import type { List, ListElement } from "../../choice/lists.js";
import { contains } from "../../choice/recording.js";
import { compareElements, divide, isFilled, isUniform, LONG, longListsOf, padded, widthOf } from "../lists.js";
import { keyOf } from "../nodes.js";
import { allows, distanceOf, type NumericChoice, numericsOf, reducibleOf, valueAt, valueOfRank } from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";

/** How many of a list's elements are tried as a model for all. With too few, none is of the kind that is counted. */
const MODELS = 16;
/** How many values are tried in a list's one remaining place. */
const SCAN = 256n;

/** `visit` may change the best case. */
function* eachLongList(shrinker: Shrinker, visit: (shrinker: Shrinker, list: List) => Task<void>): Task<void> {
  for (let i = 0; i < longListsOf(shrinker.best).length; i++) yield* visit(shrinker, longListsOf(shrinker.best)[i]);
}

/** For a total, or a count of elements of some kind, of different ones or of changes: as few as will do, at the end. */
export function* packLongLists(shrinker: Shrinker): Task<void> {
  yield* eachLongList(shrinker, pack);
  yield* eachLongList(shrinker, shiftToEnd);
}

function* pack(shrinker: Shrinker, list: List): Task<void> {
  for (const tail of tailsOf(list)) {
    const keeping = (count: bigint): Edit[] =>
      padded(list, list.elements.length, tail.slice(tail.length - Number(count)));
    // One more than all, so that the first step is to the whole tail.
    if (yield* new Search(shrinker, BigInt(tail.length + 1), keeping).run(0, 2)) return;
  }
}

/** A few elements that matter among blank ones would otherwise move towards the end a place at a time. */
function* shiftToEnd(shrinker: Shrinker, list: List): Task<void> {
  const { elements } = list;
  const first = elements.findIndex(isFilled);
  if (first < 0) return;
  const end = elements.findLastIndex(isFilled) + 1;
  const leaving = (after: bigint): Edit[] => padded(list, elements.length, elements.slice(first, end + Number(after)));
  yield* new Search(shrinker, BigInt(elements.length - end), leaving).run(2, 1);
}

/** As many elements at the end of their range as reach the total of a list of numbers. */
function fullestFor({ span, elements }: List): Part[][] {
  const numbers = span.recording.choices.slice(span.start, span.end).filter((choice) => choice.domain.kind !== "more");
  const { domain } = numbers[0];
  if (numbers.length !== elements.length || !(domain instanceof IntegerRange || domain instanceof FloatRange))
    return [];
  const origin = domain.at(0);
  const sum = numbers.reduce((total, { value }) => total + (value - origin), 0);
  const end = sum < 0 ? Math.max(domain.min, Number.MIN_SAFE_INTEGER) : Math.min(domain.max, Number.MAX_SAFE_INTEGER);
  const needed = Math.ceil(sum / (end - origin));
  return needed > 0 && needed < elements.length ? new Array(needed).fill([end]) : [];
}

/** What could follow the blank elements of a list, the plainest first. */
function* tailsOf(list: List): Generator<readonly (readonly Part[])[]> {
  const { span, elements } = list;
  const filled = elements.filter(isFilled);
  if (filled.length <= LONG) return;
  yield fullestFor(list);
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
  if (distinct.length > 1) yield distinct;
  const changes = rest.filter((element, i) => keys.get(element) !== keys.get(rest[i - 1]));
  if (changes.length > LONG && changes.length < rest.length) yield changes;
  if (filled.length < rest.length && distinct.length < filled.length) yield filled;
}

/**
 * For a list whose elements cannot be blank. As many as can become copies of its simplest, as under a filter; or take
 * the simplest numbers that are free, as in a set.
 */
export function* fillLongLists(shrinker: Shrinker): Task<void> {
  yield* eachLongList(shrinker, fillWithCopies);
  yield* eachLongList(shrinker, fillWithFreeNumbers);
}

function* fillWithCopies(shrinker: Shrinker, list: List): Task<void> {
  let { elements } = list;
  if (!elements.every(isFilled)) return;
  const simplest = elements.reduce((a, b) => (compareElements(b, a) < 0 ? b : a));
  const keys = elements.map(keyOf);
  yield* divide(elements.length, function* (from, to) {
    if (keys[from] === keyOf(simplest) && isUniform(keys, from, to)) return true;
    const filled = [...elements].fill(simplest, from, to);
    const { verdict } = yield* shrinker.judge([list.to(filled)]);
    if (verdict === "shrunk") elements = filled;
    // Copies are invalid where the elements have to differ.
    return verdict === "shrunk" || verdict === "invalid";
  });
}

function* fillWithFreeNumbers(shrinker: Shrinker, { span }: List): Task<void> {
  const numerics = numericsOf(span.recording).filter(({ node, family }) => family === "number" && contains(span, node));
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
}

/** For a hash or a checksum of a whole list. Almost no edit keeps such a failure, but one value alone can make it again. */
export function* scanLongList(shrinker: Shrinker): Task<void> {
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
