import { UsageError } from "../base/usage.js";
import { FloatRange, floatAt, isBelow, ordinalOf } from "../choice/floats.js";
import { Traits } from "../choice/traits.js";
import { type Bounds, checkOptions, checkOrder, invalid } from "./arguments.js";
import { type Gen, numberOf } from "./gen.js";

const FLOAT = new Traits({ isSingle: true });

/** The options of `gen.float`. As a bound, -0 lies below 0. */
export interface FloatOptions extends Bounds {
  /** Whether NaN appears. By default it does when there is no bound. */
  nan?: boolean;
  /** Whether the infinities appear, on a side that has no bound. They do by default. */
  infinite?: boolean;
  /** 32 gives only numbers that a `Float32Array` holds exactly. */
  bits?: 32 | 64;
}

const LARGEST = { 32: (2 - 2 ** -23) * 2 ** 127, 64: Number.MAX_VALUE };

/** A floating-point number. Shrinks towards 0, through integers and short fractions. */
export function float(options: FloatOptions = {}): Gen<number> {
  checkOptions("gen.float", options, ["min", "max", "nan", "infinite", "bits"]);
  const { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY, infinite = true, bits = 64 } = options;
  const { nan = options.min === undefined && options.max === undefined } = options;
  if (typeof min !== "number" || Number.isNaN(min)) throw invalid("gen.float", "min", "a number", min);
  if (typeof max !== "number" || Number.isNaN(max)) throw invalid("gen.float", "max", "a number", max);
  if (bits !== 32 && bits !== 64) throw invalid("gen.float", "bits", "32 or 64", bits);
  checkOrder("gen.float", min, max);

  const low = roundUp(infinite ? min : Math.max(min, -LARGEST[bits]), bits);
  const high = -roundUp(-(infinite ? max : Math.min(max, LARGEST[bits])), bits);
  if (isBelow(high, low)) throw new UsageError(`gen.float: no allowed ${bits}-bit number lies from ${min} to ${max}.`);
  const range = new FloatRange(low, high, nan, bits);
  return numberOf(FLOAT, range);
}

function roundUp(value: number, bits: 32 | 64): number {
  const rounded = bits === 32 ? Math.fround(value) : value;
  return rounded < value ? floatAt(ordinalOf(rounded, bits) + 1n, bits) : rounded;
}
