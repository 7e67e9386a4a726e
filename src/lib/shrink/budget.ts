import type { Trace } from "../choice/trace.js";
import { isSimplest, perTrace } from "./tree.js";

// Each candidate makes the whole case again, so how many are worth trying depends on the case's size.

/** How many candidates in a row a pass may try in vain: as many as replay `choices`, within `min` and `max`. */
export interface Patience {
  choices: number;
  min: number;
  max: number;
}

export const PATIENCE = {
  opening: { choices: 0, min: 300, max: 300 },
  main: { choices: 2_000_000, min: 100, max: Number.POSITIVE_INFINITY },
  rescue: { choices: 200_000, min: 8, max: 1000 },
} satisfies Record<string, Patience>;

export function missesAllowed({ choices, min, max }: Patience, { weight }: Trace): number {
  return Math.min(Math.max(choices / weight, min), max);
}

/** How many choices are not at their simplest. */
const turnedCountOf = perTrace(({ leaves }) => leaves.reduce((count, leaf) => count + Number(!isSimplest(leaf)), 0));

/** Whether a case has too many values to take them one by one. */
export function isCrowded(trace: Trace): boolean {
  const affordable = missesAllowed(PATIENCE.main, trace);
  return trace.values.length > affordable && turnedCountOf(trace) > affordable;
}

/** Whether a case has lost a tenth of its size or of its values. */
function hasDwindled(from: Trace, to: Trace): boolean {
  return to.weight <= 0.9 * from.weight || turnedCountOf(to) < 0.9 * turnedCountOf(from);
}

/** Whether a case is still crowded, and barely smaller than it was. */
export function hasCrept(from: Trace, to: Trace): boolean {
  return isCrowded(to) && !hasDwindled(from, to);
}

/** How many choices may be replayed while a case does not dwindle. */
const MAX_EFFORT = { crowded: 12_000_000, other: 100_000_000 };
/** After a step the passes take the case apart afresh, which costs as much as so many candidates. */
const STEP_COST = 4;

/** Counts the work that has gone into a case since it last dwindled. It uses no clock, so that results repeat. */
export class Effort {
  private spent = 0;

  constructor(private mark: Trace) {}

  addCandidate({ weight }: Trace): void {
    this.spent += weight;
  }

  addStep({ weight }: Trace): void {
    this.spent += STEP_COST * weight;
  }

  review(best: Trace): void {
    if (hasDwindled(this.mark, best)) [this.mark, this.spent] = [best, 0];
  }

  isInVain(best: Trace): boolean {
    return this.spent > MAX_EFFORT[isCrowded(best) ? "crowded" : "other"];
  }
}
