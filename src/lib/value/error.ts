import { brandOf } from "../base/brand.js";
import { type Frame, isOwnFrame, isUserFrame, parseStack } from "../base/stack.js";
import { adviseExport, adviseGenerator, adviseGlobal } from "../base/suggestions.js";
import { DIFF_WIDTH } from "./diff.js";
import type { Explanation } from "./explanation.js";
import { inspect } from "./inspect.js";
import { abridge } from "./long-strings.js";
import { withMatches } from "./matchers.js";
import { show } from "./show.js";

/** Something thrown, as plain data. */
export interface ErrorReport {
  /** Empty for what was not an error, such as a returned `false`. */
  name: string;
  message: string;
  /** The stack, without proptest's frames or Node's. */
  frames: Frame[];
  /** The error's own fields, such as `code`, with their printed values. */
  fields?: { name: string; value: string }[];
  /** The two sides of a failed comparison, printed. */
  comparison?: { expected: string; actual: string };
  /** Of a failed claim: what `message` says, as data. */
  explanation?: Explanation;
  /** The `cause`, and the members of an `AggregateError`. */
  causes?: ErrorReport[];
  /** The source around the first frame in the user's code; the runner adds it. */
  excerpt?: { site: Frame; firstLine: number; lines: string[] };
}

const MAX_CAUSES = 10;
/** An error may lead to a socket, and from there to all that the process holds. */
const MAX_FIELD = { count: 12, depth: 4, length: 600 };
const REPORTED = ["name", "message", "stack", "cause"];
/** The fields in which an assertion keeps what its message and its diff tell. */
const OF_ASSERTIONS = /^(actual|expected|operator|generatedMessage|code|diff|showDiff|diffOptions|matcherResult|ok)$/;

/** Where `actual` and `expected` are not two values that should have been equal. */
const NOT_AN_EQUALITY = /^(==$|!=|not|fail|ifError|throws|rejects|doesNot|match)/;
const UNINTERESTING = /^node:|node_modules[/\\](chai|@vitest[/\\]expect)[/\\]/;

/** Reads a field of a thrown value, which may be a proxy or have getters that throw. */
export function read(thrown: unknown, key: string): unknown {
  try {
    return (thrown as Record<string, unknown>)[key];
  } catch {
    return undefined;
  }
}

/** `instanceof` throws on a revoked proxy, which a body can throw like anything else. */
export function isInstance<T>(value: unknown, type: abstract new (...args: never[]) => T): value is T {
  try {
    return value instanceof type;
  } catch {
    return false;
  }
}

export function isStackOverflow(thrown: unknown): boolean {
  return read(thrown, "name") === "RangeError" && /call stack/.test(String(read(thrown, "message")));
}

export function framesOf(thrown: unknown): Frame[] {
  const [stack, message] = [read(thrown, "stack"), read(thrown, "message")];
  if (typeof stack !== "string") return [];
  // A message can quote another stack.
  return parseStack(typeof message === "string" && message.includes("\n") ? stack.replace(message, "") : stack);
}

export function plainError(message: string): ErrorReport {
  return { name: "", message, frames: [] };
}

export function reportError(thrown: unknown, seen = new Set<unknown>()): ErrorReport {
  const [name, message, stack] = ["name", "message", "stack"].map((key) => read(thrown, key));
  if (typeof stack !== "string" && (typeof name !== "string" || typeof message !== "string")) {
    return plainError(`${seen.size === 0 ? "Threw " : ""}${inspect(thrown)}`);
  }
  seen.add(thrown);
  const members = membersOf(thrown);
  const fields = fieldsOf(thrown, members.length > 0 ? [...REPORTED, "errors"] : REPORTED);
  const suppression = name === "SuppressedError" ? [read(thrown, "error"), read(thrown, "suppressed")] : [];
  const causes = [read(thrown, "cause"), ...members, ...suppression]
    .filter((cause) => cause !== undefined)
    .flatMap((cause) => (seen.has(cause) || seen.size > MAX_CAUSES ? [] : [reportError(cause, seen)]));
  const comparison = comparisonOf(thrown);
  const text = typeof message === "string" ? withAdvice(message) : "(its message could not be read)";
  return {
    name: typeof name === "string" ? name : "Error",
    // node:assert writes a diff of its own into the message.
    message: comparison ? text.replace(/(:\n\n|:?\n\+ actual - expected)[\s\S]*/, (all) => ownDiff(thrown, all)) : text,
    frames: visibleFrames(framesOf(thrown)),
    ...(fields.length > 0 && { fields }),
    ...(comparison && { comparison }),
    ...(causes.length > 0 && { causes }),
  };
}

/** The errors that an `AggregateError` holds, or another error that has a list of them. */
function membersOf(thrown: unknown): unknown[] {
  const members = read(thrown, "errors");
  if (!Array.isArray(members)) return [];
  const isAggregate = thrown instanceof AggregateError || read(thrown, "name") === "AggregateError";
  return isAggregate || members.every((member) => typeof read(member, "stack") === "string") ? members : [];
}

function fieldsOf(thrown: unknown, reported: readonly string[]): NonNullable<ErrorReport["fields"]> {
  if (brandOf(thrown)) return [];
  const isAssertion = /Assertion/.test(String(read(thrown, "name"))) || read(thrown, "matcherResult") !== undefined;
  try {
    return Object.entries(Object.getOwnPropertyDescriptors(thrown))
      .filter(([, { enumerable, value }]) => enumerable && value !== undefined && typeof value !== "function")
      .filter(([name]) => !reported.includes(name) && !(isAssertion && OF_ASSERTIONS.test(name)))
      .slice(0, MAX_FIELD.count)
      .map(([name, { value }]) => ({
        name,
        value: abridge(inspect(value, undefined, MAX_FIELD.depth), MAX_FIELD.length),
      }));
  } catch {
    // A proxy may refuse to be looked at.
    return [];
  }
}

/** Adds the right name to what the JavaScript engine says about a wrong one. A bundler may have numbered `gen`. */
function withAdvice(message: string): string {
  const [, generator] = /^(?:\w+\.)?gen\d*\.(\w+) is not a function$/.exec(message) ?? [];
  if (generator) return `gen.${generator} is not a function.${adviseGenerator(generator)}`;
  const [, logic, method] =
    /^(?:\w+\.)?(prop|claim)\d*\.(not|and|or|implies|iff|forAll|exists) is not a function$/.exec(message) ?? [];
  if (method) return `${logic}.${method} is not a function. Call it on one: ${logic}.test(…).${method}(…).`;
  if (message.endsWith(".meta.glob is not a function")) return `${message}. It needs Vite: run this file with Vitest.`;
  const [, global] = /^(\w+) is not defined$/.exec(message) ?? [];
  if (global) return message + adviseGlobal(global);
  const [, file, name] = /^The requested module '(.*)' does not provide an export named '(.*)'$/.exec(message) ?? [];
  const isOurs = file === "proptest" || (file !== undefined && isOwnFrame({ file, line: 0, column: 0 }));
  return isOurs ? `proptest has no export "${name}".${adviseExport(name)}` : message;
}

/** Leaves out Node, proptest, the insides of `expect`, and whatever called proptest. */
function visibleFrames(frames: readonly Frame[]): Frame[] {
  const outermost = frames.findLastIndex(isUserFrame);
  const engine = frames.findIndex((frame, i) => i > outermost && isOwnFrame(frame));
  return frames.filter(
    (frame, i) => (engine < 0 || i < engine) && !isOwnFrame(frame) && !UNINTERESTING.test(frame.file),
  );
}

function ownDiff(thrown: unknown, tail: string): string {
  return read(thrown, "code") === "ERR_ASSERTION" ? "" : tail;
}

function comparisonOf(thrown: unknown): ErrorReport["comparison"] {
  const sides = [withMatches(read(thrown, "expected"), read(thrown, "actual")), read(thrown, "actual")];
  const operator = String(read(thrown, "operator") ?? "");
  const isLooseEqual = operator === "==" && sides[0] !== true;
  if (read(thrown, "showDiff") === false || (NOT_AN_EQUALITY.test(operator) && !isLooseEqual)) return undefined;
  const isText = sides.every((side) => typeof side === "string" && side.includes("\n"));
  const print = (side: unknown): string => (isText ? showLines(side as string) : inspect(side, DIFF_WIDTH));
  const [expected, actual] = sides.map(print);
  return expected === actual ? undefined : { expected, actual };
}

function showLines(text: string): string {
  const lines = text.split(/(?<=\n)/);
  return lines.map((line) => show(line)).join(" +\n");
}

export function headline({ name, message }: ErrorReport): string {
  return [name, message].filter(Boolean).join(": ");
}
