import { group, type Layout } from "./layout.js";

/** One call of a generated function. */
export interface Call {
  /** Whether no argument is an object. */
  isPrimitive: boolean;
  args(): Layout[];
  shown(): Layout;
}

export const NEVER_CALLED = "() => { /* never called */ }";

/** A function that looks its arguments up in a table of calls. */
export function layOutCalls(calls: readonly Call[]): Layout {
  if (calls.length === 0) return NEVER_CALLED;
  const isPrimitive = calls.every((call) => call.isPrimitive);
  if (isPrimitive && calls.every((call) => call.args().length === 1)) {
    const rows = calls.map((call) => group("[", [call.args()[0], call.shown()], "]"));
    return group("(x) => new Map([", rows, "]).get(x)");
  }
  const rows = calls.map((call) => group("[", [group("[", call.args(), "]"), call.shown()], "]"));
  const matches = isPrimitive
    ? "given.length === args.length && given.every((x, i) => Object.is(x, args[i]))"
    : "JSON.stringify(given) === JSON.stringify(args)";
  return group("(...args) => [", rows, `].find(([given]) => ${matches})?.[1]`);
}
