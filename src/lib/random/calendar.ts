import type { Bias } from "../choice/domain.js";
import type { Random } from "../choice/random.js";
import { type Strategy, Weighted } from "./weighted.js";
import { type ClockChange, clockChanges } from "./zone.js";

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

function timeOfDay(random: Random): number {
  const roll = random.below(8);
  if (roll < 4) return roll < 2 ? 0 : roll === 2 ? DAY - 1 : 12 * HOUR;
  const unit = roll === 4 ? HOUR : roll === 5 ? SECOND : 1;
  return unit * random.below(DAY / unit);
}

const splitYear = (random: Random, { firstYear, years }: Period): number => firstYear + random.split(years);

const uniform: Strategy<Period> = (random, { min, max }) => random.between(min, max);
const everyday: Strategy<Period> = (random, period) => {
  const day = 1 + random.split(366);
  return midnight(splitYear(random, period), 0, day) + (random.chance(0.7) ? random.below(DAY) : timeOfDay(random));
};
const historic: Strategy<Period> = (random) =>
  midnight(random.split(3) === 0 ? random.split(10_000) : 1880 + random.split(240), 0, 1 + random.below(366)) +
  timeOfDay(random);

/** The last days of a month, or the first of the next. */
const monthEnd: Strategy<Period> = (random, period) => {
  const [month, day] = [random.split(12), Math.min(1, 2 - random.split(5))];
  return midnight(splitYear(random, period), month + 1, day) + timeOfDay(random);
};

/** The days round New Year, whose week may belong to the other year. */
const yearEnd: Strategy<Period> = (random, period) => {
  const day = random.split(2) === 0 ? random.split(2) : random.split(7) - 2;
  return midnight(splitYear(random, period), 0, day) + timeOfDay(random);
};

/** The end of February, in a year that four divides. */
const leapDay: Strategy<Period> = (random, period) => {
  const day = random.splitFrom([28, 29, 29, 30]);
  return midnight(4 * Math.ceil(splitYear(random, period) / 4), 1, day) + timeOfDay(random);
};

/** A night when clocks change in Europe or North America: the last Sunday before one of these days. */
const CLOCK_CHANGES = [
  [2, 15],
  [3, 1],
  [10, 1],
  [10, 8],
];
const clockChange: Strategy<Period> = (random, period) => {
  const [month, day] = random.splitFrom(CLOCK_CHANGES);
  const eve = midnight(splitYear(random, period), month, day - 1);
  return eve - new RealDate(eve).getUTCDay() * DAY + random.between(-4, 22) * 30 * MINUTE;
};

/** Many zones have changed their clocks in some years only. */
const YEARS_TRIED = 3;

/** The hour that the process's own zone repeats or skips, or a time from which a sum or a misreading lands in it. */
const localChange: Strategy<Period> = (random, period, size) => {
  for (let tries = 0; tries < YEARS_TRIED; tries++) {
    const changes = clockChanges(random, midnight(period.firstYear + random.below(period.years), 0, 1));
    if (changes.length > 0) return timeNear(random, random.splitFrom(changes));
  }
  return everyday(random, period, size);
};

function timeNear(random: Random, { time, offsetBefore, offsetAfter }: ClockChange): number {
  const jump = offsetAfter - offsetBefore;
  const span = Math.abs(jump);
  const start = random.splitFrom([
    time - span,
    time,
    // The same time of day on the day before, on the day after, and in UTC.
    time - DAY + Math.min(0, jump),
    time + DAY - Math.max(0, jump),
    time + Math.min(offsetBefore, offsetAfter),
    time + random.between(-DAY, DAY),
  ]);
  return start + (random.chance(0.3) ? random.pick([0, span - 1]) : random.below(span));
}

const oddYear: Strategy<Period> = (random) => {
  const year = random.splitFrom(ODD_YEARS);
  const roll = random.split(4);
  if (roll < 2) return roll === 0 ? midnight(year, 0, 1) : midnight(year + 1, 0, 1) - 1;
  return (
    (roll === 2 ? midnight(year, 2, random.split(2)) : midnight(year, 0, 1 + random.below(365))) + timeOfDay(random)
  );
};

const instant: Strategy<Period> = (random) => random.splitFrom(INSTANTS) + random.splitFrom([0, 0, -1, 1, -SECOND]);
const end: Strategy<Period> = (random, { min, max }) =>
  random.split(2) === 0 ? min + (random.split(3) >> 1) : max - (random.split(3) >> 1);

const TIMES = new Weighted<Strategy<Period>>(
  [12, uniform],
  [26, everyday],
  [8, historic],
  [12, monthEnd],
  [8, yearEnd],
  [5, leapDay],
  [4, clockChange],
  [8, localChange],
  [11, oddYear],
  [4, instant],
  [2, end],
);

/** The same time, one a round step away, or another on the same day. */
function relativeTime(random: Random, time: number): number {
  const roll = random.below(8);
  if (roll < 2) return time;
  if (roll === 2) return Math.floor(time / DAY) * DAY + timeOfDay(random);
  const step = random.pick(STEPS);
  return time + (random.chance(0.7) ? 1 : -1) * (roll < 6 ? step : random.below(4 * step));
}

/** Aims a time from `min` to `max`, in milliseconds, at the edges of the calendar. */
export function calendarBias(min: number, max: number): Bias {
  const [first, last] = [min, max].map((time) => new RealDate(time).getUTCFullYear());
  const isEveryday = first <= LAST_YEAR && last >= FIRST_YEAR;
  const firstYear = isEveryday ? Math.max(first, FIRST_YEAR) : first;
  const period = { min, max, firstYear, years: (isEveryday ? Math.min(last, LAST_YEAR) : last) - firstYear + 1 };
  return (random, earlier) => {
    random.roll();
    const time = earlier === undefined ? TIMES.take(random)(random, period, 0) : relativeTime(random, earlier);
    return time >= min && time <= max ? time : random.between(min, max);
  };
}
