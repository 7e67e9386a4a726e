import { UsageError } from "../base/usage.js";
import { floatAt, ordinalOf } from "../choice/floats.js";
import { bigint } from "../gen/bigints.js";
import { float } from "../gen/floats.js";
import type { Gen } from "../gen/gen.js";
import { int } from "../gen/integers.js";
import { fits, type Limits } from "./limits.js";
import { partial } from "./partial.js";

const SAFE = Number.MAX_SAFE_INTEGER;
/** Beyond so many steps, neighbouring multiples of a fraction may be the same in their first 15 digits. */
const MAX_STEPS = 1e13;

/** The numbers within limits: `step` times each integer from `min` to `max`, or with no step all between them. */
interface Span {
  min: number;
  max: number;
  step?: number;
  /** The limits allow numbers beyond the span, which counting steps cannot reach. */
  isCut?: boolean;
}

/** Without limits, any number. With them, those that JSON can hold. */
export function numbers(limits: Limits | undefined): Gen<number> {
  if (!limits) return float();
  const span = spanOf(limits);
  if (span.min > span.max) throw new UsageError("no number lies within its limits");
  return span.isCut ? partial(within(span, limits)) : within(span, limits);
}

function within({ min, max, step }: Span, limits: Limits): Gen<number> {
  const steps = limits.multipleOf ?? [];
  const allowed = (value: number): boolean => fits(value, limits);
  if (step === undefined) {
    const all = float({ min, max }).map((value) => value + 0);
    return steps.length === 0 ? all : all.filter(allowed);
  }
  if (steps.every(Number.isInteger)) return step === 1 ? int(min, max) : int(min, max).map((count) => count * step);
  // Validators divide, and in floating point only some multiples of 0.01 divide evenly.
  return int(min, max)
    .map((count) => multiple(count, step))
    .filter(allowed);
}

export function bigints(limits: Limits = {}): Gen<bigint> {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf = [] } = limits;
  const whole = (bound: number | undefined, round: (x: number) => number, shift: bigint): bigint[] =>
    bound === undefined ? [] : [BigInt(round(bound)) + shift];
  const lows = [...whole(minimum, Math.ceil, 0n), ...whole(exclusiveMinimum, Math.floor, 1n)];
  const highs = [...whole(maximum, Math.floor, 0n), ...whole(exclusiveMaximum, Math.ceil, -1n)];
  const ascending = (a: bigint, b: bigint): number => Number(a - b);
  return multiples(
    multipleOf.filter(Number.isInteger).map(BigInt),
    lows.sort(ascending).at(-1),
    highs.sort(ascending)[0],
  );
}

/** The bigints from `low` to `high` that each of `steps` divides. */
export function multiples(steps: readonly bigint[], low: bigint | undefined, high: bigint | undefined): Gen<bigint> {
  const step = commonMultiple(steps);
  const roundedDown = (bound: bigint): bigint => (bound - (((bound % step) + step) % step)) / step;
  const min = low === undefined ? low : -roundedDown(-low);
  const max = high === undefined ? high : roundedDown(high);
  return step === 1n ? bigint({ min, max }) : bigint({ min, max }).map((count) => count * step);
}

export function hasNumbers(limits: Limits): boolean {
  const { min, max } = spanOf(limits);
  return min <= max;
}

function spanOf({ minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf = [] }: Limits): Span {
  const low = Math.max(minimum ?? -Number.MAX_VALUE, above(exclusiveMinimum ?? Number.NEGATIVE_INFINITY)) + 0;
  const high = Math.min(maximum ?? Number.MAX_VALUE, -above(-(exclusiveMaximum ?? Number.POSITIVE_INFINITY))) + 0;
  // Beyond the safe range every number is an integer, and counting steps would not reach it.
  if (multipleOf.length === 0 || low > SAFE || high < -SAFE) return { min: low, max: high };
  const whole = multipleOf.filter(Number.isInteger);
  const step = whole.length > 0 ? Number(commonMultiple(whole.map(BigInt))) : Math.max(...multipleOf);
  // A fraction has to keep its digits, so without a limit on both sides it stays near the one that it has, or near 0.
  const nearest = low > 0 ? low : high < 0 ? -high : 0;
  const farthest = Math.max(-low, high) / step;
  const reach = Math.floor(
    whole.length > 0 ? SAFE / step : farthest < MAX_STEPS ? farthest + 1 : Math.min(nearest / step + 2 ** 31, SAFE),
  );
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  const [min, max] = [Math.max(first, -reach), Math.min(last, reach)];
  const isCut = first < min || last > max || (whole.length === 0 && farthest >= MAX_STEPS);
  return {
    min: multiple(min, step) < low ? min + 1 : min,
    max: multiple(max, step) > high ? max - 1 : max,
    step,
    isCut,
  };
}

/** Three times 0.1 is meant to be 0.3. */
function multiple(count: number, step: number): number {
  return Number.isInteger(step) ? count * step : Number((count * step).toPrecision(15));
}

function above(value: number): number {
  return value === 0 ? Number.MIN_VALUE : floatAt(ordinalOf(value, 64) + 1n, 64);
}

function commonMultiple(steps: readonly bigint[]): bigint {
  const divisor = (x: bigint, y: bigint): bigint => (y === 0n ? x : divisor(y, x % y));
  return steps.map((each) => (each < 0n ? -each : each)).reduce((a, b) => (a / divisor(a, b)) * b, 1n);
}
