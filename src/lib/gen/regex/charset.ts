import { type CodeRange, mergeRanges } from "../../choice/alphabet.js";

/** Sorted ranges that do not touch. */
export type CharSet = readonly CodeRange[];

export const LAST_CODE = 0x10ffff;
export const SURROGATES: CharSet = [[0xd800, 0xdfff]];

export function union(...sets: CharSet[]): CharSet {
  return mergeRanges(sets.flat());
}

export function intersect(a: CharSet, b: CharSet): CharSet {
  const common: CodeRange[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; a[i][1] < b[j][1] ? i++ : j++) {
    const first = Math.max(a[i][0], b[j][0]);
    const last = Math.min(a[i][1], b[j][1]);
    if (first <= last) common.push([first, last]);
  }
  return common;
}

export function complement(set: CharSet): CharSet {
  const gaps: CodeRange[] = [];
  let next = 0;
  for (const [first, last] of set) {
    if (first > next) gaps.push([next, first - 1]);
    next = last + 1;
  }
  return next > LAST_CODE ? gaps : [...gaps, [next, LAST_CODE]];
}

export function sizeOf(set: CharSet): number {
  return set.reduce((size, [first, last]) => size + last - first + 1, 0);
}

export function contains(set: CharSet, code: number): boolean {
  for (let low = 0, high = set.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (code < set[middle][0]) high = middle;
    else if (code > set[middle][1]) low = middle + 1;
    else return true;
  }
  return false;
}

/** Drops the surrogates from a range that only passes over them. One that begins or ends among them asks for them. */
export function wellFormed(set: CharSet): CharSet {
  return set.flatMap((range) =>
    range[0] < 0xd800 && range[1] > 0xdfff ? intersect([range], complement(SURROGATES)) : [range],
  );
}

/** A class that names no property and no astral character holds every astral character, or none. */
const MAY_SPLIT_ASTRALS = /\\p|\\u\{|\\ud[89ab]|[\ud800-\udfff]/i;
/** No block has a high surrogate before a low one, which would pair. */
const NARROW_BLOCKS: CharSet = [
  [0, 0xdbff],
  [0xdc00, 0xffff],
];
const blockTexts = new Map<number, string>();
const known = new Map<string, CharSet>();

/**
 * The characters that one class of a regular expression matches. The engine is asked, by running the class over
 * every character, so there is no Unicode table to load and none to disagree with the engine.
 */
export function charsMatching(source: string, flags: string): CharSet {
  const key = `${flags}/${source}`;
  let set = known.get(key);
  if (!set) {
    set = scan(source, flags);
    known.set(key, set);
  }
  return set;
}

function scan(source: string, flags: string): CharSet {
  const runs = new RegExp(`(?:${source})+`, `${flags}g`);
  const blocks = [...NARROW_BLOCKS];
  const found: CodeRange[] = [];
  if (/[uv]/.test(flags)) {
    if (MAY_SPLIT_ASTRALS.test(source)) {
      for (let first = 0x10000; first < LAST_CODE; first += 0x10000) blocks.push([first, first + 0xffff]);
    } else if ("\u{10000}".search(runs) === 0) found.push([0x10000, LAST_CODE]);
  }
  for (const block of blocks) {
    const width = block[0] > 0xffff ? 2 : 1;
    for (const run of textOf(block).matchAll(runs)) {
      const first = block[0] + run.index / width;
      found.push([first, first + run[0].length / width - 1]);
    }
  }
  return mergeRanges(found);
}

function textOf([first, last]: CodeRange): string {
  let text = blockTexts.get(first);
  if (text !== undefined) return text;
  text = "";
  const codes = new Array<number>(0x400);
  for (let start = first; start < last; start += codes.length) {
    for (let i = 0; i < codes.length; i++) codes[i] = start + i;
    text += String.fromCodePoint(...codes);
  }
  blockTexts.set(first, text);
  return text;
}
