import type { Task } from "../../base/task.js";
import type { Edit } from "../../choice/edit.js";
import type { Recording } from "../../choice/recording.js";
import { groupBy, MAX_PAIRS, pairsBelow } from "../nodes.js";
import {
  abs,
  allows,
  distanceOf,
  isReducible,
  least,
  type NumericChoice,
  numericsOf,
  reducibleOf,
  sideOf,
  valueAt,
} from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";

/** Moves each numeric by one amount, up (1) or down (-1), as far as the first can go towards its origin. */
function* slide(shrinker: Shrinker, moves: readonly (readonly [NumericChoice, bigint])[]): Task<boolean> {
  let room = distanceOf(moves[0][0]);
  for (const [numeric, way] of moves)
    room = least(room, way > 0n ? numeric.max - numeric.value : numeric.value - numeric.min);
  const place = (left: bigint): Edit[] =>
    moves.map(([numeric, way]) => numeric.to(numeric.value + way * (room - left)));
  return yield* new Search(shrinker, room, place).run(1, room > 8n ? 2 : 1);
}

function* slideInwards(shrinker: Shrinker, numerics: readonly NumericChoice[]): Task<boolean> {
  const nearestFirst = numerics.toSorted((a, b) => Number(distanceOf(a) - distanceOf(b)));
  return (
    numerics.length > 1 &&
    (yield* slide(
      shrinker,
      nearestFirst.map((numeric) => [numeric, -sideOf(numeric)]),
    ))
  );
}

/** Runs of numerics that are much nearer to each other than to their origin. */
function clustersOf(shrinker: Shrinker): NumericChoice[][] {
  const numerics = reducibleOf(shrinker.best).filter((numeric) => numeric.family !== "branch");
  const clusters: NumericChoice[][] = [];
  for (const family of groupBy(numerics, (numeric) => numeric.family)) {
    let previous: NumericChoice | undefined;
    for (const numeric of family.sort((a, b) => Number(abs(a.value) - abs(b.value)))) {
      const isNear = previous && (abs(numeric.value) - abs(previous.value)) * 8n < distanceOf(previous);
      if (isNear) clusters[clusters.length - 1].push(numeric);
      else clusters.push([numeric]);
      previous = numeric;
    }
  }
  return clusters.filter((cluster) => cluster.some((numeric) => numeric.value !== cluster[0].value));
}

/** For values that have to stay close: lowered in turn, each would creep down a step behind the other. */
export function* lowerNear(shrinker: Shrinker): Task<void> {
  for (let i = 0, clusters = clustersOf(shrinker); i < clusters.length; i++) {
    if (yield* slideInwards(shrinker, clusters[i])) clusters = clustersOf(shrinker);
  }
}

/** For several values whose differences or ratios matter, such as a run of consecutive numbers. */
export function* lowerAll(shrinker: Shrinker): Task<void> {
  for (const family of ["number", "char"]) {
    const all = (): NumericChoice[] => numericsOf(shrinker.best).filter((numeric) => numeric.family === family);
    const reducible = (): NumericChoice[] => all().filter(isReducible);
    if (reducible().length === 0) continue;
    yield* slideInwards(shrinker, reducible());
    yield* scale(shrinker, reducible());
    const [first] = reducible();
    if (first?.node === all()[0]?.node && first)
      yield* slide(
        shrinker,
        all().map((numeric) => [numeric, -sideOf(first)]),
      );
    if (family === "number") yield* shrinker.attempt(reducible().map((numeric) => numeric.to(-numeric.value)));
  }
}

/** Shrinks values in proportion. */
function* scale(shrinker: Shrinker, numerics: readonly NumericChoice[]): Task<boolean> {
  if (numerics.length < 2 || numerics.some((numeric) => numeric.value === 0n)) return false;
  const unit = numerics.map((numeric) => abs(numeric.value)).reduce(least);
  const place = (less: bigint): Edit[] => numerics.map((numeric) => numeric.to((numeric.value * (less + 1n)) / unit));
  return yield* new Search(shrinker, unit - 1n, place).run(1, 1);
}

/** Offers `change` each two numerics of a family, of which the first is not yet at its simplest. */
function* eachPair(
  shrinker: Shrinker,
  change: (a: NumericChoice, b: NumericChoice, gap: number) => Task<unknown>,
): Task<void> {
  const numerics = (): NumericChoice[] => numericsOf(shrinker.best);
  const places = numerics().flatMap((numeric, i) => (isReducible(numeric) && numeric.family !== "branch" ? [i] : []));
  for (
    let gap = 1;
    places.length > 0 && places[0] + gap < numerics().length && (gap - 1) * places.length < MAX_PAIRS;
    gap++
  ) {
    for (const i of places) {
      const [a, b] = [numerics()[i], numerics()[i + gap]];
      if (!b) break;
      if (a.family === b.family && a.family !== "branch" && isReducible(a)) yield* change(a, b, gap);
    }
  }
}

/** For a sum that has to be reached: the later number takes what the earlier gives up, overflowing if it must. */
export function* moveAmounts(shrinker: Shrinker): Task<void> {
  yield* eachPair(shrinker, function* (a, b) {
    if (a.family !== "number") return;
    const total = b.value + a.value - a.origin;
    const wrapped = total - sideOf(a) * (b.max - b.min + 1n);
    const overflows = !allows(b, total) && allows(b, wrapped);
    if (overflows && (yield* shrinker.attempt([a.to(a.origin), b.to(wrapped)]))) return;
    yield* slide(shrinker, [
      [a, -sideOf(a)],
      [b, sideOf(a)],
    ]);
  });
}

/** For two values that would be simpler the other way round, wherever they are. */
export function* swapValues(shrinker: Shrinker): Task<void> {
  yield* eachPair(shrinker, function* (a, b) {
    if (distanceOf(b) < distanceOf(a) && allows(b, a.value)) yield* shrinker.attempt([a.to(b.value), b.to(a.value)]);
  });
}

/** For two values, among others, whose difference or ratio matters. */
export function* lowerPairs(shrinker: Shrinker): Task<void> {
  yield* eachPair(shrinker, function* (a, b) {
    const way = -sideOf(a);
    if (
      yield* slide(shrinker, [
        [a, way],
        [b, way],
      ])
    )
      return;
    if (a.family === "number" && isReducible(b)) yield* scale(shrinker, [a, b]);
  });
}

/** How many of the least values are tried as a divisor. */
const DIVISORS = 1000n;

/** For a product, or any other bargain in which one number can be less if a later one is much more. */
export function* tradeOff(shrinker: Shrinker): Task<void> {
  yield* eachPair(shrinker, function* (a, b, gap) {
    if (gap > 1 && !isReducible(b)) return;
    const product = a.family === "number" ? a.value * b.value : 0n;
    for (let n = 0n; product !== 0n && n < least(distanceOf(a), DIVISORS); n++) {
      const factor = valueAt(a, n);
      if (factor === 0n || product % factor !== 0n || !allows(b, product / factor)) continue;
      if (yield* shrinker.attempt([a.to(factor), b.to(product / factor)])) return;
    }
    if (a.value < 0n && allows(a, -a.value) && (yield* shrinker.attempt([a.to(-a.value), b.to(-b.value)]))) return;
    const extreme = b.to(sideOf(b) > 0n ? b.max : b.min);
    yield* new Search(shrinker, distanceOf(a), (n) => [a.to(valueAt(a, n)), extreme]).run(0, 1);
  });
}

/** For values that only name things, such as the nodes of a graph: two names change places everywhere. */
export function* exchangeValues(shrinker: Shrinker): Task<void> {
  while (yield* shrinker.attemptEach(exchangesIn(shrinker.best)));
}

function* exchangesIn(recording: Recording): Generator<Edit[]> {
  const numerics = numericsOf(recording).filter(
    (numeric) => numeric.family !== "branch" || numeric.node.parent?.traits.isIndex,
  );
  for (const family of groupBy(numerics, (numeric) => numeric.family)) {
    const names = groupBy(family, (numeric) => numeric.value);
    for (const [i, j] of pairsBelow(names.length)) {
      const [[a], [b]] = [names[i], names[j]];
      if (abs(a.value) < abs(b.value) || (a.value === -b.value && a.value > 0n)) continue;
      yield [...names[i].map((numeric) => numeric.to(b.value)), ...names[j].map((numeric) => numeric.to(a.value))];
    }
  }
}
