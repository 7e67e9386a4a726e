import { hasPrivateFields, warnOfPrivateFields } from "./private.js";
import { isA, prototypeOf } from "./realm.js";
import { hasUnseenState, isPlatformObject } from "./state.js";
import { tagOf } from "./tag.js";

/** Pairs of objects that are being compared already. Meeting one again means a cycle, which cannot differ. */
type Assumptions = Map<object, Set<object>>;

/** Deep equality by the rules of `assert.deepStrictEqual`, but across realms. Long chains do not overflow the stack. */
export function deepEqual(left: unknown, right: unknown, outer: readonly Assumptions[] = []): boolean {
  if (!isObject(left) || !isObject(right)) return Object.is(left, right);
  const assumed: Assumptions = new Map();
  const all = [...outer, assumed];
  const pending: unknown[] = [left, right];
  while (pending.length > 0) {
    const b = pending.pop();
    const a = pending.pop();
    if (Object.is(a, b)) continue;
    if (!isObject(a) || !isObject(b) || prototypeOf(a) !== prototypeOf(b)) return false;
    if (all.some((pairs) => pairs.get(a)?.has(b))) continue;
    assumed.set(a, (assumed.get(a) ?? new Set<object>()).add(b));

    if (isA(a, Map) || isA(a, Set)) {
      if (!sameMembers(a, b as typeof a, pending, all)) return false;
    } else if (ArrayBuffer.isView(a)) {
      if (!sameBytes(a, b as ArrayBufferView)) return false;
    } else {
      const internals = internalsOf(a);
      if (internals === undefined)
        warnOfPrivateFields(Object.getPrototypeOf(a), "Give equal a function that compares them.");
      pending.push(internals, internalsOf(b));
    }
    const keys = keysOf(a);
    if (keys.length !== keysOf(b).length) return false;
    for (const key of keys) {
      if (!isEnumerable(b, key)) return false;
      pending.push(Reflect.get(a, key), Reflect.get(b, key));
    }
  }
  return true;
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isEnumerable(value: object, key: PropertyKey): boolean {
  return Object.prototype.propertyIsEnumerable.call(value, key);
}

function keysOf(value: object): PropertyKey[] {
  // The elements of a typed array have been compared as bytes.
  const names = Object.keys(value).slice(ArrayBuffer.isView(value) ? (value as Uint8Array).length : 0);
  return [...names, ...Object.getOwnPropertySymbols(value).filter((key) => isEnumerable(value, key))];
}

function sameBytes(...views: [ArrayBufferView, ArrayBufferView]): boolean {
  const [a, b] = views.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength));
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

/** What a built-in object holds outside its enumerable fields. */
function internalsOf(value: object): unknown {
  if (Array.isArray(value)) return value.length;
  if (isA(value, Error)) return [value.name, value.message, value.cause, (value as AggregateError).errors];
  const tag = tagOf(value);
  if (tag === "Object") return undefined;
  if (tag.endsWith("ArrayBuffer")) return new Uint8Array(value as ArrayBuffer);
  if (/^(Date|Number|String|Boolean|BigInt|Symbol)$/.test(tag)) return value.valueOf();
  if (tag === "RegExp") return [String(value), (value as RegExp).lastIndex];
  if (/^(URL|URLSearchParams)$/.test(tag)) return String(value);
  if (Symbol.iterator in value && !("next" in value)) return [...(value as Iterable<unknown>)];
  // What cannot be looked into, such as a promise or an iterator, is equal only to itself.
  return keysOf(value).length === 0 && mayHideState(value) ? Symbol() : undefined;
}

function mayHideState(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  const isOfClass = /^class\b/.test(String(prototype?.constructor));
  return !isOfClass || isPlatformObject(value) || hasPrivateFields(prototype) || hasUnseenState(value);
}

type Collection = Map<unknown, unknown> | Set<unknown>;

/** Members that are objects have no order and no key to look up, so each is matched with the first that equals it. */
function sameMembers(a: Collection, b: Collection, pending: unknown[], assumed: readonly Assumptions[]): boolean {
  if (a.size !== b.size) return false;
  const unmatched = new Set([...b.entries()].filter(([key]) => isObject(key)));
  const match = (entry: [unknown, unknown]): boolean => {
    for (const other of unmatched) if (deepEqual(entry, other, assumed)) return unmatched.delete(other);
    return false;
  };
  for (const entry of a.entries()) {
    const [key, value] = entry;
    if (isObject(key) ? !match(entry) : !b.has(key)) return false;
    if (!isObject(key) && isA(b, Map)) pending.push(value, b.get(key));
  }
  return true;
}
