import { IntegerRange } from "../choice/domain.js";
import { Traits } from "../choice/traits.js";
import { calendarBias } from "../random/calendar.js";
import { BOUNDS, type Bounds, checkOptions, checkOrder, invalid } from "./arguments.js";
import { Gen } from "./gen.js";

const DATE = new Traits({ isTime: true });

// Fake timers replace the global, and the values must be real dates all the same.
const RealDate = Date;
const LAST_TIME = 8.64e15;

/** A valid date, to the millisecond. Shrinks towards 1970-01-01T00:00:00Z. */
export function date(bounds: Bounds<Date> = {}): Gen<Date> {
  checkOptions("gen.date", bounds, BOUNDS);
  const { min = new RealDate(-LAST_TIME), max = new RealDate(LAST_TIME) } = bounds;
  const [first, last] = [timeOf("min", min), timeOf("max", max)];
  const range = new IntegerRange(first, last, calendarBias(first, last));
  checkOrder("gen.date", min, max);
  return new Gen(DATE, range.size, (source) => new RealDate(source.choose(range)));
}

function timeOf(name: string, bound: Date): number {
  const time = bound?.getTime?.();
  if (!Number.isInteger(time)) throw invalid("gen.date", name, "a valid Date", bound);
  return time;
}
