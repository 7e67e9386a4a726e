import { identify } from "./key.js";
import { hasPrivateFields } from "./private.js";
import { isA, prototypeOf } from "./realm.js";
import { tagOf } from "./tag.js";

/** A deep copy of arrays, maps, sets and plain objects. Anything else is shared. `copies` holds those already made. */
export function snapshot<T>(value: T, copies = new Map<unknown, unknown>()): T {
  if (typeof value !== "object" || value === null) return value;
  if (copies.has(value)) return copies.get(value) as T;
  const prototype = prototypeOf(value);
  const copy = EMPTY.get(prototype)?.();
  if (!copy) return value;
  copies.set(value, copy);
  const part = (each: unknown): unknown => snapshot(each, copies);
  if (isA(value, Map)) for (const [key, each] of value) (copy as typeof value).set(part(key), part(each));
  if (isA(value, Set)) for (const each of value) (copy as typeof value).add(part(each));
  for (const key of Reflect.ownKeys(value)) {
    const field = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    Object.defineProperty(copy, key, "value" in field ? { ...field, value: part(field.value) } : field);
  }
  return copy as T;
}

const EMPTY = new Map<unknown, () => object>([
  [null, () => Object.create(null)],
  [Object.prototype, () => ({})],
  [Array.prototype, () => []],
  [Map.prototype, () => new Map()],
  [Set.prototype, () => new Set()],
]);

/**
 * A text that two objects share only if they will behave alike: the order of entries counts, and so does which parts
 * are one object. There is none if some state may be out of sight, as in a closure or a private field.
 */
export function stateKey(root: object): string | undefined {
  const places = new Map<unknown, number>([[root, 0]]);
  let key = "";
  for (const object of places.keys() as Iterable<object>) {
    const [tag, prototype] = [tagOf(object), Object.getPrototypeOf(object)];
    const fields = Reflect.ownKeys(object).flatMap((name) => [name, Reflect.get(object, name)]);
    const isOpaque = fields.length === 0 && !EMPTY.has(prototype);
    if (!/^(Object|Array|Map|Set)$/.test(tag) || isOpaque || hasPrivateFields(prototype)) return undefined;
    const members = object instanceof Map ? [...object].flat() : object instanceof Set ? [...object] : [];
    key += `\n${prototype && identify(prototype)} ${fields.length}`;
    for (const part of [...fields, ...members]) {
      if (typeof part === "function" || typeof part === "symbol") return undefined;
      if (Object(part) === part && !places.has(part)) places.set(part, places.size);
      const text =
        typeof part === "string" ? JSON.stringify(part) : Object.is(part, -0) ? "-0" : (places.get(part) ?? part);
      key += ` ${typeof part} ${text}`;
    }
  }
  return key;
}
