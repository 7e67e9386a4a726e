import { UsageError } from "../../base/usage.js";
import { checkCount, checkOptions } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary } from "../arbitrary.js";
import { cloneIfNeeded, hasCloneMethod } from "../clone.js";
import { withCustomPrint } from "../stringify.js";

/** Always `value`, or a copy if it has a `cloneMethod`. */
export function constant<const T>(value: T): Arbitrary<T> {
  return given(gen.constant(value), [value]);
}

/** One of `values`. Shrinks towards the first. */
export function constantFrom<const T = never>(...values: T[]): Arbitrary<T>;
export function constantFrom<Values extends unknown[] | [unknown]>(...values: Values): Arbitrary<Values[number]>;
export function constantFrom<T>(...values: T[]): Arbitrary<T> {
  if (values.length === 0) throw new UsageError("fc.constantFrom needs at least one value.");
  return given(gen.pick(values), values);
}

function given<T>(picked: Gen<T>, values: T[]): Arbitrary<T> {
  values.forEach(withCustomPrint);
  const arbitrary = new Arbitrary(picked);
  return values.some(hasCloneMethod) ? arbitrary.map(cloneIfNeeded) : arbitrary;
}

/** A value from several groups, each with `num` values that `build` makes from their indexes. */
export function mapToConstant<T>(...groups: { num: number; build: (index: number) => T }[]): Arbitrary<T> {
  for (const { num } of groups) checkCount("fc.mapToConstant", "num", num);
  const total = groups.reduce((sum, { num }) => sum + num, 0);
  if (total === 0) throw new UsageError("fc.mapToConstant needs a group with a num above 0.");
  return new Arbitrary(gen.int(0, total - 1)).map((index) => {
    let [group, rest] = [0, index];
    while (rest >= groups[group].num) rest -= groups[group++].num;
    return groups[group].build(rest);
  });
}

/** The option of `falsy`. The name is spelt as in fast-check. */
export interface FalsyContraints {
  /** Adds `0n`. */
  withBigInt?: boolean;
}

/** What `falsy` gives. The number is 0 or NaN. */
export type FalsyValue<C extends FalsyContraints = object> =
  false | null | undefined | "" | number | (C extends { withBigInt: true } ? 0n : never);

/** A value that counts as false. */
export function falsy<C extends FalsyContraints>(constraints?: C): Arbitrary<FalsyValue<C>> {
  checkOptions("fc.falsy", constraints ?? {}, ["withBigInt"]);
  const values = [false, null, undefined, 0, "", Number.NaN, ...(constraints?.withBigInt ? [0n] : [])];
  return constantFrom(...(values as FalsyValue<C>[]));
}
