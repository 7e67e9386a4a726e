import type { Call } from "../protocol.js";

// Only text crosses between the runner and a page, and JSON alone would lose NaN, -0, Infinity and undefined.

/** The function, added by the runner, through which a page speaks. It delivers even if the page then hangs. */
export const BINDING = "__proptestSend";

export type FromPage = { journal: number[]; at: number } | { calls: Call[] };

// Taken now, since the code under test may patch them.
const { stringify, parse } = JSON;

/** Plain data as text. Each string begins with a letter that says what it stands for. */
export function encode(data: unknown): string {
  return stringify(data, function (this: Record<string, unknown>, key) {
    // The second argument has been through any `toJSON` that the code under test put on a prototype.
    const value = this[key];
    if (typeof value === "string") return `s${value}`;
    if (typeof value === "number") return Object.is(value, -0) ? "n-0" : Number.isFinite(value) ? value : `n${value}`;
    if (value === undefined) return "u";
    const tag = Object.prototype.toString.call(value);
    if (/ (Object|Array|Boolean|Null)\]/.test(tag)) return value;
    throw new TypeError(`${tag} cannot cross between the runner and a page.`);
  });
}

export function decode<T>(text: string): T {
  return parse(text, (_, value) => {
    if (typeof value !== "string") return value;
    return value[0] === "s" ? value.slice(1) : value[0] === "n" ? Number(value.slice(1)) : undefined;
  });
}
