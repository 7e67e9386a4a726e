import type { Task } from "../../task.js";
import { abs, allows, type Dial, turnedDialsOf } from "../dials.js";
import type { Shrinker } from "../shrinker.js";

// Fake timers replace the global.
const RealDate = Date;
const [SECOND, MINUTE, HOUR, DAY] = [1000n, 60_000n, 3_600_000n, 86_400_000n];
/** Weekdays and leap days fall on the same dates again after this many years, within a century. */
const CALENDAR_CYCLE = 28;

/** For a date that fails by its month, day or hour: failing dates lie too far apart for a search by distance. */
export function* simplifyDates(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < turnedDialsOf(shrinker.best).length; i++) {
    const dial = turnedDialsOf(shrinker.best)[i];
    if (dial.node.parent?.kind !== "date") continue;
    for (const time of nearerTimes(dial)) {
      if (!allows(dial, time) || abs(time) > abs(dial.value) || !(yield* shrinker.attempt([dial.to(time)]))) continue;
      i--;
      break;
    }
  }
}

/** The same time with one field of the calendar changed, from the year down, and then rounded. */
function* nearerTimes({ value, origin }: Dial): Generator<bigint> {
  const first = new RealDate(Number(origin));
  function* changed(change: (date: Date) => number): Generator<bigint> {
    const time = change(new RealDate(Number(value)));
    if (!Number.isNaN(time)) yield BigInt(time);
  }
  const [year, month] = [first.getUTCFullYear(), first.getUTCMonth()];
  const way = value < origin ? -1 : 1;
  yield* changed((date) => date.setUTCFullYear(year, month, first.getUTCDate()));
  for (let n = 0; n < 8; n++) yield origin + ((value - origin) % DAY) + BigInt(way * n) * DAY;
  for (let n = 0; n < 12; n++) yield* changed((date) => date.setUTCFullYear(year, month + way * n));
  for (let n = 0; n <= CALENDAR_CYCLE; n++) {
    for (const side of [1, -1]) yield* changed((date) => date.setUTCFullYear(year + side * n));
  }
  for (let n = 1; n <= 12; n++) yield* changed((date) => date.setUTCMonth(date.getUTCMonth() - way * n));
  for (const years of [400, 100, CALENDAR_CYCLE, 4]) {
    yield* changed((date) => date.setUTCFullYear(date.getUTCFullYear() - way * years));
  }
  for (const unit of [DAY, HOUR, MINUTE, SECOND]) yield value - (value % unit);
  for (const unit of [7n * DAY, DAY, HOUR, MINUTE, SECOND]) yield value - BigInt(way) * unit;
}
