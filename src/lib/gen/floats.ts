import { UsageError } from "../base/usage.js";
import { FloatRange, floatAt, isBelow, ordinalOf } from "../choice/floats.js";
import { Traits } from "../choice/traits.js";
import { BOUNDS, type Bounds, checkOptions, checkOrder, distributionOf, invalid } from "./arguments.js";
import { type Distribution, floatBias } from "./distributions.js";
import { type Gen, numberOf } from "./gen.js";

const FLOAT = new Traits({ isSingle: true });

/** The options of `gen.float`. As a bound, -0 lies below 0. */
export interface FloatOptions extends Bounds {
  /** Whether to leave out `min` itself. Of a zero, both signs are left out. */
  excludeMin?: boolean;
  /** Whether to leave out `max` itself. Of a zero, both signs are left out. */
  excludeMax?: boolean;
  /** Whether NaN appears. By default it does when there is no bound. */
  nan?: boolean;
  /** Whether the infinities appear, on a side that has no bound. They do by default. */
  infinite?: boolean;
  /** 32 gives only numbers that a `Float32Array` holds exactly. */
  bits?: 32 | 64;
  /** As for `gen.int`. "uniform" needs both bounds. With it or "pareto", every value is finite. */
  distribution?: Distribution;
}

export const FLOAT_OPTIONS: readonly string[] = [
  ...BOUNDS,
  "excludeMin",
  "excludeMax",
  "nan",
  "infinite",
  "bits",
  "distribution",
];

const LARGEST = { 32: (2 - 2 ** -23) * 2 ** 127, 64: Number.MAX_VALUE };

/** A floating-point number. Shrinks towards 0, through integers and short fractions. */
export function float(options: FloatOptions = {}): Gen<number> {
  checkOptions("gen.float", options, FLOAT_OPTIONS);
  const { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY, bits = 64 } = options;
  const distribution = distributionOf("gen.float", options);
  const { infinite = !distribution, nan = !distribution && options.min === undefined && options.max === undefined } =
    options;
  if (typeof min !== "number" || Number.isNaN(min)) throw invalid("gen.float", "min", "a number", min);
  if (typeof max !== "number" || Number.isNaN(max)) throw invalid("gen.float", "max", "a number", max);
  if (bits !== 32 && bits !== 64) throw invalid("gen.float", "bits", "32 or 64", bits);
  checkOrder("gen.float", min, max);
  if (distribution && (nan || infinite)) {
    throw new UsageError(`gen.float: "${distribution}" gives finite numbers. Add others with withEdgeCases.`);
  }
  if (distribution === "uniform" && !(Number.isFinite(min) && Number.isFinite(max))) {
    throw new UsageError('gen.float: "uniform" needs a finite min and max.');
  }

  const from = options.excludeMin ? nextAbove(min) : min;
  const to = options.excludeMax ? -nextAbove(-max) : max;
  const low = roundUp(infinite ? from : Math.max(from, -LARGEST[bits]), bits);
  const high = -roundUp(-(infinite ? to : Math.min(to, LARGEST[bits])), bits);
  if (Number.isNaN(from) || Number.isNaN(to) || isBelow(high, low))
    throw new UsageError(`gen.float: no allowed ${bits}-bit number lies from ${min} to ${max}.`);
  const range = new FloatRange(low, high, nan, bits, distribution && floatBias(distribution, low, high));
  return numberOf(FLOAT, range);
}

/** The least number that is greater than `value`, or NaN if there is none. */
function nextAbove(value: number): number {
  return value === 0 ? Number.MIN_VALUE : floatAt(ordinalOf(value, 64) + 1n, 64);
}

function roundUp(value: number, bits: 32 | 64): number {
  const rounded = bits === 32 ? Math.fround(value) : value;
  return rounded < value ? floatAt(ordinalOf(rounded, bits) + 1n, bits) : rounded;
}
