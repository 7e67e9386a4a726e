import type { Task } from "../../base/task.js";
import type { Trace } from "../../choice/trace.js";
import { keyOf } from "../cache.js";
import { divide, isUniform, type List } from "../lists.js";
import { allows, type Dial, dialsOf, distanceOf, turnedDialsOf, valueAt, valueOfRank } from "../numeric.js";
import { compareElements, type Element, isFilled, LONG, padded, rowsOf, widthOf } from "../rows.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { contains, type Edit } from "../tree.js";

/** How many of a row's elements are tried as a model for all. */
const MODELS = 6;
/** How many values are tried in a row's one remaining place. */
const SCAN = 256n;

/** `visit` may change the best case. */
function* eachRow(shrinker: Shrinker, visit: (row: List, trace: Trace) => Task<void>): Task<void> {
  for (let i = 0; i < rowsOf(shrinker.best).length; i++) yield* visit(rowsOf(shrinker.best)[i], shrinker.best);
}

/** For a count of elements of some kind, of different ones, or of changes: as few as will do, after blank ones. */
export function* packRows(shrinker: Shrinker): Task<void> {
  yield* eachRow(shrinker, function* (row, trace) {
    for (const tail of tailsOf(trace, row)) {
      const keeping = (count: bigint): Edit[] =>
        padded(row, row.elements.length, tail.slice(tail.length - Number(count)));
      // One more than all, so that the first step is to the whole tail.
      if (yield* new Search(shrinker, BigInt(tail.length + 1), keeping).run(0, 2)) return;
    }
  });
}

/** What could follow the blank elements of a row, the plainest first. */
function* tailsOf(trace: Trace, { span, elements }: List): Generator<readonly Element[]> {
  const filled = elements.filter((element) => isFilled(trace, element));
  if (filled.length <= LONG) return;
  const rest = elements.slice(elements.indexOf(filled[0]));
  const keys = new Map(rest.map((element) => [element, keyOf(trace, element)]));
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
  yield* eachRow(shrinker, function* (row, trace) {
    const { elements } = row;
    const first = elements.findIndex((element) => isFilled(trace, element));
    if (first < 0) return;
    const end = elements.findLastIndex((element) => isFilled(trace, element)) + 1;
    const leaving = (after: bigint): Edit[] => padded(row, elements.length, elements.slice(first, end + Number(after)));
    yield* new Search(shrinker, BigInt(elements.length - end), leaving).run(2, 1);
  });
}

/** For a row that may hold no blank element, as under a filter: as many as can become copies of its simplest. */
export function* levelRows(shrinker: Shrinker): Task<void> {
  yield* eachRow(shrinker, function* (row, trace) {
    if (!row.elements.every((element) => isFilled(trace, element))) return;
    const simplest = row.elements.reduce((a, b) => (compareElements(trace, b, a) < 0 ? b : a));
    let { elements } = row;
    const keys = elements.map((element) => keyOf(trace, element));
    const key = keyOf(trace, simplest);
    yield* divide(elements.length, function* (from, to) {
      if (keys[from] === key && isUniform(keys, from, to)) return true;
      const levelled = [...elements].fill(simplest, from, to);
      const { verdict } = yield* shrinker.judge([row.to(levelled)]);
      if (verdict === "shrunk") elements = levelled;
      // Copies are invalid where the elements have to differ.
      return verdict === "shrunk" || verdict === "invalid";
    });
  });
}

/** For a row of numbers that have to differ, as in a set: as many as can take the simplest values that are free. */
export function* renumberRows(shrinker: Shrinker): Task<void> {
  yield* eachRow(shrinker, function* ({ span }, trace) {
    const dials = dialsOf(trace).filter(({ node, family }) => family === "number" && contains(span, node));
    let values = dials.map(({ value }) => value);
    if (dials.length <= LONG || new Set(values).size < values.length) return;
    const simplest = dials.map((_, rank) => valueOfRank(dials[0], BigInt(rank)));
    const plain = new Set(simplest);
    yield* divide(dials.length, function* (from, to) {
      if (values.slice(from, to).every((value) => plain.has(value))) return true;
      const taken = new Set(values.toSpliced(from, to - from));
      const free = simplest.filter((value) => !taken.has(value));
      const renumbered = values.map((value, i) => (i >= from && i < to ? free[i - from] : value));
      if (!(yield* shrinker.attempt(dials.map((dial, i) => dial.to(renumbered[i]))))) return false;
      values = renumbered;
      return true;
    });
  });
}

/** For a hash or a checksum of a whole row. Almost no edit keeps such a failure, but one value alone can make it again. */
export function* scanRows(shrinker: Shrinker): Task<void> {
  const { best } = shrinker;
  const [row] = rowsOf(best);
  const dials = row ? turnedDialsOf(best).filter(({ node }) => contains(row.span, node)) : [];
  if (dials.length <= LONG || shrinker.budget.isDeadly || !(yield* isFragile(shrinker, dials))) return;
  const { start } = dials[dials.length - 1].node;
  const last = row.elements.findLast(([first]) => first.start <= start) as Element;
  const { verdict, source } = yield* shrinker.judge(padded(row, Math.max(row.min, 1), [last]));
  if (verdict !== "passed" || !source) return;
  const trace = source.trace();
  const span = trace.spans[best.spans.indexOf(row.span)];
  const dial = span && turnedDialsOf(trace).findLast(({ node }) => contains(span, node));
  for (let distance = 0n; dial && distance <= SCAN && allows(dial, valueAt(dial, distance)); distance++) {
    if (yield* shrinker.attempt([dial.to(valueAt(dial, distance))])) return;
  }
}

/** Whether the least change to a value mostly ends the failure, at three places far apart. */
function* isFragile(shrinker: Shrinker, dials: readonly Dial[]): Task<boolean> {
  let passes = 0;
  for (const quarter of [1, 2, 3]) {
    const dial = dials[Math.floor((quarter * dials.length) / 4)];
    const { verdict } = yield* shrinker.judge([dial.to(valueAt(dial, distanceOf(dial) - 1n))], "probe");
    if (verdict === "passed") passes++;
  }
  return passes >= 2;
}
