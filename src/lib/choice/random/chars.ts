import type { Alphabet } from "../alphabet.js";
import { type Dice, LANES } from "../dice.js";
import type { Lengths } from "../domain.js";
import { Habit } from "./habit.js";
import { Mix, type Tactic } from "./mix.js";
import type { Run } from "./run.js";
import { BLANKS, fragments, ODDITIES, PUNCTUATION, words } from "./words.js";

/** What a tactic gives to ask for a fragment of several characters. */
const FRAGMENT = -1;
const WORD_SHARE = 0.2;
/** An alphabet of so few characters was chosen for a purpose, and is mostly drawn evenly. */
const FEW = 64;
/** Printable ASCII comes first in any alphabet. */
const PRINTABLE = 95;

function block(first: number, last: number): Tactic<Alphabet> {
  return (dice) => dice.cutBetween(first, last);
}

function listed(codes: readonly number[]): Tactic<Alphabet> {
  return (dice) => dice.cutFrom(codes);
}

const uniform: Tactic<Alphabet> = (dice, alphabet) => alphabet.at((dice.fineSpot() * alphabet.size) | 0);
const fewest: Tactic<Alphabet> = (dice, alphabet) => alphabet.at(dice.cut(Math.min(alphabet.size, 3)));
const rangeEnd: Tactic<Alphabet> = (dice, { ranges }) => dice.cutFrom(ranges)[dice.cut(2)];
const fragment: Tactic<Alphabet> = () => FRAGMENT;
const lowerCase = block(0x61, 0x7a);
const digit = block(0x30, 0x39);
const blank = listed(BLANKS);
const punctuation = listed(PUNCTUATION);

/** Words with capitals and single spaces. */
const prose: Tactic<Alphabet> = (dice) => {
  const roll = dice.cut(6);
  return roll === 0 ? 0x20 : (roll === 1 ? 0x41 : 0x61) + dice.cut(26);
};

const SMALL = new Mix<Tactic<Alphabet>>(
  [76, uniform],
  [3, lowerCase],
  [4, fewest],
  [5, digit],
  [3, punctuation],
  [3, blank],
  [3, fragment],
  [3, rangeEnd],
);
const LARGE = new Mix<Tactic<Alphabet>>(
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
export function relativeChar(dice: Dice, code: number): number {
  const char = String.fromCodePoint(code);
  const other = char === char.toLowerCase() ? char.toUpperCase() : char.toLowerCase();
  return other !== char && dice.chance(0.75) ? (other.codePointAt(0) as number) : code + 2 * dice.below(2) - 1;
}

const NOTHING: readonly number[] = [];

/** Draws the characters of a case. */
export class Chars {
  readonly habit: Habit;
  /** The word or fragment being spelled out. */
  private spelling = NOTHING;
  private spelled = 0;

  constructor(
    private readonly dice: Dice,
    private readonly run: Run,
  ) {
    this.habit = new Habit(dice, LANES.char);
  }

  /** Drops what is left of a word or fragment. */
  interrupt(): void {
    this.spelled = this.spelling.length;
  }

  /** Sometimes makes the next string a word that programs treat specially, and then gives its length. Otherwise -1. */
  planWord({ min, max }: Lengths, alphabet: Alphabet, size: number): number {
    const { dice } = this;
    this.interrupt();
    if (min === max) return -1;
    dice.spin(LANES.text);
    if (dice.spot >= WORD_SHARE) return -1;
    dice.spot /= WORD_SHARE;
    const word = dice.cutFrom(words());
    if (
      word.length < min ||
      word.length > Math.min(max, min + 3 * size) ||
      word.some((code) => alphabet.rankOf(code) < 0)
    )
      return -1;
    this.spell(word);
    return word.length;
  }

  draw(alphabet: Alphabet, size: number, position: number): number {
    const { dice, habit } = this;
    if (this.spelled === this.spelling.length) {
      const tactic = habit.echoes() ? undefined : habit.take(alphabet.size <= FEW ? SMALL : LARGE);
      const aim = tactic ? tactic(dice, alphabet, size) : this.echo();
      if (aim !== FRAGMENT) {
        const code = tactic === uniform ? aim : this.fit(aim, alphabet);
        this.considerRun(alphabet, code, tactic === uniform);
        return habit.remember(code, position);
      }
      this.spell(dice.cutFrom(fragments()));
    }
    return habit.remember(this.fit(this.spelling[this.spelled++], alphabet), position);
  }

  /** The next character of the run, which is one of ranks. */
  proceed(alphabet: Alphabet, position: number): number {
    return this.habit.remember(alphabet.at(this.run.next() | 0), position);
  }

  fill(alphabet: Alphabet, choices: Float64Array, first: number, end: number, stride: number): void {
    for (let at = first; at < end; at += stride) choices[at] = this.proceed(alphabet, at);
  }

  private considerRun(alphabet: Alphabet, last: number, isPlain: boolean): void {
    const { habit, run } = this;
    const streak = run.note(alphabet);
    const isSmall = alphabet.size <= FEW;
    if (isSmall && isPlain && run.opensCollection) run.offerPlain(alphabet, 0, alphabet.size);
    else if (streak < (isSmall ? 2 : 10)) return;
    else if (habit.isMonotonous && habit.trend === 0) run.start(alphabet, alphabet.rankOf(last), 0);
    else if (!habit.isLoyal && !habit.isMonotonous) run.start(alphabet, 0, Math.min(alphabet.size, PRINTABLE));
    else if (streak > 10) {
      // More of the same sort: digits after a digit, or its neighbours after a character that is not ASCII.
      const [first, end] = alphabet.ranges.find(([from, to]) => last >= from && last <= to) ?? [last, last];
      const from = Math.max(first, last - 32);
      run.start(alphabet, alphabet.rankOf(from), Math.min(end, last + 32) - from + 1);
    }
  }

  private spell(codes: readonly number[]): void {
    this.spelling = codes;
    this.spelled = 0;
  }

  private echo(): number {
    const { habit } = this;
    // Runs such as "abc" matter less in text than order does in numbers, so most trends repeat the start instead.
    if (habit.trend === 0) return habit.earlier();
    return habit.pace === 0 ? Math.max(0, habit.back(1) + habit.trend) : habit.back(Math.min(habit.count, habit.pace));
  }

  private fit(code: number, alphabet: Alphabet): number {
    if (alphabet.rankOf(code) >= 0) return code;
    this.interrupt();
    return alphabet.at(this.dice.below(alphabet.size));
  }
}
