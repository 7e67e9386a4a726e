import { IntegerRange } from "../choice/domain.js";
import { Traits } from "../choice/traits.js";
import { calendarBias } from "../random/calendar.js";
import { BOUNDS, type Bounds, checkOptions, checkOrder, invalid } from "./arguments.js";
import { branching } from "./choice.js";
import { Gen } from "./gen.js";
import { int } from "./integers.js";

const DATE = new Traits({ isTime: true });

// Fake timers replace the global, and the values must be real dates all the same.
const RealDate = Date;
const LAST_TIME = 8.64e15;

/** It makes a choice as a valid date does, since shrinking would otherwise prefer it to all of them. */
const INVALID = int(0, 0).map(() => new RealDate(Number.NaN));

/** The options of `gen.date`. */
export interface DateOptions extends Bounds<Date> {
  /** Whether `new Date(NaN)` appears at times. It does not by default. */
  invalid?: boolean;
}

/** A date, to the millisecond. Shrinks towards 1970-01-01T00:00:00Z. */
export function date(bounds?: Bounds<Date>): Gen<Date>;
export function date(options?: DateOptions): Gen<Date>;
export function date(options: DateOptions = {}): Gen<Date> {
  checkOptions("gen.date", options, [...BOUNDS, "invalid"]);
  const { min = new RealDate(-LAST_TIME), max = new RealDate(LAST_TIME) } = options;
  const [first, last] = [timeOf("min", min), timeOf("max", max)];
  const range = new IntegerRange(first, last, calendarBias(first, last));
  checkOrder("gen.date", min, max);
  const valid = new Gen(DATE, range.size, (source) => new RealDate(source.choose(range)));
  return options.invalid ? branching([valid, INVALID], [24, 1]) : valid;
}

function timeOf(name: string, bound: Date): number {
  const time = bound?.getTime?.();
  if (!Number.isInteger(time)) throw invalid("gen.date", name, "a valid Date", bound);
  return time;
}
