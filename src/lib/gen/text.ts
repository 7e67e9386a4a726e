import { UsageError } from "../base/usage.js";
import { Alphabet, textOf } from "../choice/alphabet.js";
import { Discard } from "../choice/discard.js";
import type { Lengths } from "../choice/domain.js";
import { Traits } from "../choice/traits.js";
import type { LongLengths } from "../random/long.js";
import { type Bounds, checkCount, checkOptions, lengthsOf } from "./arguments.js";
import { ANY_CHAR, bytesOf, CharGen, type Chars, charFrom } from "./chars.js";
import type { Distribution } from "./distributions.js";
import { Gen, numberOf } from "./gen.js";
import { drawList } from "./lists.js";
import { countLists } from "./size.js";

const STRING = new Traits({ isList: true });

/**
 * The options of `gen.string`. `min` and `max` hold for `s.length`. They hold for the number of code points too, unless
 * they are equal and `chars` is left out.
 */
export interface StringOptions extends Bounds {
  /** Where each character comes from: a generator, or whatever `gen.char` takes. Any well-formed Unicode by default. */
  chars?: Gen<string> | Chars;
  /** The most bytes that the string may take in UTF-8. */
  maxBytes?: number;
  /** How random lengths are spread, as for `gen.int`. Without a `max`, they go up to the `size` setting. */
  distribution?: Distribution;
}

const UNLIMITED = Number.POSITIVE_INFINITY;

/** A string. Shrinks towards the shortest, made of "a". */
export function string(options: StringOptions = {}): Gen<string> {
  checkOptions("gen.string", options, ["min", "max", "chars", "maxBytes", "distribution"]);
  const { min, max, spread } = lengthsOf("gen.string", options);
  const { chars: given = ANY_CHAR, maxBytes = UNLIMITED } = options;
  checkCount("gen.string", "maxBytes", maxBytes);
  const chars = given instanceof Gen ? given : charFrom("gen.string: chars", given);
  const narrowest = chars instanceof CharGen ? chars.narrowest : 1;
  if (min * narrowest > maxBytes) {
    throw new UsageError(`gen.string: min (${min}) takes ${min * narrowest} bytes, above maxBytes (${maxBytes}).`);
  }
  const elements = chars instanceof CharGen ? "characters" : "numbers";
  const lengths: LongLengths = { min, max: Math.min(max, Math.floor(maxBytes / narrowest)), spread, elements };
  if (!(chars instanceof CharGen)) return ofPieces(chars, lengths, maxBytes);
  if (min === max && options.chars === undefined) return ofUnits(lengths, maxBytes);
  // Where every character is astral, `max` counts characters alone.
  return ofChars(chars, lengths, narrowest === 4 ? UNLIMITED : max, maxBytes);
}

/** Each character comes from those that leave room for the rest, so nothing is ever rejected. */
function ofChars(chars: CharGen, lengths: Lengths, maxUnits: number, maxBytes: number): Gen<string> {
  const { min, max } = lengths;
  const { narrowest } = chars;
  if (maxBytes === UNLIMITED && (maxUnits === UNLIMITED || chars.within(3).size === chars.size)) {
    return ofAnyChars(chars, lengths);
  }
  return new Gen(STRING, countStrings(chars, lengths, maxBytes), (source) => {
    const planned = source.planLength(lengths, chars.alphabet);
    let text = "";
    let bytesLeft = maxBytes;
    for (let count = 0; ; count++) {
      const isFull = text.length >= maxUnits || bytesLeft < narrowest;
      if (!source.more(lengths, isFull ? max : count, planned)) return text;
      const owed = Math.max(0, min - count - 1);
      const room = Math.min(bytesLeft - owed * narrowest, text.length + owed + 2 > maxUnits ? 3 : 4);
      const char = source.draw(chars.within(room));
      bytesLeft -= bytesOf(char.codePointAt(0) as number);
      text += char;
    }
  });
}

/** Stands for the second unit of an astral character, so that such a string is no simpler than another. */
const SECOND_UNIT = new Alphabet([[0x61, 0x61]]);

/** Any characters that make exactly `lengths.min` units of UTF-16. Counting code points too would rule out astral ones. */
function ofUnits(lengths: Lengths, maxBytes: number): Gen<string> {
  const units = lengths.min;
  return new Gen(STRING, maxBytes < 3 * units ? Number.NaN : countUnits(units), (source) => {
    source.planLength(lengths, ANY_CHAR.alphabet);
    let text = "";
    for (let spare = maxBytes - units; text.length < units; ) {
      const room = spare < 2 ? 1 + spare : text.length + 1 < units ? 4 : 3;
      const char = source.draw(ANY_CHAR.within(room));
      if (char.length === 2) source.choose(SECOND_UNIT);
      spare -= bytesOf(char.codePointAt(0) as number) - char.length;
      text += char;
    }
    return text;
  });
}

function countUnits(units: number): number {
  const narrow = ANY_CHAR.within(3).size;
  let [shorter, count] = [0, 1];
  for (let length = 0; length < units && count < Number.MAX_VALUE; length++) {
    [shorter, count] = [count, count * narrow + shorter * (ANY_CHAR.size - narrow)];
  }
  return Math.min(count, Number.MAX_VALUE);
}

/** The common and quicker case, in which the bounds allow any character anywhere. */
function ofAnyChars({ alphabet, traits }: CharGen, lengths: Lengths): Gen<string> {
  const code = numberOf(traits, alphabet);
  return new Gen(STRING, countLists(alphabet.size, lengths), (source) => {
    const count = source.planLength(lengths, alphabet);
    if (!source.planValues(alphabet, count)) return textOf(drawList(source, code, lengths, count));
    // Not through `drawList`, whose arrays V8 holds as doubles once it has made a list of floats.
    const { values, length: start } = source;
    const codes = new Array<number>(count);
    for (let i = 0; i < count; i++) codes[i] = values[start + i] | 0;
    source.recordList(count, lengths);
    return textOf(codes);
  });
}

function countStrings(chars: CharGen, lengths: Lengths, maxBytes: number): number {
  const { min, max } = lengths;
  if (maxBytes < UNLIMITED && chars.within(chars.narrowest).size < chars.size) return Number.NaN;
  const narrow = chars.within(3).size;
  const wide = chars.size - narrow;
  if (narrow === 0 || wide === 0 || max === UNLIMITED) return countLists(chars.size, lengths);
  let total = 0;
  for (let count = min; count <= max && total < Number.MAX_VALUE; count++) {
    let strings = narrow ** count;
    for (let wides = 0; wides <= Math.min(count, max - count) && total < Number.MAX_VALUE; wides++) {
      total += strings;
      strings = Math.round((strings / narrow) * wide * ((count - wides) / (wides + 1)));
    }
  }
  return Math.min(total, Number.MAX_VALUE);
}

const TOO_MANY_BYTES = new Discard("limit", "gen.string found no character that fits in maxBytes");

/** Nothing is known of what another generator gives, so the bounds count its values. */
function ofPieces(pieces: Gen<string>, lengths: Lengths, maxBytes: number): Gen<string> {
  return new Gen(STRING, countLists(pieces.size, lengths), (source) => {
    let planned = source.planLength(lengths);
    let text = "";
    let bytesLeft = maxBytes;
    for (let count = 0, attempt = 1; ; ) {
      const start = source.length;
      if (!source.more(lengths, count, planned)) return text;
      const piece = source.draw(pieces);
      if (typeof piece !== "string") throw new UsageError(`gen.string: chars must give strings, not ${typeof piece}.`);
      let bytes = 0;
      if (maxBytes < UNLIMITED) for (const char of piece) bytes += bytesOf(char.codePointAt(0) as number);
      if (bytes + Math.max(0, lengths.min - count - 1) <= bytesLeft) {
        text += piece;
        bytesLeft -= bytes;
        count++;
        attempt = 1;
      } else if (source.retry(start, attempt++)) planned = Math.max(count, lengths.min);
      else throw TOO_MANY_BYTES;
    }
  });
}
