import type { Alphabet } from "../choice/alphabet.js";
import type { Lengths } from "../choice/domain.js";
import { DIMENSIONS, type Random } from "../choice/random.js";
import { CaseBias, REUSE } from "./case-bias.js";
import { EdgeCases, type Interval } from "./edge-cases.js";
import { stretchLength } from "./stretch.js";
import { BLANKS, fragments, ODDITIES, PUNCTUATION, words } from "./words.js";

const WORD_SHARE = 0.2;
/** An alphabet of so few characters was chosen for a purpose, and is mostly drawn evenly. */
const FEW = 64;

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
  [13, block(0x20, 0x7e)],
  [10, prose],
  [8, lowerCase],
  [4, fewest],
  [7, digit],
  [13, punctuation],
  [8, blank],
  [13, fragment],
  [1, rangeEnd],
  [8, listed(ODDITIES)],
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
const NOTHING: readonly number[] = [];

/** Draws the characters of a case. */
export class Chars {
  readonly bias: CaseBias;
  /** The word or fragment being spelled out. */
  private spelling = NOTHING;
  private spelled = 0;

  constructor(private readonly random: Random) {
    this.bias = new CaseBias(random, DIMENSIONS.char);
  }

  /** Drops what is left of a word or fragment. */
  interrupt(): void {
    this.spelled = this.spelling.length;
  }

  /** Sometimes makes the next string a word that programs treat specially, and then gives its length. Otherwise -1. */
  planWord({ min, max }: Lengths, alphabet: Alphabet, size: number): number {
    const { random } = this;
    this.interrupt();
    if (min === max) return -1;
    random.roll(DIMENSIONS.text);
    if (random.remainder >= WORD_SHARE) return -1;
    random.remainder /= WORD_SHARE;
    const word = random.splitFrom(words());
    if (word.length < min || word.length > Math.min(max, min + 3 * size)) return -1;
    for (let i = 0; i < word.length; i++) if (!alphabet.has(word[i])) return -1;
    this.spell(word);
    return word.length;
  }

  draw(alphabet: Alphabet, position: number): number {
    return this.drawAt(this.isSpelling ? SPELLED : this.bias.choose(casesOf(alphabet).strategies), alphabet, position);
  }

  drawList(alphabet: Alphabet, count: number, position: number): number[] {
    const { random, bias } = this;
    const cases = casesOf(alphabet);
    const codes = new Array<number>(count);
    for (let i = 0; i < count; ) {
      const point = this.isSpelling ? SPELLED : bias.choose(cases.strategies);
      codes[i++] = this.drawAt(point, alphabet, position);
      const end = point === SPELLED ? i : i + stretchLength(random, i, count);
      if (i === end) continue;
      const row = point === REUSE ? -1 : cases.rowAt(point);
      if (row < 0) while (i < end) codes[i++] = this.drawAt(REUSE, alphabet, position);
      else if (cases.table[row] === UNIFORM && alphabet.size <= FEW) {
        const { simplest } = alphabet;
        while (i < end) codes[i++] = simplest[Math.imul(random.quickBits() >>> 12, simplest.length) >>> 20];
      } else while (i < end) codes[i++] = this.pick(cases, row, (random.quickBits() >>> 0) * 2 ** -32, alphabet);
      if (row >= 0) bias.remember(codes[i - 1], position);
    }
    return codes;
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

  private spell(codes: readonly number[]): void {
    this.spelling = codes;
    this.spelled = 0;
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
