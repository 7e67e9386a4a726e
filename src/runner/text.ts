import { readFileSync } from "node:fs";
import { UsageError } from "../lib/usage.js";

/** What ends a line of JavaScript, for Node, esbuild and source maps alike. */
export const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/g;

/** Decodes a file as its byte-order mark says, and as UTF-8 without one. Never guesses at bytes that do not fit. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  const mark = bytes.length >= 2 ? bytes.readUInt16BE() : 0;
  const encoding = mark === 0xfffe ? "UTF-16LE" : mark === 0xfeff ? "UTF-16BE" : "UTF-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new UsageError(`It is not valid ${encoding}. Save it as UTF-8.`);
  }
}
