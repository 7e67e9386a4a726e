import { UsageError } from "../base/usage.js";
import { Branches, IntegerRange } from "../choice/domain.js";
import { Traits } from "../choice/traits.js";
import { BOUNDS, type Bounds, checkOptions, checkOrder, distributionOf, invalid } from "./arguments.js";
import { type Distribution, integerBias } from "./distributions.js";
import { Gen, numberOf } from "./gen.js";

const BOOL = new Traits({ isSingle: true });
const INT = new Traits({ isSingle: true });

const FALSE_OR_TRUE = new Branches(2);

/** `false` or `true`. Shrinks to `false`. */
export function bool(...none: []): Gen<boolean> {
  if (none.at(0) !== undefined) throw new UsageError("gen.bool takes no options. For other odds, use gen.weighted.");
  return new Gen(BOOL, 2, (source) => source.choose(FALSE_OR_TRUE) === 1);
}

/** The options of the integer generators. */
export interface IntOptions extends Bounds {
  /**
   * "biased", the default, favours the values at which programs break. "uniform" gives each value the same chance.
   * "pareto" gives mostly values near 0, with a long tail.
   */
  distribution?: Distribution;
}

export const INT_OPTIONS: readonly string[] = [...BOUNDS, "distribution"];

/** An integer: of 32 bits by default, or in any safe range. Shrinks towards 0. */
export function int(options?: IntOptions): Gen<number>;
export function int(min: number, max: number): Gen<number>;
export function int(first: IntOptions | number = {}, second?: number): Gen<number> {
  if (typeof first === "number" && second === undefined) {
    throw new UsageError(
      `gen.int(${first}) needs a max. Write gen.int(min, max), or give one bound as { min } or { max }.`,
    );
  }
  if (typeof first === "number") return integers("gen.int", { min: first, max: second });
  checkOptions("gen.int", first, INT_OPTIONS);
  return integers("gen.int", first);
}

export function integers(generator: string, options: IntOptions): Gen<number> {
  // One bound beyond 32 bits opens the other side to the end of the safe range.
  const min = options.min ?? ((options.max ?? 0) < -(2 ** 31) ? Number.MIN_SAFE_INTEGER : -(2 ** 31));
  const max = options.max ?? (min >= 2 ** 31 ? Number.MAX_SAFE_INTEGER : 2 ** 31 - 1);
  if (!Number.isSafeInteger(min)) throw invalid(generator, "min", "a safe integer", min);
  if (!Number.isSafeInteger(max)) throw invalid(generator, "max", "a safe integer", max);
  const distribution = distributionOf(generator, options);
  checkOrder(generator, min, max);
  const range = new IntegerRange(min + 0, max + 0, distribution && integerBias(distribution, min, max));
  return numberOf(INT, range);
}
