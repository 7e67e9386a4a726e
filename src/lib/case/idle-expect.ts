import { clip } from "../value/text.js";

// An `expect(x)` with no matcher leaves no trace when it runs, so it is looked for in the text of the body.

const COMMENT_OR_STRING = /\/\/.*|\/\*[\s\S]*?\*\/|(["'`])(?:\\[\s\S]|(?!\1)[^\\])*\1/g;
/** A statement or a result that begins with a call of `expect`, as it is written or as a bundler imports it. */
const CALL = /(?:[;{})]|=>|\n|\breturn|\bawait)\s*(?:expect|\(0, ?[\w$]+\.expect\))\(/g;
/** What follows a call that has no matcher, or one that is not called. */
const IDLE = /^(?:(?:\.(?:not|resolves|rejects))*(?:\.to[A-Z]\w*)?)\s*(?:[;}]|$)/;

/** The warning about a body that calls `expect` and checks nothing with it. */
export function describeIdleExpect(body: (...args: never[]) => unknown): string | undefined {
  const text = Function.prototype.toString.call(body);
  if (!text.includes("expect")) return undefined;
  const code = text.replace(COMMENT_OR_STRING, (found) => " ".repeat(found.length));
  for (const { 0: call, index } of code.matchAll(CALL)) {
    const start = index + call.length;
    const end = closingOf(code, start);
    if (end < 0 || !IDLE.test(code.slice(end + 1))) continue;
    return `expect(${clip(text.slice(start, end), 60)}) calls no matcher, so it checks nothing. Add one.`;
  }
  return undefined;
}

/** Where the bracket closes that is open at `start`. */
function closingOf(code: string, start: number): number {
  for (let at = start, depth = 1; at < code.length; at++) {
    depth += code[at] === "(" ? 1 : code[at] === ")" ? -1 : 0;
    if (depth === 0) return at;
  }
  return -1;
}
