import type { Domain } from "./domain.js";

/** The first and last of a run of code points. */
export type CodeRange = readonly [first: number, last: number];

/** Every code point, simplest first: a-z, A-Z, 0-9, the rest of printable ASCII, control characters, the rest. */
const ORDER: readonly CodeRange[] = [
  [0x61, 0x7a],
  [0x41, 0x5a],
  [0x30, 0x39],
  [0x20, 0x2f],
  [0x3a, 0x40],
  [0x5b, 0x60],
  [0x7b, 0x7e],
  [0x00, 0x1f],
  [0x7f, 0x10ffff],
];

/** So many of an alphabet's first characters are kept in a table, since most draws are among them. */
const TABLE_SIZE = 128;

/** Sorts ranges and joins those that touch. */
export function mergeRanges(ranges: readonly CodeRange[]): CodeRange[] {
  const merged: [number, number][] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

const MOST_ARGUMENTS = 1024;

/** The string of some code points. */
export function textOf(codes: readonly number[]): string {
  if (codes.length > MOST_ARGUMENTS) {
    let text = "";
    for (let at = 0; at < codes.length; at += MOST_ARGUMENTS) text += textOf(codes.slice(at, at + MOST_ARGUMENTS));
    return text;
  }
  let bits = 0;
  for (let i = 0; i < codes.length; i++) bits |= codes[i];
  // `fromCodePoint` is several times slower than splitting the astral characters here.
  return String.fromCharCode(...(bits > 0xffff ? unitsOf(codes) : codes));
}

function unitsOf(codes: readonly number[]): number[] {
  const units: number[] = [];
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code > 0xffff) units.push(0xd7c0 + (code >> 10), 0xdc00 | (code & 0x3ff));
    else units.push(code);
  }
  return units;
}

/** A set of characters. The choice is the code point, so it keeps its meaning when Unicode grows. */
export class Alphabet implements Domain {
  readonly kind = "char";
  readonly size: number;
  /** The characters, simplest first. */
  readonly ranges: readonly CodeRange[];
  private readonly firstRanks: number[] = [];
  private table: number[] | undefined = undefined;
  /** Which of the ASCII characters are here, in 32 bits a word. */
  private readonly ascii = [0, 0, 0, 0];

  constructor(ranges: readonly CodeRange[]) {
    const merged = mergeRanges(ranges);
    this.ranges = ORDER.flatMap(([low, high]) =>
      merged.flatMap(([first, last]): CodeRange[] =>
        first <= high && last >= low ? [[Math.max(first, low), Math.min(last, high)]] : [],
      ),
    );
    let size = 0;
    for (const [first, last] of this.ranges) {
      this.firstRanks.push(size);
      size += last - first + 1;
      for (let code = first; code <= last && code < 128; code++) this.ascii[code >> 5] |= 1 << code;
    }
    this.size = size;
  }

  at(rank: number): number {
    return rank < TABLE_SIZE ? this.simplest[rank] : this.search(rank);
  }

  /** The first code points, by rank. */
  get simplest(): readonly number[] {
    this.table ??= Array.from({ length: Math.min(this.size, TABLE_SIZE) }, (_, rank) => this.search(rank));
    return this.table;
  }

  private search(rank: number): number {
    let low = 0;
    for (let high = this.ranges.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.firstRanks[middle] <= rank) low = middle;
      else high = middle - 1;
    }
    return this.ranges[low][0] + rank - this.firstRanks[low];
  }

  /** Whether a whole number is one of the code points. */
  has(code: number): boolean {
    return code >>> 7 === 0 ? (this.ascii[code >> 5] & (1 << code)) !== 0 : this.rankOf(code) >= 0;
  }

  /** The range that one of the characters lies in. */
  rangeOf(code: number): CodeRange {
    let i = 0;
    while (code < this.ranges[i][0] || code > this.ranges[i][1]) i++;
    return this.ranges[i];
  }

  /** The rank of a code point, or -1 if it is not here. */
  rankOf(code: number): number {
    const { ranges } = this;
    for (let i = 0; i < ranges.length; i++) {
      if (code < ranges[i][0] || code > ranges[i][1]) continue;
      return Number.isInteger(code) ? this.firstRanks[i] + code - ranges[i][0] : -1;
    }
    return -1;
  }

  fit(value: number): number {
    return this.rankOf(value) < 0 ? this.at(0) : value + 0;
  }

  compare(a: number, b: number): number {
    return this.rankOf(a) - this.rankOf(b);
  }
}
