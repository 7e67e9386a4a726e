import { perRecording, type Recording } from "../choice/recording.js";
import { isSimplest } from "./nodes.js";
import { weightOf } from "./order.js";

// Each candidate makes the whole case again, so how many are worth trying depends on the case's size.

/** How many candidates in a row a pass may try in vain: as many as replay `choices`, within `min` and `max`. */
export interface AttemptBudget {
  choices: number;
  min: number;
  max: number;
}

export const ATTEMPT_BUDGETS = {
  opening: { choices: 0, min: 300, max: 300 },
  main: { choices: 2_000_000, min: 100, max: Number.POSITIVE_INFINITY },
  rescue: { choices: 200_000, min: 8, max: 1000 },
} satisfies Record<string, AttemptBudget>;

export function missesAllowed({ choices, min, max }: AttemptBudget, best: Recording): number {
  return Math.min(Math.max(choices / weightOf(best), min), max);
}

/** How many choices are not at their simplest. */
const reducibleCountOf = perRecording(({ choices }) =>
  choices.reduce((count, choice) => count + Number(!isSimplest(choice)), 0),
);

/** Whether a case has too many values to take them one by one. */
function hasTooManyValues(recording: Recording): boolean {
  const affordable = missesAllowed(ATTEMPT_BUDGETS.main, recording);
  return recording.values.length > affordable && reducibleCountOf(recording) > affordable;
}

/** Whether a case has lost a tenth of its size or of its values. */
function isMuchSmaller(from: Recording, to: Recording): boolean {
  return weightOf(to) <= 0.9 * weightOf(from) || reducibleCountOf(to) < 0.9 * reducibleCountOf(from);
}

/** Whether a case still has too many values, and is barely smaller than it was. */
export function hasBarelyShrunk(from: Recording, to: Recording): boolean {
  return hasTooManyValues(to) && !isMuchSmaller(from, to);
}

/** How many choices may be replayed while a case gets no smaller. */
const MAX_EFFORT = { manyValues: 12_000_000, other: 100_000_000 };
/** After a step the passes take the case apart afresh, which costs as much as so many candidates. */
const STEP_COST = 4;

/** Counts the work that has gone into a case since it last got much smaller. It uses no clock, so that results repeat. */
export class Effort {
  private spent = 0;

  constructor(private mark: Recording) {}

  addCandidate(best: Recording): void {
    this.spent += weightOf(best);
  }

  addStep(best: Recording): void {
    this.spent += STEP_COST * weightOf(best);
  }

  review(best: Recording): void {
    if (isMuchSmaller(this.mark, best)) [this.mark, this.spent] = [best, 0];
  }

  isInVain(best: Recording): boolean {
    return this.spent > MAX_EFFORT[hasTooManyValues(best) ? "manyValues" : "other"];
  }
}
