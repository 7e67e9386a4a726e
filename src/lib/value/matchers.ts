import { wrap } from "./layout.js";
import { layOut } from "./show.js";
import { standIn } from "./stand-in.js";

/** What `expect.any` and its kin give, in Vitest and Jest. */
interface Matcher {
  asymmetricMatch(actual: unknown): boolean;
  sample?: unknown;
  inverse?: boolean;
}

function isMatcher(value: object): value is Matcher {
  return typeof (value as Partial<Matcher>).asymmetricMatch === "function";
}

/** A copy of `expected` in which each matcher that matched is replaced by what it matched, so that no diff marks it. */
export function withMatches(expected: unknown, actual: unknown): unknown {
  try {
    return resolve(expected, actual, new Set());
  } catch {
    // A matcher or a proxy may throw.
    return expected;
  }
}

function resolve(expected: unknown, actual: unknown, seen: Set<object>): unknown {
  if (typeof expected !== "object" || expected === null) return expected;
  if (isMatcher(expected)) return expected.asymmetricMatch(actual) ? actual : unmatched(expected, actual, seen);
  if (seen.has(expected) || ArrayBuffer.isView(expected)) return expected;
  seen.add(expected);
  const isMap = expected instanceof Map;
  const partOf = (holder: unknown, key: unknown): unknown =>
    holder instanceof Map ? holder.get(key) : Object.getOwnPropertyDescriptor(Object(holder), key as string)?.value;
  const changed = [...(isMap ? expected.keys() : Object.keys(expected))]
    .map((key): [string, unknown] => [key, resolve(partOf(expected, key), partOf(actual, key), seen)])
    .filter(([key, part]) => !Object.is(part, partOf(expected, key)));
  // One that holds no matcher stays seen, so that shared parts are walked once.
  if (changed.length === 0) return expected;
  seen.delete(expected);
  if (isMap) return new Map([...expected, ...changed]);
  const blank = Array.isArray(expected) ? new Array(expected.length) : Object.create(Object.getPrototypeOf(expected));
  return Object.assign(blank, expected, Object.fromEntries(changed));
}

function unmatched(matcher: Matcher, actual: unknown, seen: Set<object>): unknown {
  const { sample, inverse } = matcher;
  const name = matcher.toString === Object.prototype.toString ? undefined : String(matcher);
  if (name === "ObjectContaining" && !inverse && typeof actual === "object" && actual !== null) {
    return Object.assign(Object.create(Object.getPrototypeOf(actual)), actual, resolve(sample, actual, seen));
  }
  if (name === undefined) return matcher;
  // As it was written: `StringNotContaining` is `expect.not.stringContaining`.
  const method = name === "NumberCloseTo" ? "closeTo" : name.replace(/^not\.|Not(?=[A-Z])/, "");
  const call = `expect.${inverse ? "not." : ""}${method[0].toLowerCase()}${method.slice(1)}(`;
  if (typeof sample === "function") return standIn(() => `${call}${sample.name})`);
  return standIn(() => (sample === undefined ? `${call})` : wrap(call, layOut(resolve(sample, undefined, seen)), ")")));
}
