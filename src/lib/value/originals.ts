import { type Layout, render } from "./layout.js";
import { layOut, show } from "./show.js";

const originals = new WeakMap<object, Layout>();

/** Whether this is data, and not an object such as a service, which is expected to change. */
export function isPlainData(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const isBuiltIn = [Array, Map, Set, Date].some((type) => value instanceof type) || ArrayBuffer.isView(value);
  return isBuiltIn || [null, Object.prototype].includes(Object.getPrototypeOf(value));
}

/** Notes how data that many cases share prints, before the first of them gets it. */
export function keepOriginal<T>(value: T): T {
  if (!originals.has(value as object) && isPlainData(value)) originals.set(value, layOut(value));
  return value;
}

/** How a value first printed, if it has changed since. */
export function originalOf(value: unknown): Layout | undefined {
  const original = originals.get(value as object);
  return original !== undefined && render(original, Number.POSITIVE_INFINITY) !== show(value) ? original : undefined;
}
