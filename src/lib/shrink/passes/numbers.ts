import type { Task } from "../../base/task.js";
import { Alphabet } from "../../choice/alphabet.js";
import { isCrowded } from "../budget.js";
import { upTo } from "../lists.js";
import {
  abs,
  allows,
  type Dial,
  dialAt,
  dialsOf,
  distanceOf,
  isTurned,
  sideOf,
  turnedDialsOf,
  valueAt,
  valueOfRank,
} from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { type Edit, groupBy } from "../tree.js";
import { blankParts } from "./blank.js";

const FIRST_SWEEP = 8;

/** Lowers dials that have one value, keeping them equal. */
export function* lower(shrinker: Shrinker, dials: readonly Dial[]): Task<boolean> {
  const [dial] = dials;
  const to = (value: bigint): Edit[] => dials.map((each) => each.to(value));
  if (yield* new Search(shrinker, distanceOf(dial), (distance) => to(valueAt(dial, distance))).run(3, 2)) return true;
  // The order is 0, 1, -1, 2, -2, so the other side has simpler values too.
  const mirrored = dial.value < 0n ? -dial.value : 1n - dial.value;
  return mirrored !== dial.value && allows(dial, mirrored) && (yield* shrinker.attempt(to(mirrored)));
}

/** For a number, character or branch that only has to pass a threshold. */
export function* lowerEach(shrinker: Shrinker): Task<void> {
  let cleared = 0;
  let nextSweep = FIRST_SWEEP;
  for (let i = 0; i < shrinker.best.leaves.length; i++) {
    const dial = dialAt(shrinker.best.leaves[i]);
    if (!dial || !isTurned(dial) || !(yield* lower(shrinker, [dial]))) continue;
    const after = dialAt(shrinker.best.leaves[i]);
    if (after && isTurned(after) && (after.value < 0n || dial.value < 0n)) yield* lower(shrinker, [after]);
    if (!after || isTurned(after) || ++cleared < nextSweep) continue;
    // Values that keep going to their simplest may be thousands, and can go by halves.
    nextSweep *= 4;
    yield* blankParts(shrinker);
  }
}

/** For a value that stands out among thousands, where `lowerEach` would give up before it came to it. */
export function* lowerGreatest(shrinker: Shrinker): Task<void> {
  if (!isCrowded(shrinker.best)) return;
  let greatest: Dial | undefined;
  let [most, next] = [0n, 0n];
  for (const dial of turnedDialsOf(shrinker.best)) {
    const distance = distanceOf(dial);
    if (distance > most) [greatest, most, next] = [dial, distance, most];
    else if (distance > next) next = distance;
  }
  if (!greatest) return;
  // The values below the next greatest may all be taken.
  const place = (margin: bigint): Edit[] => [greatest.to(valueAt(greatest, next + margin))];
  yield* new Search(shrinker, most - next, place).run(2, 1);
}

/** For values that have to stay equal, such as a key that is stored and then looked up. */
export function* lowerEqual(shrinker: Shrinker): Task<void> {
  const groups = (): Dial[][] =>
    groupBy(turnedDialsOf(shrinker.best), (dial) => `${dial.family} ${dial.value}`).filter(
      (dials) => dials.length > 1 && dials[0].family !== "branch",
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
  if (turnedDialsOf(shrinker.best).length === 0) return;
  for (const family of ["number", "char"]) {
    for (const isSorted of [false, true]) {
      const dials = dialsOf(shrinker.best).filter((dial) => dial.family === family);
      const values = [...new Set(dials.map((dial) => dial.value))];
      if (values.length < 2) continue;
      if (isSorted) values.sort((a, b) => (a < b ? -1 : 1));
      const ranks = new Map(values.map((value, rank) => [value, BigInt(rank)]));
      const edits = dials.map((dial) => {
        const rank = ranks.get(dial.value) ?? 0n;
        return dial.to(isSorted ? dial.origin + rank : valueOfRank(dial, rank));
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
  const groups = (): Dial[][] => {
    const dials = turnedDialsOf(shrinker.best);
    const equal = groupBy(dials, (dial) => `${dial.family} ${dial.value}`).filter((group) => group.length > 1);
    return [...equal, ...dials.map((dial) => [dial])];
  };
  for (let i = 0, all = groups(); i < all.length; i++) {
    const large = new Set(all.map(([dial]) => distanceOf(dial)).filter((distance) => distance > MIN_SCAN));
    if (!(yield* leap(shrinker, all[i], Math.max(MIN_SCAN, Math.floor(SCAN / Math.max(1, large.size) ** 2))))) continue;
    all = groups();
    i--;
  }
}

function* leap(shrinker: Shrinker, dials: readonly Dial[], reach: number): Task<boolean> {
  const [dial] = dials;
  const distance = distanceOf(dial);
  const to = (value: bigint): Edit[] => (allows(dial, value) ? dials.map((each) => each.to(value)) : []);
  const at = (nearer: bigint): Edit[] => to(valueAt(dial, nearer));
  function* scanUp(limit: number): Task<boolean> {
    for (let n = 1n; n <= limit && n <= distance; n++) {
      if (n < distance && (yield* shrinker.attempt(at(n)))) return true;
      const mirrored = dial.origin - sideOf(dial) * n;
      if (n <= MIN_SCAN && abs(mirrored) <= abs(dial.value) && (yield* shrinker.attempt(to(mirrored)))) return true;
    }
    return false;
  }
  function* stride(step: bigint): Task<boolean> {
    if (step > distance || !(yield* shrinker.attempt(at(distance - step)))) return false;
    yield* new Search(shrinker, distance / step - 1n, (n) => at((distance % step) + n * step), MIN_SCAN).narrow();
    return true;
  }

  if (dial.family === "branch") return yield* scanUp(SCAN);
  if (distance <= 4n) return yield* scanUp(4);
  function* strideEach(steps: readonly bigint[]): Task<boolean> {
    for (const step of steps) if (yield* stride(step)) return true;
    return false;
  }
  const isNumber = dial.family === "number";
  const [tens, twos] = [10n, 2n].map((base) => (isNumber ? powers(base, distance) : []));
  const leaps = isNumber ? [distance / 10n, distance / 2n] : landmarks(dial).filter((rank) => rank < distance);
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
  if (shrinker.budget.isDeadly) return false;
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
function landmarks({ node }: Dial): bigint[] {
  if (!("domain" in node) || !(node.domain instanceof Alphabet)) return [];
  const alphabet = node.domain;
  const codes = [...alphabet.ranges.slice(0, 12).map(([first]) => first), ...NOTABLE_CODES];
  const ranks = codes.map((code) => alphabet.rankOf(code)).filter((rank) => rank > 0);
  return ranks.sort((a, b) => a - b).map(BigInt);
}
