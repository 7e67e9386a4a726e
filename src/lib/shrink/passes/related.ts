import type { Task } from "../../base/task.js";
import type { Edit } from "../../choice/edit.js";
import { groupsOf, MAX_PAIRS } from "../nodes.js";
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

/** Moves each by one amount, up (1) or down (-1), as far as the first can go towards its origin. */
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

/** Runs of values that are much nearer to each other than to their origin. */
function clustersOf(shrinker: Shrinker): NumericChoice[][] {
  const numerics = reducibleOf(shrinker.best).filter((numeric) => numeric.family !== "branch");
  const clusters: NumericChoice[][] = [];
  for (const family of groupsOf(numerics, (numeric) => numeric.family)) {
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

/**
 * For values whose differences or ratios matter: lowered in turn, each would creep down a step behind the other. Those
 * that lie close go together; or all of a family do, and then any two.
 */
export function* lowerTogether(shrinker: Shrinker, isThorough: boolean): Task<void> {
  if (!isThorough) {
    for (let i = 0, clusters = clustersOf(shrinker); i < clusters.length; i++) {
      if (yield* slideInwards(shrinker, clusters[i])) clusters = clustersOf(shrinker);
    }
    return;
  }
  for (const family of ["number", "char"]) {
    const all = numericsOf(shrinker.best).filter((numeric) => numeric.family === family);
    const reducible = all.filter(isReducible);
    if (reducible.length === 0 || (yield* slideInwards(shrinker, reducible)) || (yield* lowerGroup(shrinker, all)))
      continue;
    if (family === "number") yield* shrinker.attempt(reducible.map((numeric) => numeric.to(-numeric.value)));
  }
  yield* eachPair(shrinker, (a, b) => lowerGroup(shrinker, [a, b]));
}

/** Moves all the way that the first has to go, or else shrinks them in proportion. */
function* lowerGroup(shrinker: Shrinker, group: readonly NumericChoice[]): Task<boolean> {
  if (
    yield* slide(
      shrinker,
      group.map((numeric) => [numeric, -sideOf(group[0])]),
    )
  )
    return true;
  const scaled = group.filter((numeric) => isReducible(numeric) && numeric.value !== 0n);
  if (scaled.length < 2) return false;
  const unit = scaled.map(({ value }) => abs(value)).reduce(least);
  const place = (less: bigint): Edit[] => scaled.map((numeric) => numeric.to((numeric.value * (less + 1n)) / unit));
  return yield* new Search(shrinker, unit - 1n, place).run(1, 1);
}

/** Offers `change` each two numeric choices of a family, of which the first is not yet at its simplest. */
function* eachPair(
  shrinker: Shrinker,
  change: (a: NumericChoice, b: NumericChoice, gap: number) => Task<unknown>,
): Task<void> {
  const all = (): NumericChoice[] => numericsOf(shrinker.best);
  const places = all().flatMap((numeric, i) => (isReducible(numeric) && numeric.family !== "branch" ? [i] : []));
  for (
    let gap = 1;
    places.length > 0 && places[0] + gap < all().length && (gap - 1) * places.length < MAX_PAIRS;
    gap++
  ) {
    for (const i of places) {
      const [a, b] = [all()[i], all()[i + gap]];
      if (!b) break;
      if (a.family === b.family && a.family !== "branch" && isReducible(a)) yield* change(a, b, gap);
    }
  }
}

/** For a number that can be less if a later one is more: to keep a sum, a product, or just a bound. */
export function* redistribute(shrinker: Shrinker): Task<void> {
  yield* eachPair(shrinker, function* (a, b, gap) {
    if (a.family === "number" && (yield* keepSum(shrinker, a, b))) return;
    if (yield* shrinker.attemptEach(tradesOf(a, b))) return;
    const extreme = b.to(sideOf(b) > 0n ? b.max : b.min);
    if (gap === 1 || isReducible(b))
      yield* new Search(shrinker, distanceOf(a), (n) => [a.to(valueAt(a, n)), extreme]).run(0, 1);
  });
}

/** The later number takes what the earlier gives up, overflowing if it must. */
function* keepSum(shrinker: Shrinker, a: NumericChoice, b: NumericChoice): Task<boolean> {
  const total = b.value + a.value - a.origin;
  const wrapped = total - sideOf(a) * (b.max - b.min + 1n);
  if (!allows(b, total) && allows(b, wrapped) && (yield* shrinker.attempt([a.to(a.origin), b.to(wrapped)])))
    return true;
  return yield* slide(shrinker, [
    [a, -sideOf(a)],
    [b, sideOf(a)],
  ]);
}

/** How many of the least values are tried as a divisor. */
const DIVISORS = 1000n;

/** The two the other way round, and other factors of their product. */
function* tradesOf(a: NumericChoice, b: NumericChoice): Generator<Edit[]> {
  if (distanceOf(b) < distanceOf(a) && allows(b, a.value)) yield [a.to(b.value), b.to(a.value)];
  const product = a.family === "number" ? a.value * b.value : 0n;
  for (let n = 0n; product !== 0n && n < least(distanceOf(a), DIVISORS); n++) {
    const factor = valueAt(a, n);
    if (factor !== 0n && product % factor === 0n && allows(b, product / factor))
      yield [a.to(factor), b.to(product / factor)];
  }
  if (a.value < 0n && allows(a, -a.value)) yield [a.to(-a.value), b.to(-b.value)];
}
