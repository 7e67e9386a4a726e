import { Branches, IntegerRange } from "../choice/domain.js";
import { BOUNDS, type Bounds, checkOptions, checkOrder, invalid } from "./arguments.js";
import { Gen } from "./gen.js";

const FALSE_OR_TRUE = new Branches(2);

/** `false` or `true`. Shrinks to `false`. */
export function bool(): Gen<boolean> {
  return new Gen("bool", 2, (source) => source.branch(FALSE_OR_TRUE) === 1);
}

/** An integer: of 32 bits by default, or in any safe range. Shrinks towards 0. */
export function int(bounds?: Bounds): Gen<number>;
export function int(min: number, max: number): Gen<number>;
export function int(first: Bounds | number = {}, second?: number): Gen<number> {
  const bounds = typeof first === "number" ? { min: first, max: second ?? Number.NaN } : first;
  checkOptions("gen.int", bounds, BOUNDS);
  // One bound beyond 32 bits opens the other side to the end of the safe range.
  const min = bounds.min ?? ((bounds.max ?? 0) < -(2 ** 31) ? Number.MIN_SAFE_INTEGER : -(2 ** 31));
  const max = bounds.max ?? (min >= 2 ** 31 ? Number.MAX_SAFE_INTEGER : 2 ** 31 - 1);
  if (!Number.isSafeInteger(min)) throw invalid("gen.int", "min", "a safe integer", min);
  if (!Number.isSafeInteger(max)) throw invalid("gen.int", "max", "a safe integer", second ?? bounds.max);
  checkOrder("gen.int", min, max);
  const range = new IntegerRange(min + 0, max + 0);
  return new Gen("int", range.size, (source) => source.integer(range));
}
