import { UsageError } from "../../base/usage.js";
import { BOUNDS, type Bounds, checkOptions, checkOrder, invalid } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary } from "../arbitrary.js";

/** The options of `integer`. The bounds are those of 32 bits by default. */
export interface IntegerConstraints extends Bounds {}
/** The option of `nat`. */
export interface NatConstraints extends Pick<Bounds, "max"> {}
/** The options of `bigInt`. The bounds are those of 256 bits by default. */
export interface BigIntConstraints extends Bounds<bigint> {}

/** The options of `double`. As a bound, -0 lies below 0. */
export interface DoubleConstraints extends Bounds {
  /** Leaves out `min` itself. */
  minExcluded?: boolean;
  /** Leaves out `max` itself. */
  maxExcluded?: boolean;
  /** Keeps values finite on a side that has no bound. */
  noDefaultInfinity?: boolean;
  /** Leaves out NaN, which otherwise appears whatever the bounds. */
  noNaN?: boolean;
  /** Leaves out whole numbers. */
  noInteger?: boolean;
}

/** The options of `float`. Its bounds must fit 32 bits. */
export interface FloatConstraints extends DoubleConstraints {}

/** The options of `date`. */
export interface DateConstraints extends Bounds<Date> {
  /** Leaves out `new Date(NaN)`, which otherwise appears whatever the bounds. */
  noInvalidDate?: boolean;
}

const { MAX_SAFE_INTEGER, MIN_SAFE_INTEGER, POSITIVE_INFINITY: INFINITY } = Number;

/** `false` or `true`. */
export function boolean(): Arbitrary<boolean> {
  return new Arbitrary(gen.bool());
}

/** An integer. */
export function integer(constraints: IntegerConstraints = {}): Arbitrary<number> {
  checkOptions("fc.integer", constraints, BOUNDS);
  return integers("fc.integer", constraints.min, constraints.max);
}

/** An integer from 0 to `max`, which is 2³¹ − 1 by default. */
export function nat(max: number | NatConstraints = {}): Arbitrary<number> {
  if (typeof max !== "number") checkOptions("fc.nat", max, ["max"]);
  return integers("fc.nat", 0, typeof max === "number" ? max : max.max);
}

/** Any safe integer. */
export function maxSafeInteger(): Arbitrary<number> {
  return integer({ min: MIN_SAFE_INTEGER, max: MAX_SAFE_INTEGER });
}

/** Any safe integer from 0 on. */
export function maxSafeNat(): Arbitrary<number> {
  return nat(MAX_SAFE_INTEGER);
}

function integers(name: string, min = -(2 ** 31), max = 2 ** 31 - 1): Arbitrary<number> {
  if (!Number.isInteger(min)) throw invalid(name, "min", "an integer", min);
  if (!Number.isInteger(max)) throw invalid(name, "max", "an integer", max);
  checkOrder(name, min, max);
  if (min > MAX_SAFE_INTEGER || max < MIN_SAFE_INTEGER) {
    throw new UsageError(`${name}: no safe integer lies from ${min} to ${max}. Use fc.bigInt.`);
  }
  return new Arbitrary(gen.int(Math.max(min, MIN_SAFE_INTEGER), Math.min(max, MAX_SAFE_INTEGER)));
}

/** A bigint. */
export function bigInt(...args: [] | [min: bigint, max: bigint] | [constraints: BigIntConstraints]): Arbitrary<bigint> {
  const bounds = args.length === 2 ? { min: args[0], max: args[1] } : (args[0] ?? {});
  checkOptions("fc.bigInt", bounds, BOUNDS);
  return new Arbitrary(gen.bigint(bounds));
}

export const FLOATS: readonly string[] = [
  ...BOUNDS,
  "minExcluded",
  "maxExcluded",
  "noDefaultInfinity",
  "noNaN",
  "noInteger",
];

/** A floating-point number of 64 bits. */
export function double(constraints: DoubleConstraints = {}): Arbitrary<number> {
  checkOptions("fc.double", constraints, FLOATS);
  return new Arbitrary(floats("fc.double", 64, constraints));
}

/** A floating-point number of 32 bits. */
export function float(constraints: FloatConstraints = {}): Arbitrary<number> {
  checkOptions("fc.float", constraints, FLOATS);
  return new Arbitrary(floats("fc.float", 32, constraints));
}

const LARGEST = { 32: (2 - 2 ** -23) * 2 ** 127, 64: Number.MAX_VALUE };
/** From here on, every float is a whole number. */
const ALL_WHOLE = { 32: 2 ** 23, 64: 2 ** 52 };

export function floats(name: string, bits: 32 | 64, constraints: DoubleConstraints): Gen<number> {
  const widest = constraints.noDefaultInfinity ? LARGEST[bits] : INFINITY;
  const { min = -widest, max = widest, minExcluded: excludeMin, maxExcluded: excludeMax, noNaN } = constraints;
  for (const [side, bound] of Object.entries({ min, max })) {
    if (bits === 32 && Math.fround(bound) !== bound)
      throw invalid(name, side, "a float of 32 bits, as from Math.fround", bound);
  }
  checkOrder(name, min, max);
  const options = { min, max, excludeMin, excludeMax, bits, nan: !noNaN };
  if (!constraints.noInteger) return gen.float(options);

  const limit = ALL_WHOLE[bits];
  const ends = [!excludeMax && max, !excludeMin && min].filter(
    (end): end is number => end === INFINITY || end === -INFINITY,
  );
  if (min >= limit || max <= -limit || (min === max && Number.isInteger(min))) {
    throw new UsageError(`${name}: noInteger leaves no finite number from ${min} to ${max}.`);
  }
  const fractions = gen
    .float({ ...options, min: Math.max(min, -limit), max: Math.min(max, limit) })
    .filter((value) => !Number.isInteger(value));
  return ends.length === 0 ? fractions : gen.weighted([19, fractions], [1, gen.pick(ends)]);
}

/** A date, or at times an invalid one. */
export function date(constraints: DateConstraints = {}): Arbitrary<Date> {
  checkOptions("fc.date", constraints, [...BOUNDS, "noInvalidDate"]);
  const { min, max, noInvalidDate } = constraints;
  return new Arbitrary(gen.date({ min, max, invalid: !noInvalidDate }));
}
