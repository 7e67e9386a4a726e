import { UsageError } from "../base/usage.js";
import { Traits } from "../choice/traits.js";
import { show } from "../value/show.js";
import {
  type Bounds,
  checkFunction,
  checkOptions,
  LENGTH_OPTIONS,
  type LengthOptions,
  lengthsOf,
  sizesOf,
} from "./arguments.js";
import { expectGen, type Gen } from "./gen.js";
import { distinctListOf } from "./lists.js";
import { type PrototypeOptions, withPrototypes } from "./prototypes.js";
import { reprintDictionary, reprintMap, reprintMapBy, reprintSet } from "./reprint.js";

const SET = new Traits({ isList: true, reprint: reprintSet });
const MAP = new Traits({ reprint: reprintMap });
const MAP_BY = new Traits({ isList: true, reprint: reprintMapBy });
const DICTIONARY = new Traits({ reprint: reprintDictionary });

/** A `Set` of values from `element`, no two equal in content. Shrinks towards the smallest. */
export function set<T>(element: Gen<T>, bounds?: Bounds): Gen<Set<T>>;
export function set<T>(element: Gen<T>, options?: LengthOptions): Gen<Set<T>>;
export function set<T>(element: Gen<T>, options: LengthOptions = {}): Gen<Set<T>> {
  return distinctListOf("gen.set", sizesOf("gen.set", options), {
    traits: SET,
    element: expectGen(element, "gen.set: the element"),
    complete: (item) => item,
    collect: (items) => new Set(items),
  });
}

/** A `Map`, no two of whose keys are equal in content. Shrinks towards the smallest. */
export function map<K, V>(key: Gen<K>, value: Gen<V>, bounds?: Bounds): Gen<Map<K, V>>;
export function map<K, V>(key: Gen<K>, value: Gen<V>, options?: LengthOptions): Gen<Map<K, V>>;
export function map<K, V>(key: Gen<K>, value: Gen<V>, options: LengthOptions = {}): Gen<Map<K, V>> {
  return distinctListOf("gen.map", sizesOf("gen.map", options), {
    traits: MAP,
    element: expectGen(key, "gen.map: the key"),
    extra: expectGen(value, "gen.map: the value").size,
    complete: (drawn, source): [K, V] => [drawn, source.draw(value)],
    collect: (entries) => new Map(entries),
  });
}

/** A `Map` that holds each value under its own key, such as users by their ids. Shrinks towards the smallest. */
export function mapBy<K, V>(value: Gen<V>, keyOf: (value: V) => K, bounds?: Bounds): Gen<Map<K, V>>;
export function mapBy<K, V>(value: Gen<V>, keyOf: (value: V) => K, options?: LengthOptions): Gen<Map<K, V>>;
export function mapBy<K, V>(value: Gen<V>, keyOf: (value: V) => K, options: LengthOptions = {}): Gen<Map<K, V>> {
  checkFunction("gen.mapBy", "keyOf", keyOf);
  return distinctListOf("gen.mapBy", sizesOf("gen.mapBy", options), {
    traits: MAP_BY,
    element: expectGen(value, "gen.mapBy: the value"),
    keyOf,
    complete: (drawn): [K, V] => [keyOf(drawn), drawn],
    collect: (entries) => new Map(entries),
  });
}

/** An object that may lack any of its keys. Where these are not literals, that goes without saying. */
export type Dictionary<K extends PropertyKey, V> =
  Record<never, never> extends Record<K, 0> ? Record<K, V> : Partial<Record<K, V>>;

/** A plain object with keys from `key`. `__proto__` is a key like any other. Shrinks towards the smallest. */
export function dictionary<K extends PropertyKey, V>(
  key: Gen<K>,
  value: Gen<V>,
  bounds?: Bounds,
): Gen<Dictionary<K, V>>;
export function dictionary<K extends PropertyKey, V>(
  key: Gen<K>,
  value: Gen<V>,
  options?: Bounds & PrototypeOptions,
): Gen<Dictionary<K, V>>;
export function dictionary<K extends PropertyKey, V>(
  key: Gen<K>,
  value: Gen<V>,
  options?: LengthOptions & PrototypeOptions,
): Gen<Dictionary<K, V>>;
export function dictionary<K extends PropertyKey, V>(
  key: Gen<K>,
  value: Gen<V>,
  options: LengthOptions & PrototypeOptions = {},
): Gen<Dictionary<K, V>> {
  checkOptions("gen.dictionary", options, [...LENGTH_OPTIONS, "nullPrototype"]);
  const objects = distinctListOf("gen.dictionary", lengthsOf("gen.dictionary", options), {
    traits: DICTIONARY,
    element: expectGen(key, "gen.dictionary: the key"),
    keyOf: propertyKey,
    extra: expectGen(value, "gen.dictionary: the value").size,
    complete: (drawn, source): [K, V] => [drawn, source.draw(value)],
    collect: (entries) => objectOf(entries) as Dictionary<K, V>,
  });
  return withPrototypes(objects, options);
}

/** Filled while it has no prototype, an object takes `__proto__` as a key, and makes no hidden class for each new key. */
function objectOf(entries: readonly [PropertyKey, unknown][]): object {
  const object = Object.create(null);
  for (const [key, value] of entries) object[key] = value;
  return Object.setPrototypeOf(object, Object.prototype);
}

function propertyKey(key: unknown): PropertyKey {
  if (typeof key === "string" || typeof key === "symbol") return key;
  if (typeof key === "number") return String(key);
  throw new UsageError(`gen.dictionary: a key must be a string, a number or a symbol, not ${show(key)}.`);
}
