import { UsageError } from "../base/usage.js";
import { IntegerRange } from "../choice/domain.js";
import { Traits } from "../choice/traits.js";
import { show } from "../value/show.js";
import { checkOptions, invalid } from "./arguments.js";
import { PLACEHOLDER } from "./func.js";
import { Gen } from "./gen.js";

const SEQUENCE = new Traits();

/** The options of `gen.sequence`. Both ends are inclusive. */
export interface SequenceOptions<T> {
  from: T;
  to: T;
  /** 1 for numbers and a day for dates, by default. For dates it is in milliseconds. */
  step?: number;
}

// Fake timers replace the global, and the values must be real dates all the same.
const RealDate = Date;
const DAY = 86_400_000;

/**
 * Numbers or dates in order, wrapping round after `to`. Each case starts one step on from the case before,
 * and each further draw within a case takes the next value. Shrinks towards `from`.
 */
export function sequence(options: SequenceOptions<number>): Gen<number>;
export function sequence(options: SequenceOptions<Date>): Gen<Date>;
export function sequence(options: SequenceOptions<number | Date>): Gen<number | Date> {
  checkOptions("gen.sequence", options, ["from", "to", "step"]);
  const isDates = typeof options.from === "object";
  const [from, to] = (["from", "to"] as const).map((name) => {
    const end = isDates ? (options[name] as Date)?.getTime?.() : options[name];
    if (Number.isFinite(end)) return end as number;
    throw invalid("gen.sequence", name, isDates ? "a valid Date" : "a finite number", options[name]);
  });
  const { step = (to < from ? -1 : 1) * (isDates ? DAY : 1) } = options;
  if (!(isDates ? Number.isInteger(step) : Number.isFinite(step)) || step === 0) {
    throw invalid(
      "gen.sequence",
      "step",
      `${isDates ? "a whole number of milliseconds" : "a number"} other than 0`,
      step,
    );
  }
  const route = `steps of ${step} from ${show(options.from)} to ${show(options.to)}`;
  if ((to - from) / step < 0) throw new UsageError(`gen.sequence: ${route} go the wrong way.`);

  // Counted in units of the last decimal place, so that three steps of 0.1 make 0.3.
  const scale = scaleOf([from, to, step]);
  const [first, last, stride] = [from, to, step].map((number) => (scale > 1 ? Math.round(number * scale) : number));
  const count = Math.floor((last - first) / stride) + 1;
  if (!Number.isSafeInteger(count)) throw new UsageError(`gen.sequence: ${route} are too many to count.`);
  const values = positions(count).map((index) => (first + index * stride) / scale + 0);
  return isDates ? values.map((time) => new RealDate(time)) : values;
}

/** The least power of ten that makes all the numbers safe integers, or 1 if there is none. */
function scaleOf(numbers: readonly number[]): number {
  for (let scale = 1; scale <= 1e15; scale *= 10) {
    const fits = (number: number): boolean =>
      Math.abs(number * scale) < 2 ** 52 && Math.round(number * scale) / scale === number;
    if (numbers.every(fits)) return scale;
  }
  return 1;
}

/** Only the first position in a case is chosen, so that shrinking keeps the rest in order. */
function positions(count: number): Gen<number> {
  const range = new IntegerRange(0, count - 1);
  return new Gen(SEQUENCE, count, (source) => {
    const state = source.scope.slot(range, () => ({ last: -1, starts: 0 }));
    const { last } = state;
    if (last < 0) {
      // `starts` is not rolled back, so a filter that rejects this start is offered the next.
      source.steer((_, turn) => [(turn + state.starts++) % count]);
      state.last = source.choose(range);
    } else state.last = (last + 1 + source.choose(PLACEHOLDER)) % count;
    source.scope.changed(source.length, () => {
      state.last = last;
    });
    return state.last;
  });
}
