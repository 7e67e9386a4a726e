import type { Limits } from "./limits.js";

/** A set of values, as plain data. The type reader and the schema reader write it, and one builder reads it. */
export interface Description {
  /** A table, so that shapes can hold each other in a circle. */
  shapes: Shape[];
  /** What to make: the type of a `gen.of`, or each parameter of a `property.auto`. */
  roots: { name: string; shape: Id }[];
}

/** A place in `Description.shapes`. */
export type Id = number;

/** A place in the list of things that data cannot hold: classes, symbols, tests and registered generators. */
export type Link = number;

export type Shape =
  /** Has no value. In a union it is left out, and as an optional field it is absent. */
  | { kind: "never"; why: string }
  /** Has values, which cannot be made. Always an error, unless an override replaces it. */
  | { kind: "refused"; why: string; remedy?: string }
  | { kind: "undefined" | "symbol" | "json" | "unknown" }
  /** A JSON value. `as` converts the text of one that JSON cannot hold. */
  | { kind: "constant"; value: unknown; as?: "bigint" | "number" }
  | { kind: "linked"; name: string; link: Link }
  | { kind: "number" | "bigint" | "string"; limits?: Limits }
  | { kind: "template"; texts: string[]; parts: Id[]; limits?: Limits }
  | { kind: "cased"; name: string; of: Id }
  | { kind: "union"; options: Id[] }
  | ArrayShape
  | ObjectShape
  /** One of `BUILT_INS`, with its type arguments. */
  | { kind: "builtIn"; name: string; parts: Id[]; limits?: Limits }
  | { kind: "instance"; name: string; link: Link; parameters: Field[]; rest?: Id }
  /** `otherwise` serves the registered generator itself, if that is derived from the same type. */
  | { kind: "registered"; name: string; link: Link; otherwise: Id; limits?: Limits }
  /** `wants` words the test, as in "no value was found that …". */
  | { kind: "filtered"; link: Link; of: Id; wants: string }
  /** The link makes the generator, given the builder and the path. It has values, and a height, if `like` has. */
  | { kind: "custom"; link: Link; like?: Id };

/** `[...head, ...rest[], ...tail]`. The head may stop early, once `minItems` is met. */
export interface ArrayShape {
  kind: "array";
  head?: Id[];
  rest?: Id;
  tail?: Id[];
  limits?: Limits;
}

export interface ObjectShape {
  kind: "object";
  fields: Field[];
  indexes?: Index[];
  /** Keys that the indexes do not give. */
  reserved?: string[];
  /** The array, function or other object that gets the fields, where it is not a plain one. */
  base?: Id;
  limits?: Limits;
}

/** Where further keys, and their values, come from. */
export interface Index {
  key: Id;
  value: Id;
  /** The keys of other indexes, which these values would not suit. */
  except?: Id[];
}

export interface Field {
  name: string;
  shape: Id;
  optional?: boolean;
  /** A filter is likely to reject the values that have this optional field. */
  isRare?: boolean;
  /** The key, where it is a symbol. */
  link?: Link;
}

/** The built-in types that can be made, with how many of their type arguments matter. */
export const BUILT_INS = {
  Map: 2,
  Set: 1,
  WeakMap: 0,
  WeakSet: 0,
  Promise: 1,
  Function: 1,
  Iterable: 1,
  AsyncIterable: 1,
  Date: 0,
  RegExp: 0,
  URL: 0,
  URLSearchParams: 0,
  Error: 0,
  TypeError: 0,
  RangeError: 0,
  SyntaxError: 0,
  ArrayBuffer: 0,
  SharedArrayBuffer: 0,
  DataView: 0,
  Buffer: 0,
  Int8Array: 0,
  Uint8Array: 0,
  Uint8ClampedArray: 0,
  Int16Array: 0,
  Uint16Array: 0,
  Int32Array: 0,
  Uint32Array: 0,
  Float16Array: 0,
  Float32Array: 0,
  Float64Array: 0,
  BigInt64Array: 0,
  BigUint64Array: 0,
};

/** Compares names in a way that no locale changes. */
export function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}
