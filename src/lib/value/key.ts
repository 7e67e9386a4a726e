import { hasPrivateFields, warnOfPrivateFields } from "./private.js";
import { tagOf } from "./tag.js";

const MARK = "\0";
const identities = new WeakMap<object, number>();
let identified = 0;

/**
 * A stand-in for `value` in a `Set` or `Map`. Primitives compare as they do there, and objects by
 * their content. What has no content to see, such as a function, is equal only to itself.
 *
 * Saved failures of sets, pools and generated functions rest on these rules, so they cannot change.
 */
export function contentKey(value: unknown): unknown {
  return keyOf(value, false);
}

/** `contentKey`, where -0 differs from 0, and an object with private fields is equal only to itself. */
export function exactKey(value: unknown): unknown {
  return keyOf(value, true);
}

function keyOf(value: unknown, isExact: boolean): unknown {
  if (typeof value === "string") return value.startsWith(MARK) ? MARK + value : value;
  const hasParts = typeof value === "object" && value !== null;
  return hasParts || (isExact && value === 0) ? MARK + describe(value, [], isExact) : value;
}

function describe(value: unknown, ancestors: object[], isExact: boolean): string {
  if (isExact && Object.is(value, -0)) return "-0";
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol") return Symbol.keyFor(value) === undefined ? identify(value) : String(value);
  if (typeof value === "function") return identify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (ancestors.includes(value)) return `^${ancestors.indexOf(value)}`;
  ancestors.push(value);
  const content = contentOf(value, isExact, (part) => describe(part, ancestors, isExact));
  ancestors.pop();
  return content;
}

function contentOf(value: object, isExact: boolean, part: (value: unknown) => string): string {
  if (Array.isArray(value)) return `[${value.map(part)}]`;
  const tag = tagOf(value);
  if (value instanceof Map || value instanceof Set) return `${tag}(${Array.from<unknown, string>(value, part).sort()})`;
  if (tag === "Date") return `Date(${(value as Date).getTime()})`;
  if (tag === "ArrayBuffer") return `${tag}(${new Uint8Array(value as ArrayBuffer)})`;
  if (/^(RegExp|URL|URLSearchParams|Error|\w+Array)$/.test(tag)) return `${tag}(${part(String(value))})`;
  const fields = Object.entries(value).map(([key, field]) => `${part(key)}:${part(field)}`);
  const prototype = Object.getPrototypeOf(value);
  if (prototype !== null && prototype !== Object.prototype) {
    if (fields.length === 0 || (isExact && hasPrivateFields(prototype))) return identify(value);
    warnOfPrivateFields(prototype, "Give the set a key, or pass the function plain values.");
    return `${identify(prototype)}{${fields.sort()}}`;
  }
  return Object.getOwnPropertySymbols(value).length > 0 ? identify(value) : `{${fields.sort()}}`;
}

/** A name that only this object or symbol has. */
export function identify(value: object | symbol): string {
  // A symbol that is not registered can be a weak key too.
  const key = value as object;
  if (!identities.has(key)) identities.set(key, identified++);
  return `#${identities.get(key)}`;
}
