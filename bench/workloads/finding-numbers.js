// Further planted bugs in code that handles numbers and dates, each a mistake that real programs make.
import { SKIP } from "../support/kits.js";

/** A bug that some values of the named generators bring out. */
const bug = (types, body) => ({ gens: (k) => types.split(" ").map((type) => k[type]()), body });
const ranged = (min, max, body) => ({ gens: (k) => [k.int(min, max)], body });
const finite =
  (body) =>
  (...xs) =>
    xs.every(Number.isFinite) ? body(...xs) : SKIP;

const DAY = 86_400_000;
const isModern = (d) => d.getUTCFullYear() >= 1900 && d.getUTCFullYear() <= 2200;
const modern =
  (body) =>
  (...dates) =>
    !dates.every(isModern) || body(...dates);
const daysInFebruary = (year) => new Date(Date.UTC(year, 2, 0)).getUTCDate();
const edited = (date, edit) => {
  const copy = new Date(date);
  edit(copy);
  return copy;
};

export const integers = {
  absOfLeastInt32: bug("int", (n) => (Math.abs(n) | 0) >= 0),
  divisionOverflows: bug("int int", (a, b) => b === 0 || ((a / b) | 0) === Math.trunc(a / b) + 0),
  midpointOverflows: bug("int int", (a, b) => a < 0 || b < a || (a + b) >> 1 >= a),
  varintLengthOffByOne: bug("int", (n) => n !== 2 ** 21),
  byteSentinel: bug("int", (n) => n !== 255),
  leastInt16: bug("int", (n) => n !== -32768),
  digitCountByLogarithm: bug("int", (n) => n < 2 || Math.ceil(Math.log10(n)) === String(n).length),
  kiloRoundsUpToFourDigits: bug("int", (n) => n < 1e3 || n >= 1e6 || Math.round(n / 1e3) < 1e3),
  wholeHourPrintsSixtyMinutes: bug("int", (seconds) => seconds !== 3600),
  ordinalOfTheTeens: bug("int", (n) => !(n > 100 && n % 100 >= 11 && n % 100 <= 13)),
  secondArgumentAtPageSize: bug("int int", (_, n) => n !== 1024),
  oppositesCancel: bug("int int", (a, b) => Math.abs(a) < 1000 || a + b !== 0),
  adjacentIntervals: bug("int int int int", (a, b, c, d) => !(a < b && c < d && b + 1 === c && b > 1000)),
  threeEqualSides: bug("int int int", (a, b, c) => !(a > 100 && a === b && b === c)),
  flatTriangle: bug("int int int", (a, b, c) => !(a > 100 && b > 100 && a !== b && a + b === c)),
  sameLowBits: bug("int int", (a, b) => a === b || Math.abs(a) < 2 || (a & 0xffff) !== (b & 0xffff)),
  bandOfThousands: bug("int", (n) => n < 3000 || n > 3500),
  bandOfBillions: bug("int", (n) => n < 1.3e9 || n > 1.4e9),
  oneResidue: bug("int", (n) => n < 1000 || n % 97 !== 41),
  midRangeBand: ranged(0, 100_000, (n) => n < 61_300 || n > 61_700),
  oneStatusCode: ranged(100, 599, (code) => code !== 418),
  lastPort: ranged(0, 65_535, (port) => port !== 65_535),
  safeIntegerTruncated: ranged(0, Number.MAX_SAFE_INTEGER, (n) => n === 0 || n >>> 0 !== 0 || n > 2 ** 32),
  bigintAtInt64Limit: bug("bigint", (n) => n !== 2n ** 63n),
  bigintThroughDouble: bug("bigint", (n) => n < 0n || n > 2n ** 54n || BigInt(Number(n)) === n),
  bigintOpposites: bug("bigint bigint", (a, b) => a < 1000n || a + b !== 0n),
  bigintNeighbours: bug("bigint bigint", (a, b) => a < 2n ** 64n || (a - b) ** 2n !== 1n),
  bigintWholeToken: bug("bigint", (n) => n !== 10n ** 18n),
};

export const floats = {
  nanIsNotItself: bug("float", (x) => [x].indexOf(x) === 0),
  infinityMinusInfinity: bug("float float", (a, b) => Number.isNaN(a) || Number.isNaN(b) || !Number.isNaN(a + b)),
  centsTruncated: bug("float", (x) => !(x > 0 && x < 1e4 && +x.toFixed(2) === x) || Math.floor(x * 100) / 100 === x),
  negativeTie: bug(
    "float",
    finite((x) => Math.round(-x) === -Math.round(x)),
  ),
  roundByAddingHalf: bug("float", (x) => !(Math.abs(x) < 1e9) || Math.floor(x + 0.5) === Math.round(x)),
  parseIntOfTinyNumber: bug("float", (x) => !(x > 0 && x < 1) || Number.parseInt(String(x), 10) === 0),
  halfOfSubnormal: bug(
    "float",
    finite((x) => (x / 2) * 2 === x),
  ),
  meanOverflows: bug(
    "float float",
    finite((a, b) => Number.isFinite((a + b) / 2)),
  ),
  equalWithinTolerance: bug(
    "float float",
    finite((a, b) => a === b || Math.abs(a) < 1 || Math.abs(a / b - 1) > 1e-9),
  ),
  emptyInterval: bug(
    "float float",
    finite((a, b) => Number.isInteger(a) || a !== b),
  ),
  bodyTemperature: bug("float", (x) => !(x > 36 && x < 42 && !Number.isInteger(x))),
  lastBucket: { gens: (k) => [k.float(0, 1)], body: (x) => Math.floor(x * 10) < 10 },
  narrowProbability: { gens: (k) => [k.float(0, 1)], body: (x) => x < 0.613 || x > 0.617 },
  negativeVariance: {
    gens: (k) => [k.array(k.float(-1e6, 1e6), { min: 3 })],
    body: (xs) => {
      const mean = (values) => values.reduce((a, b) => a + b) / values.length;
      return !(mean(xs.map((x) => x * x)) - mean(xs) ** 2 < 0);
    },
  },
};

export const dates = {
  nextMonthSkipsOne: bug(
    "date",
    modern((d) => {
      return edited(d, (next) => next.setUTCMonth(d.getUTCMonth() + 1)).getUTCMonth() === (d.getUTCMonth() + 1) % 12;
    }),
  ),
  day366: bug(
    "date",
    modern((d) => (d - Date.UTC(d.getUTCFullYear(), 0, 1)) / DAY < 365),
  ),
  centuryIsNotLeap: bug(
    "date",
    modern((d) => daysInFebruary(d.getUTCFullYear()) === (d.getUTCFullYear() % 4 ? 28 : 29)),
  ),
  twoDigitYear: bug("date", (d) => !(d.getUTCFullYear() >= 0 && d.getUTCFullYear() < 100)),
  weekOfLastYear: bug(
    "date",
    modern((d) => !(d.getUTCMonth() === 0 && d.getUTCDate() === 1 && d.getUTCDay() === 0)),
  ),
  epochIsFalsy: bug("date", (d) => Boolean(d.getTime())),
  lastMillisecondOfDay: bug(
    "date",
    modern((d) => d.getTime() % DAY !== DAY - 1),
  ),
  noonPrintsAsZero: bug(
    "date",
    modern((d) => d.getUTCHours() !== 12 || d.getUTCMinutes() !== 0),
  ),
  secondsPastInt32: bug(
    "date",
    modern((d) => d < 0 || ((d / 1000) | 0) >= 0),
  ),
  fridayThe13th: bug(
    "date",
    modern((d) => d.getUTCDate() !== 13 || d.getUTCDay() !== 5),
  ),
  sameDayDifferentTime: bug(
    "date date",
    modern((a, b) => Math.abs(a - b) < 2 || Math.floor(a / DAY) !== Math.floor(b / DAY)),
  ),
  exactlyOneDayApart: bug(
    "date date",
    modern((a, b) => b - a !== DAY),
  ),
};
