import type { IntegerRange } from "../choice/domain.js";
import { EdgeCases, type Interval } from "./edge-cases.js";

// Where integers break programs.

export const POWERS_OF_TWO = Array.from({ length: 65 }, (_, exponent) => Number(1n << BigInt(exponent)));
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Where bytes, words, single and double floats run out, and binary prefixes begin. */
export const WORD_LIMITS = [7, 8, 10, 15, 16, 20, 24, 31, 32, 53].map((exponent) => POWERS_OF_TWO[exponent]);
/** The radices of clocks, calendars and angles, and the numbers that people choose for limits. */
const ROUND = [
  ...[12, 24, 60, 90, 180, 360, 365, 1440, 3600, 60_000, 86_400, 3_600_000, 86_400_000],
  ...[1, 10, 100].flatMap((scale) => [20, 25, 30, 40, 50, 75].map((number) => number * scale)),
  ...[120, 150, 600, 800, 1500, 20_000, 30_000, 50_000, 500_000],
];

/** A point of a range, as a sum of these parts of its origin and its ends. */
type Anchor = readonly [ofOrigin: number, ofMin: number, ofMax: number];
const [ZERO, ORIGIN, MIN, MAX, MIDDLE]: Anchor[] = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0, 0.5, 0.5],
];
/** What adds to the width of an interval: these parts of the `size` setting and of the size of the range. */
type Growth = readonly [ofSize: number, ofRange: number];
const [FIXED, BY_SIZE, BY_RANGE]: Growth[] = [
  [0, 0],
  [1, 0],
  [0, 1],
];

/** The integers `anchor + sign * (offset + n)`, for each n below `width` and what `growth` adds to that. */
function interval(anchor: Anchor, sign: number, offset: number, width = 1, growth = FIXED): Interval {
  return [anchor[0], anchor[1], anchor[2], sign * offset, sign * width, sign * growth[0], growth[1]];
}

const UNIFORM = [interval(MIN, 1, 0, 0, BY_RANGE)];
/** One strategy holds them all, so that a case that favours it tries them against each other. */
const EXTREME = [
  ...[interval(MIN, 1, 0), interval(MAX, 1, 0), interval(ORIGIN, 1, 0)].flatMap((each) => [each, each, each]),
  ...[interval(ORIGIN, 1, 1), interval(ORIGIN, -1, 1)].flatMap((each) => [each, each]),
  ...[interval(MIN, 1, 1, 2), interval(MAX, -1, 1, 2), interval(MIDDLE, 1, -1, 3)],
];

/** The narrower a range, the fewer landmarks it has and the sooner plain values cover it. */
function buildEdgeCases(breadth: number, bits: number, signs: readonly number[]): EdgeCases {
  const reach = POWERS_OF_TWO[bits];
  const signed = (make: (sign: number) => Interval[]): Interval[] =>
    signs.flatMap((sign) => make(sign).flatMap((each) => (sign > 0 && signs.length > 1 ? [each, each] : [each])));
  const reached = (landmarks: readonly number[]): number[] => landmarks.filter((landmark) => landmark <= reach);
  const around = (landmarks: readonly number[]): Interval[] =>
    signed((sign) => reached(landmarks).map((landmark) => interval(ZERO, sign, landmark - 1, 3)));
  const tiny = signed((sign) => [interval(ORIGIN, sign, 1, 5)]);
  if (breadth === 0) return new EdgeCases([78, UNIFORM], [9, tiny], [13, EXTREME]);

  const small = [interval(ORIGIN, signs[0], 0, 2, BY_SIZE)];
  const smallOfAnySign = [...signs, ...signs.slice(1)].map((sign) => interval(ORIGIN, sign, 0, 2, BY_SIZE));
  // Each number of digits is as likely as the next, but those that people count in come twice.
  const floors = POWERS_OF_TWO.slice(6, bits).flatMap((floor) => (floor < 2 ** 17 ? [floor, floor] : [floor]));
  const magnitudes = signed((sign) => floors.map((floor) => interval(ORIGIN, sign, floor, floor)));
  const twos = around(POWERS_OF_TWO.slice(7, bits + 1));
  const words = signs.flatMap((sign) => reached(WORD_LIMITS).map((limit) => interval(ZERO, sign, limit - 1, 2)));
  const tens = around(POWERS_OF_TEN.slice(2));
  const round = reached(ROUND).map((number) => interval(ZERO, signs[0], number));
  const strategies = [UNIFORM, magnitudes, small, smallOfAnySign, tiny, EXTREME, twos, words, tens, round];
  const shares = breadth === 1 ? [53, 8, 13, 3, 3, 6, 6, 2, 2, 4] : [25, 14, 13, 7, 3, 8, 15, 5, 5, 5];
  return new EdgeCases(...strategies.map((intervals, i): [number, Interval[]] => [shares[i], intervals]));
}

const SIGNS = [[1], [-1], [1, -1]];
const tables: (EdgeCases | undefined)[] = new Array(3 * 3 * 64).fill(undefined);

/** Ranges of about the same size, reach and signs share their edge cases, which are built when first needed. */
function sharedEdgeCases({ min, max, size }: IntegerRange): EdgeCases {
  const breadth = size <= 256 ? 0 : size <= 2 ** 17 ? 1 : 2;
  const sides = min >= 0 ? 0 : max <= 0 ? 1 : 2;
  const reach = max > -min ? max : -min;
  const bits = breadth === 0 ? 0 : reach < 2 ** 32 ? 32 - Math.clz32(reach) : 64 - Math.clz32(reach / 2 ** 32);
  const key = 9 * bits + 3 * breadth + sides;
  tables[key] ??= buildEdgeCases(breadth, bits, SIGNS[sides]);
  return tables[key];
}

export function edgeCasesOf(range: IntegerRange): EdgeCases {
  range.memo ??= sharedEdgeCases(range);
  return range.memo as EdgeCases;
}

/** Where the interval at `row` begins in a range. It may lie outside. */
export function intervalStart({ table }: EdgeCases, row: number, { origin, min, max }: IntegerRange): number {
  return Math.floor(table[row] * origin + table[row + 1] * min + table[row + 2] * max) + table[row + 3];
}

/** Negative for an interval that runs downwards. */
export function intervalWidth({ table }: EdgeCases, row: number, range: IntegerRange, size: number): number {
  return table[row + 4] + table[row + 5] * size + table[row + 6] * range.size;
}
