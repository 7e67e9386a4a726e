import { FORMATS } from "./format-tests.js";
import { expressionOf, matches } from "./patterns.js";

/** The JSON Schema keywords that narrow one value. JSDoc tags use the same. */
export interface Limits {
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  /** Holds 1 for an integer. */
  multipleOf?: number[];
  minLength?: number;
  maxLength?: number;
  pattern?: string[];
  format?: string[];
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  minProperties?: number;
  maxProperties?: number;
}

export const LIMITS_OF = {
  number: ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
  string: ["minLength", "maxLength", "pattern", "format"],
  array: ["minItems", "maxItems", "uniqueItems"],
  object: ["minProperties", "maxProperties"],
} as const;

const INTEGER_FORMATS: Record<string, Limits> = {
  int32: { multipleOf: [1], minimum: -(2 ** 31), maximum: 2 ** 31 - 1 },
  int64: { multipleOf: [1] },
};

/** The formats that say only how a value is stored or shown. */
const OPEN_FORMATS = ["float", "double", "password", "binary"];

/** What one keyword asks for: nothing if it is not a limit, and what its value should be if that is wrong. */
export function limitOf(keyword: string, value: unknown): Limits | string | undefined {
  if (keyword === "uniqueItems") return typeof value === "boolean" ? { uniqueItems: value } : "true or false";
  if (keyword === "multipleOf") return isNumber(value) && value > 0 ? { multipleOf: [value] } : "a number above 0";
  if (keyword === "pattern") return isPattern(value) ? { pattern: [value] } : "a regular expression";
  if (keyword === "format") {
    if (typeof value === "string" && Object.hasOwn(FORMATS, value)) return { format: [value] };
    if (typeof value === "string" && Object.hasOwn(INTEGER_FORMATS, value)) return INTEGER_FORMATS[value];
    if (OPEN_FORMATS.includes(value as string)) return {};
    return `one of ${[...Object.keys(FORMATS), ...Object.keys(INTEGER_FORMATS), ...OPEN_FORMATS].join(", ")}`;
  }
  if (/^(min|max|exclusiveMin|exclusiveMax)imum$/.test(keyword))
    return isNumber(value) ? { [keyword]: value } : "a number";
  if (!/^(min|max)(Length|Items|Properties)$/.test(keyword)) return undefined;
  return Number.isInteger(value) && (value as number) >= 0 ? { [keyword]: value } : "a whole number, 0 or more";
}

function isNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

function isPattern(value: unknown): value is string {
  try {
    return typeof value === "string" && Boolean(expressionOf(value));
  } catch {
    return false;
  }
}

/** The limits that hold where all of these do. */
export function merge(...all: (Limits | undefined)[]): Limits {
  const merged: Record<string, unknown> = {};
  for (const [keyword, value] of all.flatMap((limits) => Object.entries(limits ?? {}))) {
    const earlier = merged[keyword] ?? value;
    if (Array.isArray(value)) merged[keyword] = [...new Set([...earlier, ...value])];
    else if (typeof value === "boolean") merged[keyword] = earlier || value;
    else merged[keyword] = (/min/i.test(keyword) ? Math.max : Math.min)(earlier, value);
  }
  return merged;
}

/** Those of `limits` that are about one type of value. */
export function limitsFor(type: keyof typeof LIMITS_OF, limits: Limits): Limits {
  return Object.fromEntries(LIMITS_OF[type].flatMap((name) => (name in limits ? [[name, limits[name]]] : [])));
}

/** Whether `value` meets the limits that are about its type. */
export function fits(value: unknown, limits: Limits): boolean {
  if (typeof value === "number" || typeof value === "bigint") {
    const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf = [] } = limits;
    return (
      (minimum === undefined || value >= minimum) &&
      (maximum === undefined || value <= maximum) &&
      (exclusiveMinimum === undefined || value > exclusiveMinimum) &&
      (exclusiveMaximum === undefined || value < exclusiveMaximum) &&
      multipleOf.every((step) => Number.isInteger(Number(value) / step))
    );
  }
  if (typeof value === "string") {
    const { minLength, maxLength, pattern = [], format = [] } = limits;
    return (
      isBetween([...value].length, minLength, maxLength) &&
      format.every((name) => FORMATS[name](value)) &&
      pattern.every((each) => matches(each, value))
    );
  }
  if (Array.isArray(value)) {
    const isUnique = !limits.uniqueItems || new Set(value.map(jsonKey)).size === value.length;
    return isUnique && isBetween(value.length, limits.minItems, limits.maxItems);
  }
  if (typeof value !== "object" || value === null) return true;
  return isBetween(Object.keys(value).length, limits.minProperties, limits.maxProperties);
}

export function isBetween(count: number, min = 0, max = Number.POSITIVE_INFINITY): boolean {
  return count >= min && count <= max;
}

/** The same text for values that JSON Schema calls equal: the order of keys and the sign of zero do not count. */
export function jsonKey(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(jsonKey)}]`;
  if (typeof value !== "object" || value === null)
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  const fields = Object.entries(value).map(([key, field]) => `${JSON.stringify(key)}:${jsonKey(field)}`);
  return `{${fields.sort()}}`;
}
