import { hasPrivateFields } from "./private.js";
import { tagOf } from "./tag.js";

/** An iterator may have no end. */
const MAX_ITEMS = 100;
/** Beside a text of its own, more getters than this are views of the same thing, as those of a date are. */
const MAX_GETTERS_BESIDE_TEXT = 4;

/** One thing that an instance tells of itself. It has no name if it stands for the whole. */
export interface Reading {
  name?: string;
  value: unknown;
}

/** Whether the platform made this object. Its symbol keys are internals, which differ from one engine to the next. */
export function isPlatformObject(value: object): boolean {
  const tag = tagOf(value);
  return tag !== "Object" && tag in globalThis && Object.keys(value).length === 0;
}

/** Whether an instance has state that its fields do not show, and a way to read it. Runs none of its code. */
export function hasUnseenState(value: object): boolean {
  const isUnseen = Object.keys(value).length === 0 || hasPrivateFields(Object.getPrototypeOf(value));
  if (!isUnseen) return false;
  const members = membersOf(value);
  return gettersIn(members).length > 0 || ["toString", "toJSON", Symbol.iterator].some((key) => members.has(key));
}

/** Calls an instance's getters, its `toString` or `toJSON`, and its iterator. What throws is left out. */
export function readState(value: object): Reading[] {
  const members = membersOf(value);
  const call = (key: PropertyKey): unknown => members.get(key)?.value?.call(value);
  const text = attempt(() => call("toString")) ?? attempt(() => call("toJSON"));
  // An object that is its own iterator would be used up.
  const items = members.has("next") ? undefined : attempt(() => firstOf(call(Symbol.iterator) as Iterator<unknown>));
  const wholes = [text, items].filter((whole) => whole !== undefined).map((whole) => ({ value: whole }));
  const getters = gettersIn(members);
  if (text !== undefined && getters.length > MAX_GETTERS_BESIDE_TEXT) return wholes;
  const named = getters.map((name) => ({ name, value: attempt(() => Reflect.get(value, name)) }));
  return [...wholes, ...named.filter((reading) => reading.value !== undefined)];
}

type Members = Map<PropertyKey, PropertyDescriptor>;

/** What an instance inherits from its classes, but not from `Object`. */
function membersOf(value: object): Members {
  const members: Members = new Map();
  for (let at = Object.getPrototypeOf(value); at && Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    for (const key of Reflect.ownKeys(at)) {
      if (!members.has(key)) members.set(key, Object.getOwnPropertyDescriptor(at, key) as PropertyDescriptor);
    }
  }
  return members;
}

function gettersIn(members: Members): string[] {
  return [...members].flatMap(([key, { get }]) => (get && typeof key === "string" ? [key] : []));
}

function firstOf(iterator: Iterator<unknown>): unknown[] {
  const items: unknown[] = [];
  for (let step = iterator.next(); !step.done; step = iterator.next()) {
    if (items.length === MAX_ITEMS) return [...items, "…"];
    items.push(step.value);
  }
  return items;
}

function attempt(read: () => unknown): unknown {
  try {
    const value = read();
    // No one else will await it.
    if (value instanceof Promise) value.catch(() => {});
    return value;
  } catch {
    return undefined;
  }
}
