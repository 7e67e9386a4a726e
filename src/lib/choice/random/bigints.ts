import type { Dice } from "../dice.js";
import { Mix, type Tactic } from "./mix.js";

/** Where machine words, doubles and the integers of databases and ciphers run out. */
const WORD_BITS = [8, 16, 31, 32, 53, 63, 64, 127, 128];

/** The magnitudes from `least` to `least + reach`, where `reach` takes `width` bits. Tactics give a magnitude. */
interface Magnitudes {
  least: bigint;
  reach: bigint;
  width: number;
}

function randomBits(dice: Dice, count: number): bigint {
  let value = 0n;
  for (let made = 0; made < count; made += 32) value = (value << 32n) + BigInt(dice.bits() >>> 0);
  return BigInt.asUintN(count, value);
}

const near = (dice: Dice, value: bigint): bigint => value + BigInt(dice.cut(3) - 1);
const uniform: Tactic<Magnitudes, bigint> = (dice, { least, reach, width }) =>
  least + (randomBits(dice, width + 32) % (reach + 1n));

const MAGNITUDES = new Mix<Tactic<Magnitudes, bigint>>(
  [20, uniform],
  [16, (dice, { least, width }) => least + randomBits(dice, 1 + dice.cut(width))],
  [10, (dice, { least }) => least + randomBits(dice, 1 + dice.cut(66))],
  [12, (dice, { least }) => least + BigInt(dice.cut(100))],
  [4, (dice, { least }) => least + BigInt(dice.cut(3))],
  [4, (dice, { least, reach }) => least + reach - BigInt(dice.cut(3) >> 1)],
  [14, (dice) => near(dice, 1n << BigInt(dice.cutFrom(WORD_BITS)))],
  [8, (dice, { width }) => near(dice, 1n << BigInt(dice.cut(width)))],
  [12, (dice, { width }) => near(dice, 10n ** BigInt(1 + dice.cut(dice.cut(4) === 0 ? Math.ceil(width * 0.3) : 21)))],
);

/** A neighbour of `value`, its opposite, its double, or one with the same low word. */
export function relativeBigint(dice: Dice, value: bigint): bigint {
  return dice.pick([value, value + 1n, value - 1n, -value, -value, 2n * value, value + 2n ** 64n]);
}

/** How far a bigint's magnitude lies above `least`: 0 to `reach`. The dice have been spun for it. */
export function randomDistance(dice: Dice, least: bigint, reach: bigint): bigint {
  const magnitudes = { least, reach, width: reach.toString(2).length };
  const distance = MAGNITUDES.take(dice)(dice, magnitudes, 0) - least;
  return distance >= 0n && distance <= reach ? distance : uniform(dice, magnitudes, 0) - least;
}
