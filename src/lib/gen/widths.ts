import { type Bounds, checkOptions, invalid } from "./arguments.js";
import { bigint } from "./bigints.js";
import type { Gen } from "./gen.js";
import { INT_OPTIONS, type IntOptions, integers } from "./integers.js";

/** Checks that the bounds lie within a type's own, which stand in for those left out. */
function narrowed<T, B extends Bounds<T>>(generator: string, bounds: B, least: T, greatest: T): B & { min: T; max: T } {
  const { min = least, max = greatest } = bounds;
  for (const [name, bound] of Object.entries({ min, max })) {
    if (typeof bound === typeof least && bound >= least && bound <= greatest) continue;
    throw invalid(generator, name, `a ${typeof least} from ${least} to ${greatest}`, bound);
  }
  return { ...bounds, min, max };
}

function ofWidth(generator: string, options: IntOptions, least: number, greatest: number): Gen<number> {
  checkOptions(generator, options, INT_OPTIONS);
  return integers(generator, narrowed(generator, options, least, greatest));
}

function ofWidth64(generator: string, bounds: Bounds<bigint>, least: bigint): Gen<bigint> {
  checkOptions(generator, bounds, ["min", "max"]);
  return bigint(narrowed(generator, bounds, least, least + 2n ** 64n - 1n));
}

/** An integer from 0: up to 2^31 - 1 by default, or to any safe `max`. Shrinks towards 0. */
export function nat(options: IntOptions = {}): Gen<number> {
  checkOptions("gen.nat", options, INT_OPTIONS);
  return integers("gen.nat", { ...narrowed("gen.nat", options, 0, Number.MAX_SAFE_INTEGER), max: options.max });
}

/** An integer from -128 to 127. Shrinks towards 0. */
export function int8(options: IntOptions = {}): Gen<number> {
  return ofWidth("gen.int8", options, -0x80, 0x7f);
}

/** An integer from 0 to 255. Shrinks towards 0. */
export function uint8(options: IntOptions = {}): Gen<number> {
  return ofWidth("gen.uint8", options, 0, 0xff);
}

/** An integer from -32,768 to 32,767. Shrinks towards 0. */
export function int16(options: IntOptions = {}): Gen<number> {
  return ofWidth("gen.int16", options, -0x8000, 0x7fff);
}

/** An integer from 0 to 65,535. Shrinks towards 0. */
export function uint16(options: IntOptions = {}): Gen<number> {
  return ofWidth("gen.uint16", options, 0, 0xffff);
}

/** An integer from -2,147,483,648 to 2,147,483,647. Shrinks towards 0. */
export function int32(options: IntOptions = {}): Gen<number> {
  return ofWidth("gen.int32", options, -0x80000000, 0x7fffffff);
}

/** An integer from 0 to 4,294,967,295. Shrinks towards 0. */
export function uint32(options: IntOptions = {}): Gen<number> {
  return ofWidth("gen.uint32", options, 0, 0xffffffff);
}

/** A bigint from -2^63 to 2^63 - 1. Shrinks towards 0n. */
export function int64(bounds: Bounds<bigint> = {}): Gen<bigint> {
  return ofWidth64("gen.int64", bounds, -(2n ** 63n));
}

/** A bigint from 0 to 2^64 - 1. Shrinks towards 0n. */
export function uint64(bounds: Bounds<bigint> = {}): Gen<bigint> {
  return ofWidth64("gen.uint64", bounds, 0n);
}
