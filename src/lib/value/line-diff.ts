import { diffArrays } from "diff/lib/diff/array.js";
import { lengthNote } from "./long-strings.js";
import { splitPrint, unquote } from "./tokens.js";

/** A line in parts: those at the odd indexes differ from the other line. */
export type MarkedLine = string[];

/** A longer line keeps only what lies around its first few differences. */
const MAX_LINE = 100;
const MAX_DIFFERENCES = 3;
const MAX_EDITS = 100;
/** How many characters are kept around a difference, and of a difference. */
const CONTEXT = 20;
/** Fewer equal characters between two differences are there by chance. */
const MIN_EQUAL = 6;
/** A character, as it is printed. */
const CHARACTER = /\\u\{[\da-f]+\}|\\u[\da-f]{4}|\\?./gsu;

/** Where two lines differ, unless they are short and have little in common. */
export function compareLines(before: string, after: string): [MarkedLine, MarkedLine] | undefined {
  const [a, b] = split(before.match(CHARACTER) ?? [], after.match(CHARACTER) ?? []);
  const longest = Math.max(before.length, after.length);
  if (longest > MAX_LINE) return [shorten(a, before), shorten(b, after)];
  const equal = a.reduce((sum, part, i) => (i % 2 === 0 ? sum + part.length : sum), 0);
  return 2 * equal < longest ? undefined : [a.map((part) => part.join("")), b.map((part) => part.join(""))];
}

/** Both lines as lists of characters, equal and differing in turn. The first and the last are equal, and may be empty. */
function split(a: string[], b: string[]): [string[][], string[][]] {
  const shortest = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shortest && a[head] === b[head]) head++;
  while (head + tail < shortest && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  const middles = [a, b].map((chars) => chars.slice(head, chars.length - tail));
  const changes = diffArrays(middles[0], middles[1], { maxEditLength: MAX_EDITS }) ?? [
    { value: middles[0], removed: true, added: false },
    { value: middles[1], removed: false, added: true },
  ];
  const partsOf = (lacks: "added" | "removed"): string[][] => {
    const parts = [a.slice(0, head), []];
    for (const change of changes) {
      if (!change.added && !change.removed && change.value.length >= MIN_EQUAL) parts.push(change.value, []);
      else if (!change[lacks]) parts[parts.length - 1] = parts[parts.length - 1].concat(change.value);
    }
    return [...parts, a.slice(a.length - tail)];
  };
  return [partsOf("added"), partsOf("removed")];
}

function shorten(parts: readonly string[][], line: string): MarkedLine {
  const end = 2 * MAX_DIFFERENCES;
  const kept = parts.length > end + 1 ? [...parts.slice(0, end), parts.slice(end).flat()] : parts;
  const context = Math.floor((2 * CONTEXT) / Math.ceil(kept.length / 2));
  let isCut = false;
  const marked = kept.map((chars, i) => {
    // A line's own ends are kept for the name of a field, and for the closing quote.
    const [head, tail] = [i === 0 ? CONTEXT : context, context];
    if (chars.length <= head + tail + 1) return chars.join("");
    isCut = true;
    return `${chars.slice(0, head).join("")}…${chars.slice(-tail).join("")}`;
  });
  const strings = splitPrint(line).filter((_, i) => i % 2 === 1);
  const text = isCut && strings.length === 1 && !line.includes(".repeat(") ? unquote(strings[0]) : undefined;
  if (text !== undefined) marked[marked.length - 1] += lengthNote(text);
  return marked;
}
