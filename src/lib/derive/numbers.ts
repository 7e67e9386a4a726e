import { UsageError } from "../base/usage.js";
import { floatAt, ordinalOf } from "../choice/floats.js";
import { bigint } from "../gen/bigints.js";
import { float } from "../gen/floats.js";
import type { Gen } from "../gen/gen.js";
import { int } from "../gen/integers.js";
import { fits, type Limits } from "./limits.js";

const SAFE = Number.MAX_SAFE_INTEGER;

/** The numbers within limits: `step` times each integer from `min` to `max`, or with no step all between them. */
interface Span {
  min: number;
  max: number;
  step?: number;
}

/** Without limits, any number. With them, those that JSON can hold. */
export function numbers(limits: Limits | undefined): Gen<number> {
  if (!limits) return float();
  const { min, max, step } = expectSome(spanOf(limits));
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
  const step = BigInt(multipleOf.filter(Number.isInteger).reduce(commonMultiple, 1));
  const whole = (bound: number | undefined, round: (x: number) => number, shift: bigint): bigint[] =>
    bound === undefined ? [] : [BigInt(round(bound)) + shift];
  const lows = [...whole(minimum, Math.ceil, 0n), ...whole(exclusiveMinimum, Math.floor, 1n)];
  const highs = [...whole(maximum, Math.floor, 0n), ...whole(exclusiveMaximum, Math.ceil, -1n)];
  const ascending = (a: bigint, b: bigint): number => Number(a - b);
  const roundedDown = (bound: bigint): bigint => (bound - (((bound % step) + step) % step)) / step;
  const min = lows.length > 0 ? -roundedDown(-lows.sort(ascending)[lows.length - 1]) : undefined;
  const max = highs.length > 0 ? roundedDown(highs.sort(ascending)[0]) : undefined;
  return step === 1n ? bigint({ min, max }) : bigint({ min, max }).map((count) => count * step);
}

export function hasNumbers(limits: Limits): boolean {
  const { min, max } = spanOf(limits);
  return min <= max;
}

function expectSome(span: Span): Span {
  if (span.min > span.max) throw new UsageError("no number lies within its limits");
  return span;
}

function spanOf({ minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf = [] }: Limits): Span {
  const low = Math.max(minimum ?? -Number.MAX_VALUE, above(exclusiveMinimum ?? Number.NEGATIVE_INFINITY)) + 0;
  const high = Math.min(maximum ?? Number.MAX_VALUE, -above(-(exclusiveMaximum ?? Number.POSITIVE_INFINITY))) + 0;
  // Beyond the safe range every number is an integer, and counting steps would not reach it.
  if (multipleOf.length === 0 || low > SAFE || high < -SAFE) return { min: low, max: high };
  const whole = multipleOf.filter(Number.isInteger);
  const step = whole.length > 0 ? whole.reduce(commonMultiple) : Math.max(...multipleOf);
  // A fraction has to keep its digits.
  const reach = Math.floor(
    whole.length > 0 ? SAFE / step : Math.max(2 ** 31, Math.min(Math.abs(low), Math.abs(high), 1e12) / step),
  );
  const min = Math.max(Math.floor(low / step), -reach);
  const max = Math.min(Math.ceil(high / step), reach);
  return { min: multiple(min, step) < low ? min + 1 : min, max: multiple(max, step) > high ? max - 1 : max, step };
}

/** Three times 0.1 is meant to be 0.3. */
function multiple(count: number, step: number): number {
  return Number.isInteger(step) ? count * step : Number((count * step).toPrecision(15));
}

function above(value: number): number {
  return value === 0 ? Number.MIN_VALUE : floatAt(ordinalOf(value, 64) + 1n, 64);
}

function commonMultiple(a: number, b: number): number {
  const divisor = (x: number, y: number): number => (y === 0 ? x : divisor(y, x % y));
  return (a / divisor(a, b)) * b;
}
