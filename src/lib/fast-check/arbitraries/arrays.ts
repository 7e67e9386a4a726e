import { checkCount, checkOptions } from "../../gen/arguments.js";
import { expectGen, type Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary, type Generators } from "../arbitrary.js";
import type { DepthIdentifier } from "./depth.js";
import { LENGTHS, type LengthConstraints, lengthsOf, rankOf, reach, spread } from "./size.js";

/** The option of every collection that may lie within a recursive value. */
export interface Nested {
  /** What a long collection holds is always kept small, whatever this says. */
  depthIdentifier?: DepthIdentifier | string;
}

/** The options of `array`. */
export interface ArrayConstraints extends LengthConstraints, Nested {}

export const ARRAYS: readonly string[] = [...LENGTHS, "depthIdentifier"];

/** An array of values from `element`. */
export function array<T>(element: Gen<T>, constraints: ArrayConstraints = {}): Arbitrary<T[]> {
  checkOptions("fc.array", constraints, ARRAYS);
  expectGen(element, "fc.array: the element");
  return spread(lengthsOf("fc.array", constraints), (lengths) => gen.array(element, lengths));
}

/** An array with one value from each arbitrary. */
export function tuple<Values extends unknown[]>(...parts: Generators<Values>): Arbitrary<Values> {
  const gens = (parts as Gen<unknown>[]).map((part, i) => expectGen(part, `fc.tuple: argument ${i + 1}`));
  return new Arbitrary(gen.tuple(...gens) as Gen<Values>);
}

/** The options of `subarray`. */
export interface SubarrayConstraints extends Omit<LengthConstraints, "size"> {}
/** The options of `shuffledSubarray`. */
export interface ShuffledSubarrayConstraints extends SubarrayConstraints {}

/** Some of `values`, in the order given. */
export function subarray<T>(values: readonly T[], constraints: SubarrayConstraints = {}): Arbitrary<T[]> {
  return subsets("fc.subarray", values, constraints);
}

/** Some of `values`, in any order. */
export function shuffledSubarray<T>(
  values: readonly T[],
  constraints: ShuffledSubarrayConstraints = {},
): Arbitrary<T[]> {
  return subsets("fc.shuffledSubarray", values, constraints).chain(gen.permutation);
}

function subsets<T>(name: string, values: readonly T[], constraints: SubarrayConstraints): Arbitrary<T[]> {
  checkOptions(name, constraints, ["minLength", "maxLength"]);
  return new Arbitrary(gen.subset(values, lengthsOf(name, { ...constraints, size: "max" })));
}

/** The options of `sparseArray`. */
export interface SparseArrayConstraints extends Omit<ArrayConstraints, "minLength"> {
  /** The fewest elements, holes aside. */
  minNumElements?: number;
  /** The most elements, holes aside. */
  maxNumElements?: number;
  /** Has an array end at its last element. */
  noTrailingHole?: boolean;
}

/** An array with holes. */
export function sparseArray<T>(element: Gen<T>, constraints: SparseArrayConstraints = {}): Arbitrary<T[]> {
  const name = "fc.sparseArray";
  const counts = ["minNumElements", "maxNumElements"];
  checkOptions(name, constraints, [...counts, "maxLength", "noTrailingHole", "size", "depthIdentifier"]);
  const { minNumElements, maxNumElements, maxLength, noTrailingHole, size } = constraints;
  const elements = lengthsOf(name, { minLength: minNumElements, maxLength: maxNumElements, size }, counts);
  checkCount(name, "maxLength", maxLength ?? 0);
  const longest = Math.min(maxLength ?? 2 ** 31 - 1, reach(elements.max, rankOf(name, size, maxLength !== undefined)));
  const arrays = new Arbitrary(
    gen.sparseArray(expectGen(element, `${name}: the element`), { ...elements, maxLength: longest }),
  );
  if (!noTrailingHole) return arrays;
  return arrays.map((items) => Object.assign(items, { length: Number(Object.keys(items).at(-1) ?? -1) + 1 }));
}
