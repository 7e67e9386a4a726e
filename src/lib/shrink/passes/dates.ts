import type { Task } from "../../base/task.js";
import type { Edit } from "../../choice/edit.js";
import { abs, allows, distanceOf, type NumericChoice, reducibleOf, sideOf } from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";

// Fake timers replace the global.
const RealDate = Date;
const DAY = 86_400_000n;
/** Weekdays and leap days fall on the same dates again after this many years, within a century. */
const CALENDAR_CYCLE = 28;

/** For a date that fails by its month, day or hour: failing dates lie too far apart for a search by distance. */
export function* simplifyDates(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < reducibleOf(shrinker.best).length; i++) {
    const numeric = reducibleOf(shrinker.best)[i];
    if (numeric.node.parent?.traits.isTime !== true) continue;
    const options = [...earlyTimes(numeric)].map((time) => moveTo(numeric, time));
    if (!(yield* shrinker.attemptEach(options))) yield* stepBack(shrinker, numeric);
  }
}

function moveTo(numeric: NumericChoice, time: number): Edit[] {
  if (Number.isNaN(time) || !allows(numeric, BigInt(time)) || Math.abs(time) > abs(numeric.value)) return [];
  return [numeric.to(BigInt(time))];
}

/** The same time of day in the first days, the same day in the first months, and the same date in the first years. */
function* earlyTimes(numeric: NumericChoice): Generator<number> {
  const { value, origin } = numeric;
  const first = new RealDate(Number(origin));
  const [year, month] = [first.getUTCFullYear(), first.getUTCMonth()];
  const way = Number(sideOf(numeric));
  const date = (): Date => new RealDate(Number(value));
  for (let n = -1; n < 7; n++) yield Number(origin + ((value - origin) % DAY) + BigInt(way * n) * DAY);
  for (let n = -1; n < 12; n++) yield date().setUTCFullYear(year, month + way * n);
  for (let n = 0; n <= CALENDAR_CYCLE; n++) for (const side of [1, -1]) yield date().setUTCFullYear(year + side * n);
}

/** Goes back by whole years, months, weeks or days, for a date that also has to be late enough. */
function* stepBack(shrinker: Shrinker, numeric: NumericChoice): Task<void> {
  const way = Number(sideOf(numeric));
  const days = distanceOf(numeric) / DAY;
  const steps = [...[400, CALENDAR_CYCLE, 4, 1].map((years) => [12 * years, 0]), [1, 0], [0, 7], [0, 1]];
  for (const [months, length] of steps) {
    const count = days / BigInt(months * 30 + length);
    const place = (left: bigint): Edit[] => {
      const [date, back] = [new RealDate(Number(numeric.value)), way * Number(count - left)];
      return moveTo(numeric, date.setUTCMonth(date.getUTCMonth() - back * months, date.getUTCDate() - back * length));
    };
    if (yield* new Search(shrinker, count, place).run(0, 2)) return;
  }
}
