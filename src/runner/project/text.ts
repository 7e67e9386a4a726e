import { readFileSync } from "node:fs";
import { UsageError } from "../../lib/base/usage.js";

/** What ends a line of JavaScript, for Node, esbuild and source maps alike. */
export const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/g;

/** The offset at which each line begins. */
export function lineStartsOf(text: string): number[] {
  const starts = Array.from(text.matchAll(LINE_BREAK), ({ 0: found, index }) => index + found.length);
  return [text.startsWith("\ufeff") ? 1 : 0, ...starts];
}

/** Decodes a file as its byte-order mark says, and as UTF-8 without one. Never guesses at bytes that do not fit. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  const mark = bytes.length >= 2 ? bytes.readUInt16BE() : 0;
  const encoding = mark === 0xfffe ? "UTF-16LE" : mark === 0xfeff ? "UTF-16BE" : "UTF-8";
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [before] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
    throw new UsageError(`Line ${before.split(LINE_BREAK).length} is not valid ${encoding}. Save the file as UTF-8.`);
  }
  // UTF-32, and UTF-16 without its mark, can be valid here and yet mean something else.
  if (text.slice(0, 4).includes("\0")) throw new UsageError(`It is not ${encoding}. Save the file as UTF-8.`);
  return text;
}
