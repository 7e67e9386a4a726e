import { suggest, UsageError } from "../base/usage.js";
import { Traits } from "../choice/traits.js";
import { type Bounds, checkFunction, checkOptions, invalid, LENGTH_OPTIONS, lengthsOf } from "./arguments.js";
import { branching, constant } from "./choice.js";
import type { Distribution } from "./distributions.js";
import { expectGen, Gen, type ValueOf, type ValuesOf } from "./gen.js";
import { distinctListOf, listOf } from "./lists.js";
import { type PrototypeOptions, withPrototypes } from "./prototypes.js";
import { reprintList, reprintRecord } from "./reprint.js";
import { productOf } from "./size.js";

const ARRAY = new Traits({ isList: true, reprint: reprintList });
const TUPLE = new Traits({ reprint: reprintList });
export const RECORD = new Traits({ reprint: reprintRecord });

/** The options of `gen.array`. */
export interface ArrayOptions<T> extends Bounds {
  /** No two elements have keys that are equal in content. */
  distinctBy?: (element: T) => unknown;
  /** How random lengths are spread, as for `gen.int`. Without a `max`, they go up to the `size` setting. */
  distribution?: Distribution;
}

const ARRAY_OPTIONS = [...LENGTH_OPTIONS, "distinctBy"];
const itself = <T>(value: T): T => value;

/** An array of values from `element`. Shrinks towards the shortest. */
export function array<T>(element: Gen<T>, options: ArrayOptions<T> = {}): Gen<T[]> {
  expectGen(element, "gen.array: the element");
  checkOptions("gen.array", options, ARRAY_OPTIONS);
  const lengths = lengthsOf("gen.array", options);
  const { distinctBy } = options;
  if (distinctBy === undefined) return listOf(ARRAY, element, lengths, itself);
  checkFunction("gen.array", "distinctBy", distinctBy);
  return distinctListOf("gen.array", lengths, {
    traits: ARRAY,
    element,
    keyOf: distinctBy,
    complete: itself,
    collect: itself<T[]>,
  });
}

// `tuple` and `record` spell out `ValuesOf`, or a user who exports their result would need a name that is not exported.

/** An array with one value from each generator. */
export function tuple<G extends Gen<unknown>[]>(...parts: G): Gen<{ -readonly [K in keyof G]: ValueOf<G[K]> }> {
  for (const [i, part] of parts.entries()) expectGen(part, `gen.tuple: argument ${i + 1}`);
  const [first, second] = parts;
  return new Gen(TUPLE, productOf(parts), (source) => {
    if (parts.length === 2) return [source.draw(first), source.draw(second)] as ValuesOf<G>;
    const items = new Array(parts.length);
    for (let i = 0; i < parts.length; i++) items[i] = source.draw(parts[i]);
    return items as ValuesOf<G>;
  });
}

type Merged<T> = { [K in keyof T]: T[K] } & {};

/** `T`, with the fields `K` made optional. */
export type WithOptional<T, K extends keyof T> = Merged<Omit<T, K> & Partial<Pick<T, K>>>;

/** The options of `gen.record`. */
export interface RecordOptions<K> extends PrototypeOptions {
  /** The fields that may be absent. */
  optional?: readonly K[];
}

const ABSENT = Symbol("absent");

/** An object with one value from the generator of each field. An `optional` field may be absent, and shrinks to that. */
export function record<G extends Record<string, Gen<unknown>>>(
  fields: G,
): Gen<{ -readonly [K in keyof G]: ValueOf<G[K]> }>;
export function record<G extends Record<string, Gen<unknown>>, K extends keyof G = never>(
  fields: G,
  options: { optional?: readonly K[] },
): Gen<WithOptional<ValuesOf<G>, K>>;
export function record<G extends Record<string, Gen<unknown>>, K extends keyof G = never>(
  fields: G,
  options: RecordOptions<K>,
): Gen<WithOptional<ValuesOf<G>, K>>;
export function record(fields: Record<string, Gen<unknown>>, options: RecordOptions<PropertyKey> = {}): Gen<object> {
  if (Object.getPrototypeOf(fields ?? {}) instanceof Gen) {
    throw new UsageError('gen.record: write the field as ["__proto__"]; without the brackets it sets the prototype.');
  }
  if (typeof fields !== "object" || fields === null || Array.isArray(fields) || fields instanceof Gen) {
    throw new UsageError("gen.record takes an object that holds a generator for each field.");
  }
  const keys = Object.keys(fields);
  const optional = optionalKeys(keys, options);
  const parts = keys.map((key) => {
    const part = expectGen(fields[key], `gen.record: the field "${key}"`);
    return optional.includes(key) ? branching([constant(ABSENT), part], [1, 2]) : part;
  });
  const records = withPrototypes(recordOf(keys, parts, optional.length > 0), options);
  records.partsOf = (value: Record<string, unknown>) => keys.map((key) => (key in value ? value[key] : ABSENT));
  return records;
}

function recordOf(keys: readonly string[], parts: readonly Gen<unknown>[], hasOptional: boolean): Gen<object> {
  if (hasOptional) {
    return new Gen(RECORD, productOf(parts), (source) => {
      const entries = keys.map((key, i) => [key, source.draw(parts[i])]);
      return Object.fromEntries(entries.filter(([, value]) => value !== ABSENT));
    });
  }
  // A copy of this has each key as its own, so that assigning to `__proto__` is an ordinary write.
  const blank = Object.fromEntries(keys.map((key): [string, unknown] => [key, undefined]));
  return new Gen(RECORD, productOf(parts), (source) => {
    const object = { ...blank };
    for (let i = 0; i < keys.length; i++) object[keys[i]] = source.draw(parts[i]);
    return object;
  });
}

function optionalKeys(keys: readonly string[], options: RecordOptions<PropertyKey>): string[] {
  checkOptions("gen.record", options, ["optional", "nullPrototype"]);
  const { optional = [] } = options;
  if (!Array.isArray(optional)) throw invalid("gen.record", "optional", "a list of field names", optional);
  const names = optional.map(String);
  const stray = names.find((name) => !keys.includes(name));
  if (stray === undefined) return names;
  throw new UsageError(`gen.record: optional names "${stray}", which is not a field.${suggest(stray, keys)}`);
}
