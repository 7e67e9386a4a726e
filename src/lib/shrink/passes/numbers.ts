import type { Task } from "../../base/task.js";
import { Alphabet } from "../../choice/alphabet.js";
import type { Edit } from "../../choice/edit.js";
import { hasTooManyValues } from "../budget.js";
import { upTo } from "../lists.js";
import { groupBy } from "../nodes.js";
import {
  abs,
  allows,
  distanceOf,
  isReducible,
  type NumericChoice,
  numericAt,
  numericsOf,
  reducibleOf,
  sideOf,
  valueAt,
  valueOfRank,
} from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { blankParts } from "./blank.js";

const FIRST_SWEEP = 8;

/** Lowers numerics that have one value, keeping them equal. */
export function* lower(shrinker: Shrinker, numerics: readonly NumericChoice[]): Task<boolean> {
  const [numeric] = numerics;
  const to = (value: bigint): Edit[] => numerics.map((each) => each.to(value));
  if (yield* new Search(shrinker, distanceOf(numeric), (distance) => to(valueAt(numeric, distance))).run(3, 2))
    return true;
  // The order is 0, 1, -1, 2, -2, so the other side has simpler values too.
  const mirrored = numeric.value < 0n ? -numeric.value : 1n - numeric.value;
  return mirrored !== numeric.value && allows(numeric, mirrored) && (yield* shrinker.attempt(to(mirrored)));
}

/** For a number, character or branch that only has to pass a threshold. */
export function* lowerEach(shrinker: Shrinker): Task<void> {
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

/** For a value that stands out among thousands, where `lowerEach` would give up before it came to it. */
export function* lowerGreatest(shrinker: Shrinker): Task<void> {
  if (!hasTooManyValues(shrinker.best)) return;
  let greatest: NumericChoice | undefined;
  let [most, next] = [0n, 0n];
  for (const numeric of reducibleOf(shrinker.best)) {
    const distance = distanceOf(numeric);
    if (distance > most) [greatest, most, next] = [numeric, distance, most];
    else if (distance > next) next = distance;
  }
  if (!greatest) return;
  // The values below the next greatest may all be taken.
  const place = (margin: bigint): Edit[] => [greatest.to(valueAt(greatest, next + margin))];
  yield* new Search(shrinker, most - next, place).run(2, 1);
}

/** For values that have to stay equal, such as a key that is stored and then looked up. */
export function* lowerEqual(shrinker: Shrinker): Task<void> {
  const groups = (): NumericChoice[][] =>
    groupBy(reducibleOf(shrinker.best), (numeric) => `${numeric.family} ${numeric.value}`).filter(
      (numerics) => numerics.length > 1 && numerics[0].family !== "branch",
    );
  for (let i = 0, all = groups(); i < all.length; i++) {
    if (!(yield* lower(shrinker, all[i]))) continue;
    const count = all.length;
    all = groups();
    if (all.length < count) i--;
  }
}

/** For values of which only the order matters, or only which are equal: all become 0, 1, 2… in one step. */
export function* renumber(shrinker: Shrinker): Task<void> {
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

/** How many values a scan tries for a case's only number. Several numbers share them. */
const SCAN = 128;
const MIN_SCAN = 12;

/** For failures that are scattered among passing values: multiples, remainders, bit masks, digits, primes. */
export function* lowerAcrossGaps(shrinker: Shrinker): Task<void> {
  const groups = (): NumericChoice[][] => {
    const numerics = reducibleOf(shrinker.best);
    const equal = groupBy(numerics, (numeric) => `${numeric.family} ${numeric.value}`).filter(
      (group) => group.length > 1,
    );
    return [...equal, ...numerics.map((numeric) => [numeric])];
  };
  for (let i = 0, all = groups(); i < all.length; i++) {
    const large = new Set(all.map(([numeric]) => distanceOf(numeric)).filter((distance) => distance > MIN_SCAN));
    if (!(yield* leap(shrinker, all[i], Math.max(MIN_SCAN, Math.floor(SCAN / Math.max(1, large.size) ** 2))))) continue;
    all = groups();
    i--;
  }
}

function* leap(shrinker: Shrinker, numerics: readonly NumericChoice[], reach: number): Task<boolean> {
  const [numeric] = numerics;
  const distance = distanceOf(numeric);
  const to = (value: bigint): Edit[] => (allows(numeric, value) ? numerics.map((each) => each.to(value)) : []);
  const at = (nearer: bigint): Edit[] => to(valueAt(numeric, nearer));
  function* scanUp(limit: number): Task<boolean> {
    for (let n = 1n; n <= limit && n <= distance; n++) {
      if (n < distance && (yield* shrinker.attempt(at(n)))) return true;
      const mirrored = numeric.origin - sideOf(numeric) * n;
      if (n <= MIN_SCAN && abs(mirrored) <= abs(numeric.value) && (yield* shrinker.attempt(to(mirrored)))) return true;
    }
    return false;
  }
  function* stride(step: bigint): Task<boolean> {
    if (step > distance || !(yield* shrinker.attempt(at(distance - step)))) return false;
    yield* new Search(shrinker, distance / step - 1n, (n) => at((distance % step) + n * step), MIN_SCAN).narrow();
    return true;
  }

  if (numeric.family === "branch") return yield* scanUp(SCAN);
  if (distance <= 4n) return yield* scanUp(4);
  function* strideEach(steps: readonly bigint[]): Task<boolean> {
    for (const step of steps) if (yield* stride(step)) return true;
    return false;
  }
  const isNumber = numeric.family === "number";
  const [tens, twos] = [10n, 2n].map((base) => (isNumber ? powers(base, distance) : []));
  const leaps = isNumber ? [distance / 10n, distance / 2n] : landmarks(numeric).filter((rank) => rank < distance);
  const setBits = twos.filter((bit) => (distance & bit) !== 0n).slice(0, MIN_SCAN);
  if ((yield* shrinker.attemptEach(leaps.map(at))) || (yield* strideEach([...tens, ...setBits]))) return true;
  if (yield* isThreshold(shrinker, (further) => at(distance + further))) return yield* scanUp(2);
  if (!isNumber) return yield* scanUp(reach);
  // A step of 9, 90 or 900 passes one from a digit to the next.
  const steps = [...twos, ...upTo(reach).map((n) => BigInt(n + 1)), ...tens.map((ten) => 9n * ten)];
  return (yield* scanUp(Math.max(MIN_SCAN, reach / 4))) || (yield* strideEach(steps));
}

/** If the values just beyond fail too, this is the edge of a range of failures, and scanning below it is a waste. */
function* isThreshold(shrinker: Shrinker, beyond: (further: bigint) => Edit[]): Task<boolean> {
  if (shrinker.budget.isFatal) return false;
  for (const further of [1n, 6n]) {
    if ((yield* shrinker.judge(beyond(further), "probe")).verdict !== "failed") return false;
  }
  return true;
}

/** From the greatest that is within `limit`, downwards, and no more than a 64-bit number has. */
function powers(base: bigint, limit: bigint): bigint[] {
  const all: bigint[] = [];
  for (let power = base; power <= limit; power *= base) all.push(power);
  return all.reverse().slice(0, 64);
}

/** Characters that get escaped, and the first that are Latin-1 letters or marks, or take two, three or four bytes. */
const NOTABLE_CODES = [0x09, 0x0a, 0x22, 0x26, 0x5c, 0x80, 0xa0, 0xc0, 0xdf, 0x100, 0x300, 0x800, 0x10000];

/** The ranks at which a new class of character begins: capitals, digits, punctuation and so on. */
function landmarks({ node }: NumericChoice): bigint[] {
  if (!("domain" in node) || !(node.domain instanceof Alphabet)) return [];
  const alphabet = node.domain;
  const codes = [...alphabet.ranges.slice(0, 12).map(([first]) => first), ...NOTABLE_CODES];
  const ranks = codes.map((code) => alphabet.rankOf(code)).filter((rank) => rank > 0);
  return ranks.sort((a, b) => a - b).map(BigInt);
}
