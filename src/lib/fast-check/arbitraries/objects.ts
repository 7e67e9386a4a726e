import { UsageError } from "../../base/usage.js";
import type { Lengths } from "../../choice/domain.js";
import { checkOptions } from "../../gen/arguments.js";
import { expectGen, type Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { show } from "../../value/show.js";
import { Arbitrary, type Generators } from "../arbitrary.js";
import type { Nested } from "./arrays.js";
import { lengthsOf, type Sized } from "./size.js";
import { distinct, identityOf } from "./unique.js";

/** The option of all that makes plain objects. */
export interface Prototyped {
  /** Gives every object the ordinary prototype. Some have none by default. */
  noNullPrototype?: boolean;
}

/** The options of `record`. */
export interface RecordConstraints<K = unknown> extends Prototyped {
  /** The fields that are always there. All are by default. */
  requiredKeys?: readonly K[];
}

/** An object with the fields `K` of `T`, and perhaps its others. */
export type RecordValue<T, K> = Flat<Partial<T> & Pick<T, K & keyof T>>;

export type Flat<T> = { [K in keyof T]: T[K] } & {};

/** An object with one value from the arbitrary of each field. */
export function record<T, K extends keyof T = keyof T>(
  fields: Generators<T>,
  constraints?: RecordConstraints<K>,
): Arbitrary<RecordValue<T, K>>;
export function record(
  fields: Record<PropertyKey, Gen<unknown>>,
  constraints: RecordConstraints<PropertyKey> = {},
): Arbitrary<object> {
  checkOptions("fc.record", constraints, ["requiredKeys", "noNullPrototype"]);
  const keys = Reflect.ownKeys({ ...fields });
  for (const key of keys) expectGen(fields[key], `fc.record: the field ${show(key)}`);
  const required = constraints.requiredKeys?.map((key) => (typeof key === "number" ? String(key) : key)) ?? keys;
  const stray = required.find((key) => !keys.includes(key));
  if (stray !== undefined) throw new UsageError(`fc.record: requiredKeys names ${show(stray)}, which is not a field.`);
  const nullPrototype = !constraints.noNullPrototype;
  const optional = keys.filter((key) => !required.includes(key));
  if (keys.every((key) => typeof key === "string")) {
    return new Arbitrary(gen.record(fields, { optional: optional as string[], nullPrototype }));
  }

  // `gen.record` takes no symbols, so the fields go by their indexes there.
  const indexed = Object.fromEntries(keys.map((key, i) => [i, fields[key]]));
  const objects = gen.record(indexed, { optional: optional.map((key) => keys.indexOf(key)), nullPrototype });
  return new Arbitrary(objects).map((object) => {
    const entries = Object.entries(object).map(([i, value]) => [keys[Number(i)], value]);
    return Object.setPrototypeOf(Object.fromEntries(entries), Object.getPrototypeOf(object));
  });
}

/** The options of `map`. */
export interface MapConstraints extends Sized, Nested {
  /** The fewest keys. */
  minKeys?: number;
  /** The most keys that are valid. `size` may keep them fewer. */
  maxKeys?: number;
}

/** The options of `dictionary`. */
export interface DictionaryConstraints extends MapConstraints, Prototyped {}

function countsOf(name: string, constraints: MapConstraints, ...more: string[]): Lengths {
  const names = ["minKeys", "maxKeys"];
  checkOptions(name, constraints, [...names, "size", "depthIdentifier", ...more]);
  const { minKeys, maxKeys, size } = constraints;
  return lengthsOf(name, { minLength: minKeys, maxLength: maxKeys, size }, names);
}

/** An object with keys from `key` and values from `value`. */
export function dictionary<V>(
  key: Gen<string>,
  value: Gen<V>,
  constraints?: DictionaryConstraints,
): Arbitrary<Record<string, V>>;
export function dictionary<K extends PropertyKey, V>(
  key: Gen<K>,
  value: Gen<V>,
  constraints?: DictionaryConstraints,
): Arbitrary<Record<K, V>>;
export function dictionary(
  key: Gen<PropertyKey>,
  value: Gen<unknown>,
  constraints: DictionaryConstraints = {},
): Arbitrary<object> {
  const counts = countsOf("fc.dictionary", constraints, "noNullPrototype");
  return new Arbitrary(gen.dictionary(key, value, { ...counts, nullPrototype: !constraints.noNullPrototype }));
}

/** A `Map` with keys from `key` and values from `value`. */
export function map<K, V>(key: Gen<K>, value: Gen<V>, constraints: MapConstraints = {}): Arbitrary<Map<K, V>> {
  const entry = gen.tuple(expectGen(key, "fc.map: the key"), expectGen(value, "fc.map: the value"));
  return distinct(entry, countsOf("fc.map", constraints), ([each]) => identityOf(each)).map(
    (entries) => new Map(entries),
  );
}
