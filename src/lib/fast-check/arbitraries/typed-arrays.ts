import { BOUNDS, type Bounds, checkOptions } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import type { Arbitrary } from "../arbitrary.js";
import { type DoubleConstraints, FLOATS, type FloatConstraints, floats } from "./numbers.js";
import { LENGTHS, type LengthConstraints, lengthsOf, spread } from "./size.js";

/** The options of a typed array of integers. `min` and `max` bound its elements. */
export interface IntArrayConstraints extends LengthConstraints, Bounds {}
/** The options of a typed array of bigints. `min` and `max` bound its elements. */
export interface BigIntArrayConstraints extends LengthConstraints, Bounds<bigint> {}
/** The options of `float32Array`. */
export interface Float32ArrayConstraints extends LengthConstraints, FloatConstraints {}
/** The options of `float64Array`. */
export interface Float64ArrayConstraints extends LengthConstraints, DoubleConstraints {}

/** A function that takes the options of a typed array, and gives its arbitrary. */
export type TypedArrays<Constraints, A> = (constraints?: Constraints) => Arbitrary<A>;

function typedArrays<C, E, A>(
  name: string,
  type: new (elements: E[]) => A,
  options: readonly string[],
  elementOf: (constraints: C) => Gen<E>,
): TypedArrays<C & LengthConstraints, A> {
  return (constraints = {} as C & LengthConstraints) => {
    checkOptions(name, constraints, [...LENGTHS, ...options]);
    const element = elementOf(constraints);
    return spread(lengthsOf(name, constraints), (lengths) => gen.array(element, lengths)).map(
      (elements) => new type(elements),
    );
  };
}

function integerArrays<E extends number | bigint, A>(
  name: string,
  type: new (elements: E[]) => A,
  integers: (bounds: Bounds<E>) => Gen<E>,
): TypedArrays<Bounds<E> & LengthConstraints, A> {
  return typedArrays(name, type, BOUNDS, ({ min, max }: Bounds<E>) => integers({ min, max }));
}

function floatArrays<A>(
  name: string,
  type: new (elements: number[]) => A,
  bits: 32 | 64,
): TypedArrays<Float64ArrayConstraints, A> {
  return typedArrays(name, type, FLOATS, (constraints: DoubleConstraints) => floats(name, bits, constraints));
}

/** An `Int8Array`. */
export const int8Array = integerArrays("fc.int8Array", Int8Array, gen.int8);
/** A `Uint8Array`. */
export const uint8Array = integerArrays("fc.uint8Array", Uint8Array, gen.uint8);
/** A `Uint8ClampedArray`. */
export const uint8ClampedArray = integerArrays("fc.uint8ClampedArray", Uint8ClampedArray, gen.uint8);
/** An `Int16Array`. */
export const int16Array = integerArrays("fc.int16Array", Int16Array, gen.int16);
/** A `Uint16Array`. */
export const uint16Array = integerArrays("fc.uint16Array", Uint16Array, gen.uint16);
/** An `Int32Array`. */
export const int32Array = integerArrays("fc.int32Array", Int32Array, gen.int32);
/** A `Uint32Array`. */
export const uint32Array = integerArrays("fc.uint32Array", Uint32Array, gen.uint32);
/** A `BigInt64Array`. */
export const bigInt64Array = integerArrays("fc.bigInt64Array", BigInt64Array, gen.int64);
/** A `BigUint64Array`. */
export const bigUint64Array = integerArrays("fc.bigUint64Array", BigUint64Array, gen.uint64);
/** A `Float32Array`. */
export const float32Array = floatArrays("fc.float32Array", Float32Array, 32);
/** A `Float64Array`. */
export const float64Array = floatArrays("fc.float64Array", Float64Array, 64);
