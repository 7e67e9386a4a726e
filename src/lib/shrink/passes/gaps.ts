import type { Task } from "../../base/task.js";
import { Alphabet } from "../../choice/alphabet.js";
import type { Edit } from "../../choice/edit.js";
import { upTo } from "../lists.js";
import {
  abs,
  allows,
  distanceOf,
  equalGroupsOf,
  type NumericChoice,
  reducibleOf,
  sideOf,
  valueAt,
} from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";

/** How many values a scan tries for a case's only number. Several numbers share them. */
const SCAN = 128;
const MIN_SCAN = 12;

/** For failures that are scattered among passing values: multiples, remainders, bit masks, digits, primes. */
export function* lowerAcrossGaps(shrinker: Shrinker): Task<void> {
  const groups = (): NumericChoice[][] => [
    ...equalGroupsOf(shrinker.best),
    ...reducibleOf(shrinker.best).map((numeric) => [numeric]),
  ];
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
