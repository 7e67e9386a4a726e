import type { Task } from "../../base/task.js";
import type { Trace } from "../../choice/trace.js";
import {
  abs,
  allows,
  type Dial,
  dialsOf,
  distanceOf,
  isTurned,
  least,
  sideOf,
  turnedDialsOf,
  valueAt,
} from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { type Edit, groupBy, MAX_PAIRS, pairsBelow } from "../tree.js";

/** Moves each dial by one amount, up (1) or down (-1), as far as the first can go towards its origin. */
function* slide(shrinker: Shrinker, moves: readonly (readonly [Dial, bigint])[]): Task<boolean> {
  let room = distanceOf(moves[0][0]);
  for (const [dial, way] of moves) room = least(room, way > 0n ? dial.max - dial.value : dial.value - dial.min);
  const place = (left: bigint): Edit[] => moves.map(([dial, way]) => dial.to(dial.value + way * (room - left)));
  return yield* new Search(shrinker, room, place).run(1, room > 8n ? 2 : 1);
}

function* slideInwards(shrinker: Shrinker, dials: readonly Dial[]): Task<boolean> {
  const nearestFirst = dials.toSorted((a, b) => Number(distanceOf(a) - distanceOf(b)));
  return (
    dials.length > 1 &&
    (yield* slide(
      shrinker,
      nearestFirst.map((dial) => [dial, -sideOf(dial)]),
    ))
  );
}

/** Runs of dials that are much nearer to each other than to their origin. */
function clustersOf(shrinker: Shrinker): Dial[][] {
  const dials = turnedDialsOf(shrinker.best).filter((dial) => dial.family !== "branch");
  const clusters: Dial[][] = [];
  for (const family of groupBy(dials, (dial) => dial.family)) {
    let previous: Dial | undefined;
    for (const dial of family.sort((a, b) => Number(abs(a.value) - abs(b.value)))) {
      const isNear = previous && (abs(dial.value) - abs(previous.value)) * 8n < distanceOf(previous);
      if (isNear) clusters[clusters.length - 1].push(dial);
      else clusters.push([dial]);
      previous = dial;
    }
  }
  return clusters.filter((cluster) => cluster.some((dial) => dial.value !== cluster[0].value));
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
    const all = (): Dial[] => dialsOf(shrinker.best).filter((dial) => dial.family === family);
    const turned = (): Dial[] => all().filter(isTurned);
    if (turned().length === 0) continue;
    yield* slideInwards(shrinker, turned());
    yield* scale(shrinker, turned());
    const [first] = turned();
    if (first?.node === all()[0]?.node && first)
      yield* slide(
        shrinker,
        all().map((dial) => [dial, -sideOf(first)]),
      );
    if (family === "number") yield* shrinker.attempt(turned().map((dial) => dial.to(-dial.value)));
  }
}

/** Shrinks values in proportion. */
function* scale(shrinker: Shrinker, dials: readonly Dial[]): Task<boolean> {
  if (dials.length < 2 || dials.some((dial) => dial.value === 0n)) return false;
  const unit = dials.map((dial) => abs(dial.value)).reduce(least);
  const place = (less: bigint): Edit[] => dials.map((dial) => dial.to((dial.value * (less + 1n)) / unit));
  return yield* new Search(shrinker, unit - 1n, place).run(1, 1);
}

/** Offers `change` each two dials of a family, of which the first is not yet at its simplest. */
function* eachPair(shrinker: Shrinker, change: (a: Dial, b: Dial, gap: number) => Task<unknown>): Task<void> {
  const dials = (): Dial[] => dialsOf(shrinker.best);
  const places = dials().flatMap((dial, i) => (isTurned(dial) && dial.family !== "branch" ? [i] : []));
  for (
    let gap = 1;
    places.length > 0 && places[0] + gap < dials().length && (gap - 1) * places.length < MAX_PAIRS;
    gap++
  ) {
    for (const i of places) {
      const [a, b] = [dials()[i], dials()[i + gap]];
      if (!b) break;
      if (a.family === b.family && a.family !== "branch" && isTurned(a)) yield* change(a, b, gap);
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
    if (a.family === "number" && isTurned(b)) yield* scale(shrinker, [a, b]);
  });
}

/** How many of the least values are tried as a divisor. */
const DIVISORS = 1000n;

/** For a product, or any other bargain in which one number can be less if a later one is much more. */
export function* tradeOff(shrinker: Shrinker): Task<void> {
  yield* eachPair(shrinker, function* (a, b, gap) {
    if (gap > 1 && !isTurned(b)) return;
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

function* exchangesIn(trace: Trace): Generator<Edit[]> {
  const dials = dialsOf(trace).filter((dial) => dial.family !== "branch" || dial.node.parent?.kind === "pick");
  for (const family of groupBy(dials, (dial) => dial.family)) {
    const names = groupBy(family, (dial) => dial.value);
    for (const [i, j] of pairsBelow(names.length)) {
      const [[a], [b]] = [names[i], names[j]];
      if (abs(a.value) < abs(b.value) || (a.value === -b.value && a.value > 0n)) continue;
      yield [...names[i].map((dial) => dial.to(b.value)), ...names[j].map((dial) => dial.to(a.value))];
    }
  }
}
