import type { Dice } from "../dice.js";
import type { Bias } from "../domain.js";
import { Mix, type Tactic } from "./mix.js";

// Fake timers replace the global.
const RealDate = Date;
const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
/** The calendar repeats after 400 years. */
const CYCLE = 146_097 * DAY;

/** The times that programs meet. They are fixed, because a seed must give the same cases next year. */
const [FIRST_YEAR, LAST_YEAR] = [1970, 2040];
/** Where the number of digits, the leap rule, the calendar or an epoch changes. */
const ODD_YEARS = [
  -1, 0, 1, 99, 100, 999, 1000, 1582, 1600, 1899, 1900, 1969, 1999, 2000, 2038, 2100, 2400, 9999, 10000,
];
/** The epoch, and where seconds overflow 32 bits or gain a digit, and nanoseconds overflow 64 bits. */
const INSTANTS = [0, 2 ** 31 * SECOND, -(2 ** 31) * SECOND, 2 ** 32 * SECOND, 1e9 * SECOND, Math.ceil(2 ** 63 / 1e6)];
const STEPS = [1, SECOND, MINUTE, HOUR, DAY, DAY, 7 * DAY, 30 * DAY, 31 * DAY, 365 * DAY];

interface Period {
  min: number;
  max: number;
  /** The everyday years that the period has, or all of its own if it has none. */
  firstYear: number;
  years: number;
}

/** Midnight in UTC. Unlike `Date.UTC`, it does not read the years 0 to 99 as the 1900s. */
function midnight(year: number, month: number, day: number): number {
  return year >= 0 && year < 100 ? RealDate.UTC(year + 400, month, day) - CYCLE : RealDate.UTC(year, month, day);
}

function timeOfDay(dice: Dice): number {
  const roll = dice.below(8);
  if (roll < 4) return roll < 2 ? 0 : roll === 2 ? DAY - 1 : 12 * HOUR;
  const unit = roll === 4 ? HOUR : roll === 5 ? SECOND : 1;
  return unit * dice.below(DAY / unit);
}

const cutYear = (dice: Dice, { firstYear, years }: Period): number => firstYear + dice.cut(years);

const uniform: Tactic<Period> = (dice, { min, max }) => dice.between(min, max);
const everyday: Tactic<Period> = (dice, period) => {
  const day = 1 + dice.cut(366);
  return midnight(cutYear(dice, period), 0, day) + (dice.chance(0.7) ? dice.below(DAY) : timeOfDay(dice));
};
const historic: Tactic<Period> = (dice) =>
  midnight(dice.cut(3) === 0 ? dice.cut(10_000) : 1880 + dice.cut(240), 0, 1 + dice.below(366)) + timeOfDay(dice);

/** The last days of a month, or the first of the next. */
const monthEnd: Tactic<Period> = (dice, period) => {
  const [month, day] = [dice.cut(12), Math.min(1, 2 - dice.cut(5))];
  return midnight(cutYear(dice, period), month + 1, day) + timeOfDay(dice);
};

/** The days round New Year, whose week may belong to the other year. */
const yearEnd: Tactic<Period> = (dice, period) => {
  const day = dice.cut(2) === 0 ? dice.cut(2) : dice.cut(7) - 2;
  return midnight(cutYear(dice, period), 0, day) + timeOfDay(dice);
};

/** The end of February, in a year that four divides. */
const leapDay: Tactic<Period> = (dice, period) => {
  const day = dice.cutFrom([28, 29, 29, 30]);
  return midnight(4 * Math.ceil(cutYear(dice, period) / 4), 1, day) + timeOfDay(dice);
};

/** A night when clocks change in Europe or North America: the last Sunday before one of these days. */
const CLOCK_CHANGES = [
  [2, 15],
  [3, 1],
  [10, 1],
  [10, 8],
];
const clockChange: Tactic<Period> = (dice, period) => {
  const [month, day] = dice.cutFrom(CLOCK_CHANGES);
  const eve = midnight(cutYear(dice, period), month, day - 1);
  return eve - new RealDate(eve).getUTCDay() * DAY + dice.between(-4, 22) * 30 * MINUTE;
};

const oddYear: Tactic<Period> = (dice) => {
  const year = dice.cutFrom(ODD_YEARS);
  const roll = dice.cut(4);
  if (roll < 2) return roll === 0 ? midnight(year, 0, 1) : midnight(year + 1, 0, 1) - 1;
  return (roll === 2 ? midnight(year, 2, dice.cut(2)) : midnight(year, 0, 1 + dice.below(365))) + timeOfDay(dice);
};

const instant: Tactic<Period> = (dice) => dice.cutFrom(INSTANTS) + dice.cutFrom([0, 0, -1, 1, -SECOND]);
const end: Tactic<Period> = (dice, { min, max }) =>
  dice.cut(2) === 0 ? min + (dice.cut(3) >> 1) : max - (dice.cut(3) >> 1);

const TIMES = new Mix<Tactic<Period>>(
  [12, uniform],
  [34, everyday],
  [8, historic],
  [12, monthEnd],
  [8, yearEnd],
  [5, leapDay],
  [4, clockChange],
  [11, oddYear],
  [4, instant],
  [2, end],
);

/** The same time, one a round step away, or another on the same day. */
function relativeTime(dice: Dice, time: number): number {
  const roll = dice.below(8);
  if (roll < 2) return time;
  if (roll === 2) return Math.floor(time / DAY) * DAY + timeOfDay(dice);
  const step = dice.pick(STEPS);
  return time + (dice.chance(0.7) ? 1 : -1) * (roll < 6 ? step : dice.below(4 * step));
}

/** Aims a time from `min` to `max`, in milliseconds, at the edges of the calendar. */
export function calendarBias(min: number, max: number): Bias {
  const [first, last] = [min, max].map((time) => new RealDate(time).getUTCFullYear());
  const isEveryday = first <= LAST_YEAR && last >= FIRST_YEAR;
  const firstYear = isEveryday ? Math.max(first, FIRST_YEAR) : first;
  const period = { min, max, firstYear, years: (isEveryday ? Math.min(last, LAST_YEAR) : last) - firstYear + 1 };
  return (dice, earlier) => {
    dice.spin();
    const time = earlier === undefined ? TIMES.take(dice)(dice, period, 0) : relativeTime(dice, earlier);
    return time >= min && time <= max ? time : dice.between(min, max);
  };
}
