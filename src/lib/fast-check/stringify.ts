import { afterMicrotasks } from "../base/clock.js";
import { hash as hashText } from "../value/hash.js";
import { late } from "../value/layout.js";
import { printers, show } from "../value/show.js";
import { tagOf } from "../value/tag.js";
import { described } from "../value/writable.js";
import { hasMethod } from "./clone.js";

/** The key of a method that gives its object's text, in `stringify` and in reports. */
export const toStringMethod: unique symbol = Symbol.for("fast-check/toStringMethod");
/** The key of a method that gives its object's text in `asyncStringify`. */
export const asyncToStringMethod: unique symbol = Symbol.for("fast-check/asyncToStringMethod");

/** An object that prints itself. */
export interface WithToStringMethod {
  /** Gives the text. */
  [toStringMethod]: () => string;
}

/** An object that prints itself in `asyncStringify`. */
export interface WithAsyncToStringMethod {
  /** Gives the text, without waiting for a timer or for I/O. */
  [asyncToStringMethod]: () => Promise<string>;
}

/** Whether a value has a `toStringMethod`. */
export function hasToStringMethod<T>(value: T): value is T & WithToStringMethod {
  return hasMethod(value, toStringMethod);
}

/** Whether a value has an `asyncToStringMethod`. */
export function hasAsyncToStringMethod<T>(value: T): value is T & WithAsyncToStringMethod {
  return hasMethod(value, asyncToStringMethod);
}

/** Has reports heed a value's `toStringMethod`. */
export function withCustomPrint<T>(value: T): T {
  if (!hasToStringMethod(value) || printers.has(value)) return value;
  printers.set(value, () => stringify(value));
  described.add(value);
  return value;
}

/** Prints a value that changes as the predicate uses it, as it stands when the case ends. */
export function printedLate<T extends object>(value: T, text: () => string): T {
  printers.set(value, () => late(text));
  return Object.defineProperty(value, "toString", { value: text, configurable: true, writable: true });
}

/** The same, where the text is not source, and so makes no entry of `examples`. */
export function describedLate<T extends object>(value: T, text: () => string): T {
  described.add(value);
  return printedLate(value, text);
}

/** A number from 0 to 2³² − 1 that depends on the text alone. It is not the number that fast-check gives. */
export function hash(text: string): number {
  return hashText(text) >>> 0;
}

/** The text of an object that only an async printer can see into, if it is known. */
type Lookup = (value: object) => string | undefined;

/** A value as text, in fast-check's notation. */
export function stringify<T>(value: T): string {
  return write(value, [], () => undefined);
}

/** Like `stringify`, but shows the results of settled promises, and heeds `asyncToStringMethod`. */
export async function asyncStringify<T>(value: T): Promise<string> {
  const texts = new Map<object, (() => string) | undefined>();
  const settled = (part: object, method: string) => (result: unknown) =>
    texts.set(part, () => `Promise.${method}(${write(result, [part], lookUp)})`);
  const lookUp: Lookup = (part) => {
    if (texts.has(part)) return texts.get(part)?.();
    if (hasAsyncToStringMethod(part)) {
      texts.set(part, undefined);
      const text = (async () => texts.set(part, String.bind(null, await part[asyncToStringMethod]())))();
      text.catch(() => {});
    } else if (part instanceof Promise) {
      texts.set(part, () => "new Promise(() => {/*pending*/})");
      part.then(settled(part, "resolve"), settled(part, "reject"));
    }
    return undefined;
  };
  // A result may hold further promises, which only the next round meets.
  for (;;) {
    const known = texts.size;
    const text = write(value, [], lookUp);
    if (texts.size === known) return text;
    await new Promise<void>(afterMicrotasks);
  }
}

function write(value: unknown, ancestors: object[], lookUp: Lookup): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "number" && !Number.isFinite(value)) {
    return `Number.${Number.isNaN(value) ? "NaN" : value > 0 ? "POSITIVE_INFINITY" : "NEGATIVE_INFINITY"}`;
  }
  if (Object(value) !== value) return show(value);
  const object = value as object;
  if (ancestors.includes(object)) return "[cyclic]";
  const part = (each: unknown): string => write(each, [...ancestors, object], lookUp);
  return lookUp(object) ?? customText(object) ?? builtIn(object, part) ?? instance(object, part);
}

function customText(value: object): string | undefined {
  if (!hasToStringMethod(value)) return printers.has(value) ? show(value) : undefined;
  try {
    return value[toStringMethod]();
  } catch {
    // The value is printed as if it had no such method.
    return undefined;
  }
}

function builtIn(value: object, part: (value: unknown) => string): string | undefined {
  if (Array.isArray(value)) return array(value, part);
  const tag = tagOf(value);
  const items = (): string => part([...(value as Iterable<unknown>)]);
  if (ArrayBuffer.isView(value) && tag !== "DataView") return `${value.constructor.name}.from(${items()})`;
  if (tag === "Map" || tag === "Set") return `new ${tag}(${items()})`;
  if (tag === "Number" || tag === "String" || tag === "Boolean") return `new ${tag}(${part(value.valueOf())})`;
  if (tag === "Error") return `new Error(${part((value as Error).message)})`;
  if (tag === "Promise") return "new Promise(() => {/*unknown*/})";
  return tag === "Date" ? show(value) : undefined;
}

/** An array with more holes than this is printed by its indexes. */
const MOST_HOLES = 50;

function array(items: unknown[], part: (value: unknown) => string): string {
  const entries = Object.entries(items);
  if (items.length - entries.length > MOST_HOLES) {
    if (entries.length === 0) return `Array(${items.length})`;
    return `Object.assign(Array(${items.length}),{${entries.map(([index, item]) => `${index}:${part(item)}`)}})`;
  }
  const endsInHole = items.length > 0 && !(items.length - 1 in items);
  return `[${Array.from(items, (item, i) => (i in items ? part(item) : ""))}${endsInHole ? "," : ""}]`;
}

function instance(value: object, part: (value: unknown) => string): string {
  try {
    // By its result, since an object of another realm has another `Object.prototype.toString`.
    const text = typeof value.toString === "function" ? value.toString() : undefined;
    if (typeof text === "string" && text !== "[object Object]") return text;
  } catch {
    // Its fields still tell something.
  }
  const keys = Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));
  const fields = keys.map((key) => {
    const name = typeof key === "symbol" || key === "__proto__" ? `[${part(key)}]` : part(key);
    return `${name}:${part(Reflect.get(value, key))}`;
  });
  return `{${Object.getPrototypeOf(value) === null ? ["__proto__:null", ...fields] : fields}}`;
}
