import type { Dice } from "../choice/dice.js";
import { stringMatching } from "../gen/regex/matching.js";
import { gapIn, type Mutation, pickFrom } from "./mutate.js";
import { wrap } from "./numbers.js";
import { countOf } from "./tape.js";
import { bytesOf, spellingsOf, textsOf, write } from "./words.js";

/** The constants in the code under test. They reach what no probe sees: sets, tables, patterns and library calls. */
export interface Literals {
  /** Strings, and arrays of bytes. */
  words: (string | number[])[];
  numbers: number[];
  patterns: { pattern: string; flags: string }[];
}

const SAMPLES = 12;
const SPACE = 0x20;

/** Mutations that put the literals into a case. */
export function mutationsFrom({ words, numbers, patterns }: Literals): Mutation[] {
  const spellings = words.flatMap((word) => (typeof word === "string" ? spellingsOf(word) : [word]));
  const matches: number[][][] = [];

  function anyWord(dice: Dice): number[] | undefined {
    if (patterns.length > 0 && dice.chance(0.2)) {
      const index = dice.below(patterns.length);
      matches[index] ??= matchesOf(patterns[index], dice.bits() >>> 1);
      return pickFrom(dice, matches[index]);
    }
    if (numbers.length === 0 || dice.chance(0.85)) return pickFrom(dice, spellings);
    const number = dice.pick(numbers);
    if (!Number.isInteger(number) || dice.chance(0.4)) return spellingsOf(String(number))[0];
    const bytes = bytesOf(number, Math.abs(number) < 2 ** 8 ? 1 : Math.abs(number) < 2 ** 16 ? 2 : 4);
    return dice.chance(0.5) ? bytes : bytes.reverse();
  }

  const putWord: Mutation = (tape, { dice }) => {
    const list = pickFrom(dice, textsOf(tape));
    const word = list && anyWord(dice);
    if (!list || !word) return undefined;
    if (dice.chance(0.2)) return write(tape, list, 0, countOf(list), word);
    const spaced = [...(dice.chance(0.25) ? [SPACE] : []), ...word, ...(dice.chance(0.2) ? [SPACE] : [])];
    const position = dice.chance(0.15) ? 0 : gapIn(dice, list);
    return write(tape, list, position, dice.pick([0, 0, word.length, dice.below(8), countOf(list)]), spaced);
  };

  const putNumber: Mutation = (tape, { dice }) => {
    const [at, number] = [pickFrom(dice, tape.layout.numbers), pickFrom(dice, numbers)];
    if (at === undefined || number === undefined) return undefined;
    return tape.with(at, wrap(tape.domainAt(at), number + dice.pick([0, 0, 0, 1, -1])));
  };

  return [putWord, putWord, putWord, putWord, putNumber];
}

function matchesOf({ pattern, flags }: Literals["patterns"][number], seed: number): number[][] {
  try {
    const samples = stringMatching(new RegExp(pattern, flags)).sample(4 * SAMPLES, seed);
    const shortest = [...new Set(samples)].sort((a, b) => a.length - b.length).slice(0, SAMPLES);
    return shortest.flatMap(spellingsOf);
  } catch {
    // Not every pattern has a match that can be found.
    return [];
  }
}
