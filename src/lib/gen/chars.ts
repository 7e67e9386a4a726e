import { RegExpParser } from "@eslint-community/regexpp";
import { UsageError } from "../base/usage.js";
import { Alphabet, type CodeRange, mergeRanges } from "../choice/alphabet.js";
import { Traits } from "../choice/traits.js";
import { show } from "../value/show.js";
import { BOUNDS, type Bounds, checkOptions, invalid } from "./arguments.js";
import { Gen } from "./gen.js";
import { type CharSet, charsMatching, intersect, LAST_CODE, wellFormed } from "./regex/charset.js";

const CHAR = new Traits({ isSingle: true });

/** Characters from `min` to `max`. Each end is a character or a code point. */
export type CharRange = Bounds<string | number> | readonly [min: string | number, max: string | number];

/** A set of characters: those of a string, a range, a class such as `/\p{Lu}/u`, or a list of these. */
export type Chars = string | RegExp | Bounds<string | number> | Iterable<string | RegExp | CharRange>;

/** The last code point that UTF-8 writes in 1, 2, 3 and 4 bytes. */
const LAST_OF_WIDTH = [0x7f, 0x7ff, 0xffff, LAST_CODE];

/** How many bytes of UTF-8 a code point takes. */
export function bytesOf(code: number): number {
  return code <= 0x7f ? 1 : code <= 0x7ff ? 2 : code <= 0xffff ? 3 : 4;
}

/** A generator of single characters whose alphabet is known, so that a string can keep within its bounds. */
export class CharGen extends Gen<string> {
  readonly alphabet: Alphabet;
  /** The fewest bytes that one of the characters takes. */
  readonly narrowest: number;
  private readonly narrowed: CharGen[] = [];

  constructor(private readonly set: CharSet) {
    const alphabet = new Alphabet(set);
    super(CHAR, alphabet.size, (source) => String.fromCodePoint(source.choose(alphabet)));
    this.alphabet = alphabet;
    this.narrowest = set.length > 0 ? bytesOf(set[0][0]) : Number.POSITIVE_INFINITY;
  }

  /** Those of the characters that take at most so many bytes. Up to 3 bytes, a character is one UTF-16 unit. */
  within(bytes: number): CharGen {
    if (bytes >= 4) return this;
    this.narrowed[bytes] ??= new CharGen(intersect(this.set, [[0, LAST_OF_WIDTH[bytes - 1]]]));
    return this.narrowed[bytes];
  }
}

export const ANY_CHAR = new CharGen(wellFormed([[0, LAST_CODE]]));
const ASCII = ANY_CHAR.within(1);
const ALPHA_NUMERIC = new CharGen([
  [0x30, 0x39],
  [0x41, 0x5a],
  [0x61, 0x7a],
]);

/**
 * One character (a code point). Shrinks towards "a".
 *
 * @example
 * gen.char(); // any but a lone surrogate
 * gen.char("xyz");
 * gen.char("a", "z");
 * gen.char([["a", "f"], ["0", "9"], "_"]);
 * gen.char(/\p{Lu}/u);
 */
export function char(chars?: Chars): Gen<string>;
export function char(min: string | number, max: string | number): Gen<string>;
export function char(...args: unknown[]): Gen<string> {
  if (args.length > 2 || (args.length > 1 && typeof args[0] === "object")) {
    throw new UsageError(
      'gen.char takes several ranges or characters in one list: gen.char([["a", "f"], ["0", "9"]]).',
    );
  }
  if (args.length > 1) return charFrom("gen.char", [args]);
  return args[0] === undefined ? ANY_CHAR : charFrom("gen.char", args[0]);
}

/** One character of a-z, A-Z and 0-9. Shrinks towards "a". For a string of them, give it to `gen.string` as `chars`. */
export function alphaNumeric(...none: []): Gen<string> {
  return withoutOptions("alphaNumeric", none, ALPHA_NUMERIC);
}

/** One of the 128 ASCII characters. Shrinks towards "a". For a string of them, give it to `gen.string` as `chars`. */
export function ascii(...none: []): Gen<string> {
  return withoutOptions("ascii", none, ASCII);
}

function withoutOptions(name: string, args: unknown[], chars: CharGen): CharGen {
  if (args.length === 0) return chars;
  throw new UsageError(
    `gen.${name} is one character. For a string, use gen.string({ chars: gen.${name}(), min, max }).`,
  );
}

export function charFrom(generator: string, chars: unknown): CharGen {
  const isList = typeof chars === "object" && chars !== null && Symbol.iterator in chars;
  const parts = isList ? [...(chars as Iterable<unknown>)] : [chars];
  const set = mergeRanges(parts.flatMap((part) => rangesOf(generator, part)));
  if (set.length === 0) throw new UsageError(`${generator}: ${show(chars)} holds no character.`);
  return new CharGen(set);
}

function rangesOf(generator: string, part: unknown): CharSet {
  if (typeof part === "string")
    return Array.from(checkLiteral(generator, part), (each) => rangeOf(generator, each, each));
  if (part instanceof RegExp) return wellFormed(classOf(generator, part));
  if (Array.isArray(part) && part.length === 2) return wellFormed([rangeOf(generator, part[0], part[1])]);
  if (typeof part !== "object" || part === null || Array.isArray(part)) {
    const hint = typeof part === "function" ? " Did you forget to call it?" : "";
    const forms = "a string, a range { min, max }, a class such as /\\p{Lu}/u, or a list of these";
    throw new UsageError(`${generator}: characters are given as ${forms}, not ${show(part)}.${hint}`);
  }
  if ("property" in part)
    throw new UsageError(`${generator}: write a Unicode property as a class, such as /\\p{Lu}/u.`);
  checkOptions(generator, part, BOUNDS);
  const { min = 0, max = LAST_CODE }: Bounds<unknown> = part;
  return wellFormed([rangeOf(generator, min, max)]);
}

/** Read as a list, "a-z" would quietly test three characters. */
function checkLiteral(generator: string, chars: string): string {
  if (!/a-[fz]|A-[FZ]|[01]-9|\\p\{\w/.test(chars)) return chars;
  throw new UsageError(
    `${generator}: ${show(chars)} looks like a class, but a string lists single characters. ` +
      `Write /[${chars.replace(/^\[(.*)\]$/, "$1")}]/u, or list them in another order.`,
  );
}

function rangeOf(generator: string, min: unknown, max: unknown): CodeRange {
  const range = [codeOf(generator, "min", min), codeOf(generator, "max", max)] as const;
  if (range[0] > range[1]) throw new UsageError(`${generator}: min (${show(min)}) is above max (${show(max)}).`);
  return range;
}

function codeOf(generator: string, name: string, end: unknown): number {
  const code = typeof end === "string" && [...end].length === 1 ? end.codePointAt(0) : end;
  if (typeof code === "number" && Number.isInteger(code) && code >= 0 && code <= LAST_CODE) return code + 0;
  throw invalid(generator, name, "one character or a code point", end);
}

function classOf(generator: string, pattern: RegExp): CharSet {
  const { alternatives } = new RegExpParser().parseLiteral(String(pattern)).pattern;
  const flags = pattern.flags.replace(/[^isuv]/g, "");
  const isClass = alternatives.every(({ elements }) => elements.length === 1 && /Character/.test(elements[0].type));
  if (!isClass || (flags.includes("v") && mayHoldStrings(pattern.source))) {
    throw invalid(generator, "a regular expression", "one class of single characters, such as /[a-z]/", pattern);
  }
  checkUnicodeFlag(generator, pattern);
  return charsMatching(pattern.source, flags);
}

/** Under the v flag, the engine refuses to negate a class that may hold strings. */
function mayHoldStrings(source: string): boolean {
  try {
    return /\\[pq]/.test(source) && !new RegExp(`[^${source}]`, "v");
  } catch {
    return true;
  }
}

/** Without a flag, `/[\p{L}]/` means "p", "{", "L" and "}", and `/[😀]/` means two halves. Nobody wants that. */
function checkUnicodeFlag(generator: string, pattern: RegExp): void {
  if (/[uv]/.test(pattern.flags) || !/\\[pPu]\{|[\ud800-\udbff][\udc00-\udfff]/.test(pattern.source)) return;
  throw new UsageError(`${generator}: ${pattern} needs the u flag.`);
}
