import type { Alphabet } from "../choice/alphabet.js";
import type { Lengths } from "../choice/domain.js";
import { DIMENSIONS, type Random } from "../choice/random.js";
import { CaseBias, REUSE } from "./case-bias.js";
import { EdgeCases, type Interval } from "./edge-cases.js";
import { FEW, Oddities } from "./oddities.js";
import { stretchEnd } from "./stretch.js";
import { BLANKS, fragments, ODDITIES, PUNCTUATION, words } from "./words.js";

/**
 * The shares of strings that are words, and that are plain but for one oddity. A case's first string is spread over the
 * run. Later ones meet a word only by chance, and often have the oddity of the first already.
 */
const FIRST_SHARES = { word: 0.13, oddity: 0.32 };
const LATER_SHARES = { word: 0.28, oddity: 0.08 };

const block = (first: number, last = first): Interval[] => [[first, last - first + 1]];
const listed = (codes: readonly number[]): Interval[] => codes.flatMap((code) => block(code));

// Strategies that depend on the alphabet or give several characters stand in the tables as negative codes.
const [UNIFORM, FEWEST, RANGE_END, FRAGMENT] = [-1, -2, -3, -4];
const [uniform, fewest, rangeEnd, fragment] = [UNIFORM, FEWEST, RANGE_END, FRAGMENT].map((code) => block(code));
const lowerCase = block(0x61, 0x7a);
const digit = block(0x30, 0x39);
const blank = listed(BLANKS);
const punctuation = listed(PUNCTUATION);
/** Words with capitals and single spaces. */
const prose = [block(0x20), block(0x41, 0x5a), lowerCase, lowerCase, lowerCase, lowerCase].flat();

const SMALL = new EdgeCases(
  [76, uniform],
  [3, lowerCase],
  [4, fewest],
  [5, digit],
  [3, punctuation],
  [3, blank],
  [3, fragment],
  [3, rangeEnd],
);
const LARGE = new EdgeCases(
  [4, uniform],
  [11, block(0x20, 0x7e)],
  [8, prose],
  [8, lowerCase],
  [4, fewest],
  [7, digit],
  [13, punctuation],
  [8, blank],
  [19, fragment],
  [1, rangeEnd],
  [6, listed(ODDITIES)],
  [2, block(0, 0x1f)],
  [3, block(0x80, 0x52f)],
  [3, block(0x530, 0xffff)],
  [3, block(0x1f300, 0x1f64f)],
);

/** The same letter in the other case, or else the next character. */
export function relativeChar(random: Random, code: number): number {
  const char = String.fromCodePoint(code);
  const other = char === char.toLowerCase() ? char.toUpperCase() : char.toLowerCase();
  return other !== char && random.chance(0.75) ? (other.codePointAt(0) as number) : code + 2 * random.below(2) - 1;
}

function casesOf({ size }: Alphabet): EdgeCases {
  return size <= FEW ? SMALL : LARGE;
}

/** In place of a point: the next character of a word or fragment. */
const SPELLED = -2;
/** How far back a stretch looks for characters to use again. */
const REACH = 256;
const NOTHING: readonly number[] = [];

/** Draws the characters of a case. */
export class Chars {
  readonly bias: CaseBias;
  private readonly oddities: Oddities;
  /** The text, word or fragment being spelled out. */
  private spelling = NOTHING;
  private spelled = 0;
  /** How many strings the case has planned. */
  private strings = 0;

  constructor(private readonly random: Random) {
    this.bias = new CaseBias(random, DIMENSIONS.char);
    this.oddities = new Oddities(random);
  }

  /** Drops what is left of a word or fragment. */
  interrupt(): void {
    this.spelled = this.spelling.length;
  }

  /** Starts a case, or a new style for it. */
  reset(): void {
    this.interrupt();
    this.strings = 0;
    this.oddities.reset();
  }

  /**
   * Sometimes makes the next string a word that programs treat specially, or plain text with one oddity, and then gives
   * its length. Otherwise -1. Without `hasRoom`, the case has no room for more than a word.
   */
  planText(lengths: Lengths, alphabet: Alphabet, size: number, hasRoom: boolean): number {
    const { random, oddities } = this;
    this.interrupt();
    if (lengths.min === lengths.max && alphabet.size <= FEW) return -1;
    const ordinal = this.strings++;
    const again = hasRoom ? oddities.again(ordinal, lengths, alphabet, size) : undefined;
    if (again) return this.spell(again);
    const shares = ordinal === 0 ? FIRST_SHARES : LATER_SHARES;
    random.roll(DIMENSIONS.text);
    if (random.remainder < shares.word) {
      random.remainder /= shares.word;
      return this.planWord(lengths, alphabet, size);
    }
    random.remainder = (random.remainder - shares.word) / shares.oddity;
    const text = hasRoom && random.remainder < 1 ? oddities.take(ordinal, lengths, alphabet, size) : undefined;
    return text ? this.spell(text) : -1;
  }

  /** Plans the characters of a very long string. */
  planLong(length: number, filling: string | undefined, alphabet: Alphabet): void {
    this.spell(this.oddities.long(length, filling, alphabet) ?? NOTHING);
  }

  /** Makes these the next characters, and gives their number. */
  spell(codes: readonly number[]): number {
    this.spelling = codes;
    this.spelled = 0;
    return codes.length;
  }

  draw(alphabet: Alphabet, position: number): number {
    return this.drawAt(this.isSpelling ? SPELLED : this.bias.choose(casesOf(alphabet).strategies), alphabet, position);
  }

  drawList(alphabet: Alphabet, codes: Float64Array, start: number, end: number): void {
    const { random, bias } = this;
    const cases = casesOf(alphabet);
    for (let i = start; i < end; ) {
      const point = this.isSpelling ? SPELLED : bias.choose(cases.strategies);
      codes[i++] = this.drawAt(point, alphabet, start);
      const to = point === SPELLED ? i : stretchEnd(random, start, i, end);
      if (i === to) continue;
      if (point === REUSE) this.follow(codes, start, i, to, alphabet);
      else this.fill(codes, i, to, cases.rowAt(point), alphabet);
      bias.remember(codes[to - 1], start);
      i = to;
    }
  }

  /** A stretch from the interval at `row`. */
  private fill(codes: Float64Array, from: number, to: number, row: number, alphabet: Alphabet): void {
    const { random } = this;
    const cases = casesOf(alphabet);
    if (cases.table[row] === UNIFORM && alphabet.size <= FEW) {
      const { simplest } = alphabet;
      for (let i = from; i < to; i++) codes[i] = simplest[random.index(simplest.length)];
    } else {
      for (let i = from; i < to; i++) codes[i] = this.pick(cases, row, (random.quickBits() >>> 0) * 2 ** -32, alphabet);
    }
  }

  /** A stretch of reused characters, made as `reuse` makes them from those since `start`. */
  private follow(codes: Float64Array, start: number, from: number, to: number, alphabet: Alphabet): void {
    const { trend, pace } = this.bias;
    for (let i = from; i < to; i++) {
      if (trend === 0) codes[i] = codes[i - 1 - this.random.index(Math.min(i - start, REACH))];
      else codes[i] = pace === 0 ? this.fit((codes[i - 1] | 0) + trend, alphabet) : codes[i - pace];
    }
  }

  private planWord({ min, max }: Lengths, alphabet: Alphabet, size: number): number {
    const word = this.random.splitFrom(words());
    if (min === max || word.length < min || word.length > Math.min(max, min + 3 * size)) return -1;
    for (let i = 0; i < word.length; i++) if (!alphabet.has(word[i])) return -1;
    return this.spell(word);
  }

  private get isSpelling(): boolean {
    return this.spelled < this.spelling.length;
  }

  private drawAt(point: number, alphabet: Alphabet, position: number): number {
    let code: number;
    if (point === SPELLED) code = this.spellOn(alphabet);
    else if (point === REUSE) code = this.fit(this.reuse(), alphabet);
    else {
      const cases = casesOf(alphabet);
      const row = cases.rowAt(point);
      code = this.pick(cases, row, cases.shareAt(point, row, this.random.quickBits()), alphabet);
    }
    this.bias.remember(code, position);
    return code;
  }

  private spellOn(alphabet: Alphabet): number {
    return this.fit(this.spelling[this.spelled++], alphabet);
  }

  /** The character that lies a `share` of the way into the interval at `row`. */
  private pick(cases: EdgeCases, row: number, share: number, alphabet: Alphabet): number {
    const first = cases.table[row] | 0;
    if (first >= 0) return this.fit((first + share * cases.table[row + 1]) | 0, alphabet);
    if (first === UNIFORM) return alphabet.at((share * alphabet.size) | 0);
    if (first === FEWEST) return alphabet.at((share * Math.min(alphabet.size, 3)) | 0);
    const { random } = this;
    random.remainder = share;
    if (first === RANGE_END) return random.splitFrom(alphabet.ranges)[random.split(2)];
    if (!this.isSpelling) this.spell(random.splitFrom(fragments()));
    return this.spellOn(alphabet);
  }

  private reuse(): number {
    const { bias } = this;
    // Runs such as "abc" matter less in text than order does in numbers, so most trends repeat the start instead.
    if (bias.trend === 0) return bias.earlier() | 0;
    return (bias.pace === 0 ? bias.back(1) + bias.trend : bias.back(Math.min(bias.count, bias.pace))) | 0;
  }

  private fit(code: number, alphabet: Alphabet): number {
    if (alphabet.has(code)) return code;
    this.interrupt();
    return alphabet.at(this.random.below(alphabet.size));
  }
}
