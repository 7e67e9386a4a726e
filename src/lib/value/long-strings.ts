import { clip, count, quote } from "./text.js";
import { comment, splitPrint, unquote } from "./tokens.js";

// These rewrite text that is printed already, so that hidden values can be struck from it first.

/** A run is a unit of up to so many characters, repeated at least so often, and at least so long. */
const RUN = { unit: 16, times: 8, length: 40 };
/** The fewest characters that a cut string keeps at each end. */
const MIN_END = 12;

/** Rewrites each string literal of at least `length` characters that has not been cut. */
function mapStrings(print: string, length: number, rewrite: (text: string, isKey: boolean) => string | false): string {
  if (print.length < length) return print;
  const parts = splitPrint(print);
  const rewritten = parts.map((part, i) => {
    const isCandidate = i % 2 === 1 && part.length >= length && !/^\/\* [\d,]+ characters/.test(parts[i + 2] ?? "");
    const text = isCandidate ? unquote(part) : undefined;
    return (text !== undefined && rewrite(text, parts[i + 1].startsWith(":"))) || part;
  });
  return rewritten.join("");
}

/** Writes the long runs in a print's strings as `"a".repeat(1023)`. It still gives the same value. */
export function withRuns(print: string): string {
  return mapStrings(print, RUN.length, (text, isKey) => {
    const chars = [...text];
    const terms: string[] = [];
    let written = 0;
    const writeUpTo = (end: number): void => {
      if (end > written) terms.push(quote(chars.slice(written, end).join("")));
    };
    for (let at = 0; at < chars.length; at = Math.max(at + 1, written)) {
      const run = runAt(chars, at);
      if (!run) continue;
      writeUpTo(at);
      terms.push(`${quote(chars.slice(at, at + run.unit).join(""))}.repeat(${run.times})`);
      written = at + run.unit * run.times;
    }
    if (written === 0) return false;
    writeUpTo(chars.length);
    return isKey ? `[${terms.join(" + ")}]` : terms.join(" + ");
  });
}

function runAt(chars: readonly string[], start: number): { unit: number; times: number } | undefined {
  for (let unit = 1; unit <= RUN.unit; unit++) {
    let end = start + unit;
    while (end < chars.length && chars[end] === chars[end - unit]) end++;
    const times = Math.floor((end - start) / unit);
    if (times >= RUN.times && unit * times >= RUN.length) return { unit, times };
  }
  return undefined;
}

/** The comment that follows a string which was cut. */
export function lengthNote(text: string): string {
  return comment(count(text.length, "character"));
}

/** Cuts the middle out of a print's long strings, until it `fits` or they can be no shorter. Each tells its length. */
export function cutStrings(print: string, max: number, fits = (text: string) => text.length <= max): string {
  let cut = print;
  for (let end = max >> 1; end >= MIN_END && !fits(cut); end = Math.floor(end * 0.75)) {
    cut = mapStrings(print, 2 * end, (text) => {
      const head = text.slice(0, end).replace(/\p{Cs}$/u, "");
      const tail = text.slice(-end).replace(/^\p{Cs}/u, "");
      const shorter = quote(`${head}…${tail}`) + lengthNote(text);
      return (text.length > shorter.length || quote(text).length > shorter.length) && text.length > 2 * end && shorter;
    });
  }
  return cut;
}

/** A print of at most about `max` characters. Its long strings are cut first, and then its end. */
export function abridge(print: string, max: number): string {
  // Of a huge print, nothing but a string can leave room for its end.
  const isMostlyCode = print.length > 100 * max && !print.slice(0, max).includes('"');
  return clip(isMostlyCode ? print : cutStrings(print, max), max);
}
