import type { Random } from "../choice/random.js";
import { type Strategy, Weighted } from "./weighted.js";

/** Where machine words, doubles and the integers of databases and ciphers run out. */
const WORD_BITS = [8, 16, 31, 32, 53, 63, 64, 127, 128];

/** The magnitudes from `least` to `least + reach`, where `reach` takes `width` bits. Strategies give a magnitude. */
interface Magnitudes {
  least: bigint;
  reach: bigint;
  width: number;
}

function randomBits(random: Random, count: number): bigint {
  let value = 0n;
  for (let made = 0; made < count; made += 32) value = (value << 32n) + BigInt(random.bits() >>> 0);
  return BigInt.asUintN(count, value);
}

const near = (random: Random, value: bigint): bigint => value + BigInt(random.split(3) - 1);
const uniform: Strategy<Magnitudes, bigint> = (random, { least, reach, width }) =>
  least + (randomBits(random, width + 32) % (reach + 1n));

const MAGNITUDES = new Weighted<Strategy<Magnitudes, bigint>>(
  [20, uniform],
  [16, (random, { least, width }) => least + randomBits(random, 1 + random.split(width))],
  [10, (random, { least }) => least + randomBits(random, 1 + random.split(66))],
  [12, (random, { least }) => least + BigInt(random.split(100))],
  [4, (random, { least }) => least + BigInt(random.split(3))],
  [4, (random, { least, reach }) => least + reach - BigInt(random.split(3) >> 1)],
  [14, (random) => near(random, 1n << BigInt(random.splitFrom(WORD_BITS)))],
  [8, (random, { width }) => near(random, 1n << BigInt(random.split(width)))],
  [
    12,
    (random, { width }) =>
      near(random, 10n ** BigInt(1 + random.split(random.split(4) === 0 ? Math.ceil(width * 0.3) : 21))),
  ],
);

/** A neighbour of `value`, its opposite, its double, or one with the same low word. */
export function relativeBigint(random: Random, value: bigint): bigint {
  return random.pick([value, value + 1n, value - 1n, -value, -value, 2n * value, value + 2n ** 64n]);
}

/** How far a bigint's magnitude lies above `least`: 0 to `reach`. `random` has been rolled for it. */
export function randomDistance(random: Random, least: bigint, reach: bigint): bigint {
  const magnitudes = { least, reach, width: reach.toString(2).length };
  const distance = MAGNITUDES.take(random)(random, magnitudes, 0) - least;
  return distance >= 0n && distance <= reach ? distance : uniform(random, magnitudes, 0) - least;
}
