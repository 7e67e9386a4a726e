import { checkOptions } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary } from "../arbitrary.js";
import { stringify } from "../stringify.js";
import { array, sparseArray } from "./arrays.js";
import { oneof } from "./choice.js";
import type { DepthConstraints } from "./depth.js";
import { bigInt, boolean, date, double, maxSafeInteger } from "./numbers.js";
import { dictionary, map } from "./objects.js";
import type { Sized } from "./size.js";
import { type StringConstraints, string } from "./strings.js";
import * as typed from "./typed-arrays.js";
import { set } from "./unique.js";

/** The options that all nested data has. */
export interface DataConstraints extends Omit<DepthConstraints, "depthIdentifier"> {
  /** What keys and strings are made of. */
  stringUnit?: StringConstraints["unit"];
}

/** The options of `anything` and `object`. */
export interface ObjectConstraints extends DataConstraints, Sized {
  /** The most keys or elements that a collection may have. */
  maxKeys?: number;
  /** Where keys come from. */
  key?: Gen<string>;
  /** Where leaves come from. Booleans, numbers, strings, `null` and `undefined` by default. */
  values?: readonly Gen<unknown>[];
  /** Adds leaves such as `new Number(1)`. */
  withBoxedValues?: boolean;
  /** Adds sets. */
  withSet?: boolean;
  /** Adds maps. */
  withMap?: boolean;
  /** Adds strings, as keys too, that are what `stringify` makes of other values. */
  withObjectString?: boolean;
  /** Adds objects without a prototype. */
  withNullPrototype?: boolean;
  /** Adds bigints. */
  withBigInt?: boolean;
  /** Adds dates. */
  withDate?: boolean;
  /** Adds typed arrays of numbers. */
  withTypedArray?: boolean;
  /** Adds arrays with holes. */
  withSparseArray?: boolean;
  /** The same as `stringUnit: "binary"`. */
  withUnicodeString?: boolean;
}

const DATA = ["depthSize", "maxDepth", "stringUnit"];
const KINDS = [
  "BoxedValues",
  "Set",
  "Map",
  "ObjectString",
  "NullPrototype",
  "BigInt",
  "Date",
  "TypedArray",
  "SparseArray",
  "UnicodeString",
];
const OBJECTS = [...DATA, "size", "maxKeys", "key", "values", ...KINDS.map((kind) => `with${kind}`)];

const TYPED_ARRAYS = [
  typed.int8Array,
  typed.uint8Array,
  typed.uint8ClampedArray,
  typed.int16Array,
  typed.uint16Array,
  typed.int32Array,
  typed.uint32Array,
  typed.float32Array,
  typed.float64Array,
];

/** Primitives, and arrays and objects of such values. */
export function anything(constraints: ObjectConstraints = {}): Arbitrary<unknown> {
  checkOptions("fc.anything", constraints, OBJECTS);
  return dataOf(constraints).values;
}

/** An object of values from `anything`. */
export function object(constraints: ObjectConstraints = {}): Arbitrary<Record<string, unknown>> {
  checkOptions("fc.object", constraints, OBJECTS);
  return dataOf(constraints).objects;
}

function dataOf(constraints: ObjectConstraints): {
  values: Arbitrary<unknown>;
  objects: Arbitrary<Record<string, unknown>>;
} {
  const {
    size,
    maxKeys,
    depthSize,
    maxDepth,
    withUnicodeString,
    stringUnit = withUnicodeString ? "binary" : undefined,
  } = constraints;
  const texts = string({ unit: stringUnit, size });
  const values: Arbitrary<unknown> = new Arbitrary(gen.lazy(() => choice));
  const printed = values.map(stringify);
  const { key = texts } = constraints;
  const keys = constraints.withObjectString ? gen.weighted([10, key], [1, printed]) : key;
  const lengths = { maxLength: maxKeys, size };
  const objects = dictionary(keys, values, { maxKeys, size, noNullPrototype: !constraints.withNullPrototype });

  const kinds: Gen<unknown>[] = [leavesOf(constraints, texts), array(values, lengths), objects];
  if (constraints.withSet) kinds.push(set(values, lengths));
  if (constraints.withMap) kinds.push(map(gen.oneOf(keys, values), values, { maxKeys, size }));
  if (constraints.withObjectString) kinds.push(printed);
  if (constraints.withTypedArray) kinds.push(gen.oneOf(...TYPED_ARRAYS.map((arrays) => arrays(lengths))));
  if (constraints.withSparseArray) kinds.push(sparseArray(values, { maxNumElements: maxKeys, size }));
  const choice = oneof({ depthSize, maxDepth }, ...kinds);
  return { values, objects };
}

function leavesOf(
  { values, withBoxedValues, withBigInt, withDate }: ObjectConstraints,
  texts: Gen<string>,
): Gen<unknown> {
  const box = (value: unknown): unknown => (/^(boolean|number|string)$/.test(typeof value) ? Object(value) : value);
  const plain = values ?? [gen.pick([null, undefined]), boolean(), maxSafeInteger(), double(), texts];
  const leaves = [...plain];
  if (withBoxedValues) leaves.push(...plain.map((leaf) => leaf.map(box)));
  if (withBigInt) leaves.push(bigInt());
  if (withDate) leaves.push(date());
  return oneof(...leaves);
}

/** The options of `json` and `jsonValue`. */
export interface JsonSharedConstraints extends DataConstraints {
  /** `false` is the same as `stringUnit: "binary"`. */
  noUnicodeString?: boolean;
}

/** What `JSON.parse` can give. */
export type JsonValue = null | boolean | number | string | JsonValue[] | { [key in string]?: JsonValue };

/** A value that `JSON.parse` could give, -0 included. */
export function jsonValue(constraints: JsonSharedConstraints = {}): Arbitrary<JsonValue> {
  checkOptions("fc.jsonValue", constraints, [...DATA, "noUnicodeString"]);
  const {
    depthSize,
    maxDepth,
    noUnicodeString = true,
    stringUnit = noUnicodeString ? undefined : "binary",
  } = constraints;
  const values = [
    gen.constant(null),
    boolean(),
    double({ noNaN: true, noDefaultInfinity: true }),
    string({ unit: stringUnit }),
  ];
  return anything({ depthSize, maxDepth, stringUnit, values }) as Arbitrary<JsonValue>;
}

/** A JSON text. */
export function json(constraints: JsonSharedConstraints = {}): Arbitrary<string> {
  checkOptions("fc.json", constraints, [...DATA, "noUnicodeString"]);
  return jsonValue(constraints).map((value) => JSON.stringify(value));
}
