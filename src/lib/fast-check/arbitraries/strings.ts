import { UsageError } from "../../base/usage.js";
import { checkFunction, checkOptions, invalid } from "../../gen/arguments.js";
import { expectGen, Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary } from "../arbitrary.js";
import { LENGTHS, type LengthConstraints, lengthsOf, type Sized, spread } from "./size.js";

/** The options of every string. */
export interface StringSharedConstraints extends LengthConstraints {}

/** The options of `string`. Its lengths count units. */
export interface StringConstraints extends LengthConstraints {
  /**
   * What the string is made of: printable ASCII (the default), printable characters that are one code point each, any
   * printable characters, any ASCII, any code points, or the values of an arbitrary.
   */
  unit?: "grapheme-ascii" | "grapheme-composite" | "grapheme" | "binary-ascii" | "binary" | Gen<string>;
}

/** What is not printable, and what joins its neighbour in one grapheme: marks, Hangul jamo, and a few letters. */
const STANDS_ALONE =
  /[^\p{C}\p{M}\p{Zl}\p{Zp}\p{Grapheme_Extend}\p{Emoji_Modifier}\p{Regional_Indicator}\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff\u0d4e\u0e33\u0eb3\u{111c2}\u{111c3}\u{113d1}\u{1193f}\u{11941}\u{11a3a}\u{11a84}-\u{11a89}\u{11d46}\u{11f02}\u{16d63}-\u{16d6a}]/u;
/** Latin letters with accents, and Hangul syllables. */
const DECOMPOSES = /[\u00c0-\u017f\u1e00-\u1ef9\uac00-\ud7a3]/;

const PRINTABLE = gen.char(" ", "~");
const BASE64 = gen.char([["A", "Z"], ["a", "z"], ["0", "9"], "+/"]);

// As an `Arbitrary`, a character is one unit to `gen.string`, even if it takes two of UTF-16.
const UNITS: Record<string, () => Gen<string>> = {
  "grapheme-ascii": () => PRINTABLE,
  "grapheme-composite": () => new Arbitrary(gen.char(STANDS_ALONE)),
  grapheme: () =>
    gen.weighted([3, gen.char(STANDS_ALONE)], [1, gen.char(DECOMPOSES).map((char) => char.normalize("NFD"))]),
  "binary-ascii": gen.ascii,
  binary: () => new Arbitrary(gen.char()),
};

/** A string, of printable ASCII by default. */
export function string(constraints: StringConstraints = {}): Arbitrary<string> {
  checkOptions("fc.string", constraints, [...LENGTHS, "unit"]);
  const { unit = "grapheme-ascii" } = constraints;
  if (!(unit instanceof Gen || Object.hasOwn(UNITS, unit))) {
    throw invalid("fc.string", "unit", `an arbitrary, or one of ${Object.keys(UNITS).join(", ")}`, unit);
  }
  const chars = unit instanceof Gen ? new Arbitrary(unit) : UNITS[unit]();
  return spread(lengthsOf("fc.string", constraints), (lengths) => gen.string({ ...lengths, chars }));
}

/** A Base64 string, padded to a multiple of four characters. */
export function base64String(constraints: StringSharedConstraints = {}): Arbitrary<string> {
  const name = "fc.base64String";
  checkOptions(name, constraints, LENGTHS);
  const { min, max } = lengthsOf(name, { ...constraints, size: "max" });
  const [minLength, maxLength] = [4 * Math.ceil(min / 4), 4 * Math.floor(max / 4)];
  if (minLength > maxLength) throw new UsageError(`${name}: no multiple of 4 lies from ${min} to ${max}.`);
  const lengths = lengthsOf(name, { minLength, maxLength: constraints.maxLength && maxLength, size: constraints.size });
  // One character alone holds no whole byte.
  const pad = (text: string): string =>
    text.length % 4 === 1 ? text.slice(0, -1) : text.padEnd(4 * Math.ceil(text.length / 4), "=");
  return new Arbitrary(gen.string({ ...lengths, chars: BASE64 }).map(pad));
}

/** The options of `mixedCase`. */
export interface MixedCaseConstraints {
  /** Gives a character in its other case. */
  toggleCase?: (char: string) => string;
  /** Not needed, since choices are shrunk and not values. */
  untoggleAll?: (text: string) => string;
}

const otherCase = (char: string): string => (char.toUpperCase() === char ? char.toLowerCase() : char.toUpperCase());

/** The strings of `texts`, with some characters in their other case. */
export function mixedCase(texts: Gen<string>, constraints: MixedCaseConstraints = {}): Arbitrary<string> {
  expectGen(texts, "fc.mixedCase: its first argument");
  checkOptions("fc.mixedCase", constraints, ["toggleCase", "untoggleAll"]);
  const { toggleCase = otherCase } = constraints;
  checkFunction("fc.mixedCase", "toggleCase", toggleCase);
  const toggles = gen.bool();
  return new Arbitrary(
    gen.custom((draw) =>
      Array.from(draw(texts), (char) => (toggleCase(char) !== char && draw(toggles) ? toggleCase(char) : char)).join(
        "",
      ),
    ),
  );
}

/** The options of `lorem`. */
export interface LoremConstraints extends Sized {
  /** The most words, or sentences, that are valid. `size` may keep them fewer. */
  maxCount?: number;
  /** What is counted. "words" by default. */
  mode?: "words" | "sentences";
}

const WORD = gen.pick(
  `lorem ipsum dolor sit amet consectetur adipiscing elit sed do eiusmod tempor incididunt ut labore et dolore magna aliqua
  enim ad minim veniam quis nostrud ullamco laboris nisi aliquip ea commodo consequat duis aute irure in voluptate velit esse
  cillum eu fugiat nulla pariatur sint occaecat cupidatat non proident sunt culpa qui officia deserunt mollit anim id est`.split(
    /\s+/,
  ),
);

/** Placeholder text, of at least one word or sentence. */
export function lorem(constraints: LoremConstraints = {}): Arbitrary<string> {
  checkOptions("fc.lorem", constraints, ["maxCount", "mode", "size"]);
  const { maxCount, mode = "words", size } = constraints;
  if (mode !== "words" && mode !== "sentences") throw invalid("fc.lorem", "mode", '"words" or "sentences"', mode);
  const counts = lengthsOf("fc.lorem", { minLength: 1, maxLength: maxCount, size }, ["the least count", "maxCount"]);
  const clause = gen.combine(
    WORD,
    gen.weighted([7, gen.constant("")], [1, gen.constant(",")]),
    (word, comma) => word + comma,
  );
  const sentence = gen.array(clause, { min: 1, max: 12 }).map((words) => {
    const text = words.join(" ").replace(/,?$/, ".");
    return text[0].toUpperCase() + text.slice(1);
  });
  return new Arbitrary(gen.array<string>(mode === "words" ? WORD : sentence, counts).map((parts) => parts.join(" ")));
}
