import type { Task } from "../../base/task.js";
import type { Edit } from "../../choice/edit.js";
import type { Recording } from "../../choice/recording.js";
import { groupsOf, pairsBelow } from "../nodes.js";
import {
  abs,
  allows,
  distanceOf,
  equalGroupsOf,
  isReducible,
  type NumericChoice,
  numericAt,
  numericsOf,
  reducibleOf,
  valueAt,
  valueOfRank,
} from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { blankParts } from "./blank.js";

const FIRST_SWEEP = 8;

/** Lowers choices that have one value, keeping them equal. */
function* lower(shrinker: Shrinker, numerics: readonly NumericChoice[]): Task<boolean> {
  const [numeric] = numerics;
  const to = (value: bigint): Edit[] => numerics.map((each) => each.to(value));
  if (yield* new Search(shrinker, distanceOf(numeric), (distance) => to(valueAt(numeric, distance))).run(3, 2))
    return true;
  // The order is 0, 1, -1, 2, -2, so the other side has simpler values too.
  const mirrored = numeric.value < 0n ? -numeric.value : 1n - numeric.value;
  return mirrored !== numeric.value && allows(numeric, mirrored) && (yield* shrinker.attempt(to(mirrored)));
}

/**
 * For numbers, characters and branches that only have to pass a threshold. Equal values go down together first, as a key
 * that is stored and then looked up has to.
 */
export function* lowerValues(shrinker: Shrinker): Task<void> {
  yield* lowerEqual(shrinker);
  yield* lowerEach(shrinker);
}

function* lowerEach(shrinker: Shrinker): Task<void> {
  let cleared = 0;
  let nextSweep = FIRST_SWEEP;
  for (let i = 0; i < shrinker.best.choices.length; i++) {
    const numeric = numericAt(shrinker.best.choices[i]);
    if (!numeric || !isReducible(numeric) || !(yield* lower(shrinker, [numeric]))) continue;
    const after = numericAt(shrinker.best.choices[i]);
    if (after && isReducible(after) && (after.value < 0n || numeric.value < 0n)) yield* lower(shrinker, [after]);
    if (!after || isReducible(after) || ++cleared < nextSweep) continue;
    // Values that keep going to their simplest may be thousands, and can go by halves.
    nextSweep *= 4;
    yield* blankParts(shrinker);
  }
}

function* lowerEqual(shrinker: Shrinker): Task<void> {
  const groups = (): NumericChoice[][] => equalGroupsOf(shrinker.best).filter(([{ family }]) => family !== "branch");
  for (let i = 0, all = groups(); i < all.length; i++) {
    if (!(yield* lower(shrinker, all[i]))) continue;
    const count = all.length;
    all = groups();
    if (all.length < count) i--;
  }
}

/**
 * For values of which only the order matters, or only which are equal, such as the nodes of a graph. All become 0, 1, 2…
 * in one step; or two change places everywhere.
 */
export function* renumber(shrinker: Shrinker, isThorough: boolean): Task<void> {
  while (isThorough && (yield* shrinker.attemptEach(exchangesIn(shrinker.best))));
  if (reducibleOf(shrinker.best).length === 0) return;
  for (const family of ["number", "char"]) {
    for (const isSorted of [false, true]) {
      const numerics = numericsOf(shrinker.best).filter((numeric) => numeric.family === family);
      const values = [...new Set(numerics.map((numeric) => numeric.value))];
      if (values.length < 2) continue;
      if (isSorted) values.sort((a, b) => (a < b ? -1 : 1));
      const ranks = new Map(values.map((value, rank) => [value, BigInt(rank)]));
      const edits = numerics.map((numeric) => {
        const rank = ranks.get(numeric.value) ?? 0n;
        return numeric.to(isSorted ? numeric.origin + rank : valueOfRank(numeric, rank));
      });
      if (yield* shrinker.attempt(edits)) break;
    }
  }
}

function* exchangesIn(recording: Recording): Generator<Edit[]> {
  const numerics = numericsOf(recording).filter(
    (numeric) => numeric.family !== "branch" || numeric.node.parent?.traits.isIndex,
  );
  for (const family of groupsOf(numerics, (numeric) => numeric.family)) {
    const names = groupsOf(family, (numeric) => numeric.value);
    for (const [i, j] of pairsBelow(names.length)) {
      const [[a], [b]] = [names[i], names[j]];
      if (abs(a.value) < abs(b.value) || (a.value === -b.value && a.value > 0n)) continue;
      yield [...names[i].map((numeric) => numeric.to(b.value)), ...names[j].map((numeric) => numeric.to(a.value))];
    }
  }
}
