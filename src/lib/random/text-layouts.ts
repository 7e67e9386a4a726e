import type { Random } from "../choice/random.js";
import { codesOf, PUNCTUATION } from "./words.js";

/** Places an oddity in plain text, and gives the code points. `size` is how long the text should be, if that matters. */
export type Layout = (random: Random, oddity: readonly number[], size: number) => number[];

const LOWER_CASE = codesOf("abcdefghijklmnopqrstuvwxyz");
const UPPER_CASE = codesOf("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
const DIGITS = codesOf("0123456789");
const SPACE = codesOf(" ");
const [OPENING, CLOSING] = ["([{<", ")]}>"].map(codesOf);
/** The empty class puts the oddity beside itself. */
const CLASSES = [LOWER_CASE, UPPER_CASE, DIGITS, SPACE, []];
const PROSE = codesOf("abcdeAB01  ");
const FILLERS = [LOWER_CASE, LOWER_CASE, DIGITS, PROSE, codesOf("abc \n")];
/** Characters that change the meaning of the next, or of the one before. */
const OTHERS = [...["\\", "\"'", "\n", "é中", "😀", "\u0301"].map(codesOf), PUNCTUATION];

/** Where lines are folded and fields cut. From 512 on, buffers end at every multiple of 512 and of 1,000. */
const LIMITS = [8, 10, 16, 20, 32, 40, 50, 60, 64, 72, 76, 80, 100, 120, 128, 200, 256];
const isLimit = (offset: number): boolean =>
  offset < 512 ? LIMITS.includes(offset) : offset % 512 === 0 || offset % 1000 === 0;

const unitsIn = (codes: readonly number[]): number => String.fromCodePoint(...codes).length;

function add(codes: number[], random: Random, chars: readonly number[], count: number): void {
  if (chars.length > 0) for (let i = 0; i < count; i++) codes.push(random.pick(chars));
}

/** Alone, at the start, at the end or in the middle. */
export const once: Layout = (random, oddity) => {
  const codes: number[] = [];
  const filler = random.pick(FILLERS);
  if (random.chance(0.6)) add(codes, random, filler, 1 + random.below(5));
  codes.push(...oddity);
  if (random.chance(0.6)) add(codes, random, filler, 1 + random.below(5));
  return codes;
};

/** Round plain text, up to three deep, as quotes and brackets go. */
export const around: Layout = (random, oddity) => {
  const opening = new Array<readonly number[]>(1 + random.below(3)).fill(oddity).flat();
  const codes = [...opening];
  add(codes, random, random.pick(FILLERS), random.pick([1, 1, 2, 4]));
  return codes.concat(opening.reverse().map((code) => CLOSING[OPENING.indexOf(code)] ?? code));
};

/** At both ends, and both before and after a character of each class, so that one string tries every pair. */
function beside(classes: readonly (readonly number[])[]): Layout {
  return (random, oddity) => {
    const codes = [...oddity];
    for (let i = 0, first = random.below(classes.length); i < classes.length; i++) {
      add(codes, random, classes[(first + i) % classes.length], 1 + random.below(2));
      codes.push(...oddity);
    }
    return codes;
  };
}

export const besideEachClass = beside(CLASSES);
export const amongOthers = beside(OTHERS);

/** Away from the ends, where an oddity often gets the whole text quoted or trimmed. */
export const inside: Layout = (random, oddity, size) => [
  random.pick(LOWER_CASE),
  ...besideEachClass(random, oddity, size),
  random.pick(LOWER_CASE),
];

const overSize = (random: Random, size: number): number => size * (random.chance(0.25) ? 2.6 : 1.3);

/** Every few characters of some lines, for limits that a prefix or an escape has moved. */
export const scattered: Layout = (random, oddity, size) => {
  const codes: number[] = [];
  const filler = random.pick([LOWER_CASE, PROSE]);
  for (const end = overSize(random, size); codes.length < end; codes.push(...oddity)) {
    add(codes, random, filler, random.below(5));
  }
  return codes;
};

/** Begins `shift` UTF-16 units from each limit. */
export function atLimits(shift: number): Layout {
  return (random, oddity, size) => {
    const codes: number[] = [];
    const units = unitsIn(oddity);
    const end = overSize(random, size);
    for (let offset = 0; offset < end; ) {
      const isDue = isLimit(offset - shift);
      if (isDue) codes.push(...oddity);
      else codes.push(random.pick(LOWER_CASE));
      offset += isDue ? units : 1;
    }
    return codes;
  };
}

/**
 * Over and over after one letter, so that whatever takes two or four units or bytes lies across every round offset.
 * Another letter follows the first `size` units, for code that puts an odd number of its own in front.
 */
export const repeated: Layout = (random, oddity, size) => {
  const codes: number[] = [];
  const times = Math.ceil(size / unitsIn(oddity));
  while (codes.length < size) {
    codes.push(random.pick(LOWER_CASE));
    for (let i = 0; i < times; i++) codes.push(...oddity);
  }
  return codes;
};
