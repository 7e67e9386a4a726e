import type { Random } from "../choice/random.js";

// Fake timers replace the global.
const RealDate = Date;
const [MINUTE, DAY] = [60_000, 86_400_000];
/** Clocks that change twice within so long a time are missed. */
const STEP = 28 * DAY;

/** A moment at which the clocks of the process's zone change. Offsets are local time less UTC, in milliseconds. */
export interface ClockChange {
  readonly time: number;
  readonly offsetBefore: number;
  readonly offsetAfter: number;
}

/** Kept for one run, since a program can change its zone. */
const known = new WeakMap<Random, Map<number, ClockChange[]>>();

const offsetAt = (time: number): number => Math.round(-new RealDate(time).getTimezoneOffset() * MINUTE);

/** The changes in the year that begins at `start`, for the run that `random` serves. */
export function clockChanges(random: Random, start: number): readonly ClockChange[] {
  const years = known.get(random) ?? new Map<number, ClockChange[]>();
  const changes = years.get(start) ?? search(start, start + 366 * DAY);
  known.set(random, years.set(start, changes));
  return changes;
}

function search(start: number, end: number): ClockChange[] {
  const changes: ClockChange[] = [];
  for (let from = start; from < end; from += STEP) {
    let [early, late] = [from, Math.min(from + STEP, end)];
    const [offsetBefore, offsetAfter] = [offsetAt(early), offsetAt(late)];
    // An offset is NaN beyond the last valid date.
    if (!(Math.abs(offsetAfter - offsetBefore) > 0)) continue;
    while (late - early > MINUTE) {
      const middle = early + Math.floor((late - early) / MINUTE / 2) * MINUTE;
      if (offsetAt(middle) === offsetBefore) early = middle;
      else late = middle;
    }
    changes.push({ time: late, offsetBefore, offsetAfter });
  }
  return changes;
}
