import { splitPrint } from "./tokens.js";

const ESCAPE = /\\(?:u\{([\da-f]{1,5}|10[\da-f]{4})\}|u([\da-f]{4})|.)/g;
/** The start of an instance, with its fields, without them, or as a call. Each opens one parenthesis. */
const CODE = /Object\.assign\(Object\.create\([\w$]+\.prototype\), |Object\.create\([\w$]+\.prototype|new \w+\(|./gs;
const WITH_FIELDS = /^Object\.assign\((Object\.create\([\w$]+\.prototype)\), $/;
const FETCH = /^new (Headers|Request|Response)\($/;

/**
 * Whether two prints are of the same value. A saved failure must not go stale for any of these:
 *
 * - Which characters are escaped, which depends on the engine's Unicode tables.
 * - A comment that tells of private state. It comes from getters, which a fix may change.
 * - The print of the first release for an instance with no fields, or for the platform's objects, with their internals.
 */
export function isSamePrint(a: string, b: string): boolean {
  if (a === b) return true;
  const [left, right] = [a, b].map(tokensOf);
  const hasInternals = [a, b].some((print) => print.includes(".prototype), { [Symbol"));
  return isSame(left, right) || (hasInternals && isSame(withoutLinks(left), withoutLinks(right)));
}

function tokensOf(print: string): string[] {
  // A form's boundary is random.
  const parts = splitPrint(print.replace(/("multipart\/form-data; boundary=)[\w-]+/g, "$1"));
  const tokens: string[] = [];
  for (const [i, part] of parts.entries()) {
    if (i % 2 === 0) for (const [token] of unescaped(part).matchAll(CODE)) tokens.push(token);
    else if (part.startsWith("/*") && /[)}\]] $/.test(parts[i - 1])) tokens.pop();
    else tokens.push(unescaped(part));
  }
  return tokens;
}

function unescaped(print: string): string {
  return print.replace(ESCAPE, (whole, long?: string, short?: string) => {
    const code = Number.parseInt(long ?? short ?? "0", 16);
    return code > 0x7f ? String.fromCodePoint(code) : whole;
  });
}

function isSame(a: readonly string[], b: readonly string[]): boolean {
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length) {
    if (a[i] === b[j]) [i, j] = [i + 1, j + 1];
    else if (isFirstPrintOf(b[j], a, i) || isFirstPrintOf(a[i], b, j)) [i, j] = [endOf(a, i), endOf(b, j)];
    else return false;
  }
  return i === a.length && j === b.length;
}

/** Whether the instance at `start` is how the first release printed the one that now starts with `head`. */
function isFirstPrintOf(head: string, tokens: readonly string[], start: number): boolean {
  const blank = WITH_FIELDS.exec(tokens[start])?.[1];
  const hasNoFields = /^\{(\}| \[Symbol)/.test(tokens.slice(start + 1, start + 10).join(""));
  return blank !== undefined && hasNoFields && (head === blank || FETCH.test(head));
}

/** The index after the parenthesis that closes the one that is opened at `start`. */
function endOf(tokens: readonly string[], start: number): number {
  let end = start + 1;
  for (let depth = 1; depth > 0 && end < tokens.length; end++) {
    if (tokens[end] === ")") depth--;
    else if (/^(\($|Object\.|new )/.test(tokens[end])) depth++;
  }
  return end;
}

/** Without the assignments that close cycles, which a platform object's internals may have. */
function withoutLinks(tokens: readonly string[]): readonly string[] {
  return tokens.slice(0, 7).join("") === "((self)" ? tokens.slice(endOf(tokens, 0) + 1, -1) : tokens;
}
