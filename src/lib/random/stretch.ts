import type { Random } from "../choice/random.js";

/** So many of a list's first elements each get a strategy of their own. */
const FIRST = 3;
const LONGEST = 32;

/**
 * Where the stretch ends that begins at `at`, in a list from `start` up to `end`. The elements of a stretch keep to the
 * strategy of the one before it. Real data comes in such stretches, and they are quicker to make. Any strategy may be
 * stretched, so each value is as likely at the end of a long list as at its start.
 */
export function stretchEnd(random: Random, start: number, at: number, end: number): number {
  const made = at - start;
  return made < FIRST ? at : Math.min(end, at + random.index(Math.min(2 * made, LONGEST)));
}

/** Shorter lists are common enough for chance to put each extreme value at their ends. */
const LONG = 16;

/** The place in a long list of numbers that is to hold an extreme value: at times its last or first, and otherwise -1. */
export function endToAimAt(random: Random, start: number, end: number): number {
  if (end - start < LONG || !random.chance(0.4)) return -1;
  return random.chance(0.6) ? end - 1 : start;
}
