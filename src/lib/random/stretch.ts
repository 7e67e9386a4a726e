import type { Random } from "../choice/random.js";

/** So many of a list's first elements each get a strategy of their own. */
const FIRST = 3;
const LONGEST = 32;

/**
 * How many more elements of a list keep to the strategy of the last, when `made` of `count` have been made. Real data
 * comes in such stretches, and they are quicker to make. Any strategy may be stretched, so each value is as likely
 * at the end of a long list as at its start.
 */
export function stretchLength(random: Random, made: number, count: number): number {
  return made < FIRST
    ? 0
    : Math.min(count - made, Math.imul(random.quickBits() >>> 16, Math.min(2 * made, LONGEST)) >>> 16);
}

/** Shorter lists are common enough for chance to put each extreme value at their ends. */
const LONG = 16;

/** The place in a long list of numbers that is to hold an extreme value: at times its last or first, and otherwise -1. */
export function endToAimAt(random: Random, count: number): number {
  if (count < LONG || !random.chance(0.4)) return -1;
  return random.chance(0.6) ? count - 1 : 0;
}
