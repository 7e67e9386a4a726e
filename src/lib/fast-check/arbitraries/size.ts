import { UsageError } from "../../base/usage.js";
import type { Lengths } from "../../choice/domain.js";
import { checkCount, invalid } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import { DEFAULT_SIZE, RandomProvider } from "../../random/provider.js";
import { Arbitrary, around } from "../arbitrary.js";
import { readConfigureGlobal, SIZES, type Size } from "../run/parameters.js";

/** A size, a number of steps from the global `baseSize`, or "max" for all that the bounds allow. */
export type SizeForArbitrary = Size | "-4" | "-3" | "-2" | "-1" | "=" | "+1" | "+2" | "+3" | "+4" | "max" | undefined;

/** How deep recursive values tend to be. As a number, 1 is "xsmall", 16 is "xlarge" and `Infinity` is "max". */
export type DepthSize = SizeForArbitrary | number;

/** The option of all that has a length. */
export interface Sized {
  /** How long values get within their bounds. "small", the default, goes up to twice the least length plus 10. */
  size?: SizeForArbitrary;
}

/** The options of a list or a string. */
export interface LengthConstraints extends Sized {
  /** The least length. */
  minLength?: number;
  /** The greatest length that is valid. `size` may keep values shorter. */
  maxLength?: number;
}

export const LENGTHS: readonly string[] = ["minLength", "maxLength", "size"];

/** The place of a size in `SIZES`, or `Infinity` for "max". */
export function rankOf(name: string, size: SizeForArbitrary, hasMax = false): number {
  const { baseSize = "small", defaultSizeToMaxWhenMaxSpecified } = readConfigureGlobal();
  if (size === "max" || (size === undefined && hasMax && defaultSizeToMaxWhenMaxSpecified))
    return Number.POSITIVE_INFINITY;
  if (SIZES.includes(size as Size)) return SIZES.indexOf(size as Size);
  if (size !== undefined && !/^(=|[+-][1-4])$/.test(size)) {
    throw invalid(name, "size", `${SIZES.map((each) => `"${each}"`).join(", ")}, "max" or a step such as "+1"`, size);
  }
  return Math.min(Math.max(SIZES.indexOf(baseSize) + (Number(size) || 0), 0), SIZES.length - 1);
}

/** The greatest length that a size gives. Each size goes ten times as far beyond `min` as the one before. */
export function reach(min: number, rank: number): number {
  return min + Math.floor(((min + 10) * 10 ** rank) / 10);
}

/** The lengths to generate. `names` are those of the bounds, for errors. */
export function lengthsOf(
  name: string,
  { minLength = 0, maxLength, size }: LengthConstraints,
  names = ["minLength", "maxLength"],
): Lengths {
  const max = maxLength ?? Number.POSITIVE_INFINITY;
  checkCount(name, names[0], minLength);
  checkCount(name, names[1], max);
  if (minLength > max) throw new UsageError(`${name}: ${names[0]} (${minLength}) is above ${names[1]} (${max}).`);
  return { min: minLength, max: Math.min(max, reach(minLength, rankOf(name, size, maxLength !== undefined))) };
}

/** A bound further off than this only says what is valid. */
const LONGEST_SPREAD = 100_000;

/** Lists from `build`. Random lengths seldom go beyond the engine's `size`, so a larger size gets a share spread evenly. */
export function spread<T>(lengths: Lengths, build: (lengths: Lengths) => Gen<T>): Arbitrary<T> {
  const { min, max } = lengths;
  const lists = build(lengths);
  if (max - min <= DEFAULT_SIZE || max - min > LONGEST_SPREAD) return new Arbitrary(lists);
  return around(lists, (source) => {
    let least = min;
    source.steer((random) => {
      // Below `max`, a greater least length makes the same choices, so the case replays and shrinks with `lists`.
      if (source.provider instanceof RandomProvider && random.chance(0.3)) least = random.between(min, max - 1);
      return undefined;
    });
    return (least === min ? lists : build({ min: least, max })).generate(source);
  });
}
