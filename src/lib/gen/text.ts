import { Alphabet, type CodeRange } from "../choice/alphabet.js";
import { type Bounds, checkOptions, invalid, lengthsOf } from "./arguments.js";
import { expectGen, Gen } from "./gen.js";
import { listsOf } from "./size.js";

/** The options of `gen.string`. `min` and `max` count characters (code points). */
export interface StringOptions extends Bounds {
  /** Where each character comes from. Any well-formed Unicode by default. */
  chars?: Gen<string>;
}

const WELL_FORMED = new Alphabet([
  [0, 0xd7ff],
  [0xe000, 0x10ffff],
]);
const ALPHA_NUMERIC = new Alphabet([
  [0x30, 0x39],
  [0x41, 0x5a],
  [0x61, 0x7a],
]);

function charOf(alphabet: Alphabet): Gen<string> {
  return new Gen("char", alphabet.size, (source) => String.fromCodePoint(source.char(alphabet)));
}

/** One character (a code point): any, or one of those in `chars`. Shrinks towards "a". */
export function char(chars?: string): Gen<string> {
  if (chars === undefined) return charOf(WELL_FORMED);
  if (typeof chars !== "string" || chars === "") throw invalid("gen.char", "its argument", "some characters", chars);
  const codes = Array.from(chars, (each) => each.codePointAt(0) as number);
  return charOf(new Alphabet(codes.map((code): CodeRange => [code, code])));
}

/** One character of a-z, A-Z and 0-9. Shrinks towards "a". */
export function alphaNumeric(): Gen<string> {
  return charOf(ALPHA_NUMERIC);
}

/** A string. Shrinks towards the shortest, made of "a". */
export function string(options: StringOptions = {}): Gen<string> {
  checkOptions("gen.string", options, ["min", "max", "chars"]);
  const lengths = lengthsOf("gen.string", options);
  const chars = expectGen(options.chars ?? char(), "gen.string: chars");
  return new Gen("string", listsOf(chars.size, lengths), (source) => {
    const planned = source.planLength(lengths);
    let text = "";
    for (let count = 0; source.more(lengths, count, planned); count++) text += source.draw(chars);
    return text;
  });
}
