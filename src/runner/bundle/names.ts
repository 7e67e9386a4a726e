import { type Edit, padded } from "./edits.js";

// esbuild renames functions and classes, and calls its helper `__name` to give each its name back. A function whose text
// has such a call runs nowhere but in the bundle. So a call goes if the name is right without it, and is spelt out if not.

const CALL = /(?<![\w$.])(?:\/\* @__PURE__ \*\/ )?__name\(/g;
const STATEMENT = /^ *__name\(([\w$]+), ("[^"]*")\);$/;
const BINDING = /[ (]([\w$]+)(?: =|:) $/;
const ANONYMOUS = /^(async )?(function\*? ?)?\(/;
const CLASS = /(?:class ([\w$]+)|([\w$]+) = class)(?: extends .*)? \{\n *static \{\n$/;
const SPELT_OUT = '(($f, $name) => Object.defineProperty($f, "name", { value: $name, configurable: true }))(';

/** Whether a text has what looks like a call of a helper, perhaps in a string. Then no call can be told from it. */
export function mentionsHelper(text: string): boolean {
  return /__(name|require)\(/.test(text);
}

/** For a bundle that has a `require` in scope. */
export function withoutRequireHelper(code: string): Edit[] {
  return Array.from(code.matchAll(/(?<![\w$.])__require\(/g), ({ index }) => padded(index, index + 2));
}

export function withoutNameHelper(code: string): Edit[] {
  return Array.from(code.matchAll(CALL)).flatMap(({ 0: call, index }) => {
    const [start, end] = [lineStart(code, index), code.indexOf("\n", index)];
    const [, target, name] = STATEMENT.exec(code.slice(start, end)) ?? [];
    if (target) return statementEdits(code, index, target, name);
    return bindingEdits(code, index, call) ?? { start: index, end: index + call.length, text: SPELT_OUT };
  });
}

/** `__name(f, "f");` after a declaration, or `__name(this, "C");` in a static block of its own. */
function statementEdits(code: string, at: number, target: string, name: string): Edit[] {
  const [start, end] = [lineStart(code, at), code.indexOf("\n", at)];
  if (name === `"${target}"`) return [padded(at, end)];
  const block = lineStart(code, start - 1);
  const [, declared, assigned] = CLASS.exec(code.slice(lineStart(code, block - 1), start)) ?? [];
  const blockEnd = code.indexOf("\n", end + 1);
  if (target === "this" && name === `"${declared ?? assigned}"` && code.slice(end, blockEnd).trim() === "}") {
    return [padded(block, start - 1), padded(at, end), padded(end + 1, blockEnd)];
  }
  return [
    { start: at, end, text: `Object.defineProperty(${target}, "name", { value: ${name}, configurable: true });` },
  ];
}

/** `f = __name(() => {}, "f")` or `f: __name(() => {}, "f")`, if there is no doubt where the call ends. */
function bindingEdits(code: string, at: number, call: string): Edit[] | undefined {
  const before = code.slice(lineStart(code, at), at);
  const [, name] = BINDING.exec(before) ?? [];
  if (!name || !ANONYMOUS.test(code.slice(at + call.length, at + call.length + 20))) return undefined;
  const tail = `, "${name}")`;
  // The call goes on for as long as lines are indented further than its first, or close a bracket.
  const last = new RegExp(`(?<![{[(])\\n(?! {${before.search(/\S/)}}[ })\\]])`, "g");
  last.lastIndex = at;
  const text = code.slice(at, last.exec(code)?.index);
  const parts = text.split(tail);
  const isSure = parts.length === 2 && !parts[1].includes("\n") && text.split("`").length % 2 === 1;
  const end = at + parts[0].length;
  return isSure ? [padded(at, at + call.length), padded(end, end + tail.length)] : undefined;
}

function lineStart(code: string, at: number): number {
  return code.lastIndexOf("\n", at - 1) + 1;
}
