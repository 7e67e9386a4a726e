import type { Context } from "../case/context.js";
import type { Peak } from "../case/targets.js";
import type { Range } from "../choice/range.js";
import type { Cases } from "./cases.js";
import { ClimbingCases } from "./climb.js";
import { GrowingCases } from "./grow.js";
import { isSparse } from "./health.js";
import type { Property } from "./property.js";
import type { Health, PropertyInfo, Tally } from "./result.js";
import { needsIndependentCases } from "./tally.js";

// A random search stops at a case that suggests a guided one. That depends on the one case alone, so it is the same
// case on any number of workers. The tally of all cases up to it then decides what follows.

export interface Handover {
  /** How many cases stay random. */
  after: number;
  /** Whether to stop at a case that took many tries, as well as at one that calls `t.target`. */
  onRejections: boolean;
}

/** The best scores to climb from, or the accepted cases to build on. */
export type Guide = { peaks: readonly Peak[] } | { health: Health };

/** The share of a run that stays random, to find good places to start from. */
const RANDOM_SHARE = 0.25;
/** Mutants are often discarded too, which a smaller `maxDiscardRatio` leaves no room for. */
const MIN_DISCARD_RATIO = 50;
/** A property with few discards seldom has so many rejections in one case. */
const MANY_REJECTIONS = 3;
/** At so many discards for one case, a property might give up before its random share is done. */
const TOO_MANY_DISCARDS = 200;

export function handoverOf(info: PropertyInfo, { from: [first], to: [end] }: Range): Handover | undefined {
  if (needsIndependentCases(info)) return undefined;
  const after = Math.floor(first + RANDOM_SHARE * (end - first));
  return { after, onRejections: info.settings.maxDiscardRatio >= MIN_DISCARD_RATIO };
}

/** Whether to stop at an accepted case, which is the last of `done` and came after so many `discards`. */
export function handsOver({ after, onRejections }: Handover, done: number, discards: number, t: Context): boolean {
  if (done <= after) return onRejections && discards >= TOO_MANY_DISCARDS;
  return t.scores !== undefined || (onRejections && discards + (t.source.rejections?.count ?? 0) >= MANY_REJECTIONS);
}

/** Gives nothing if more random cases would serve as well. */
export function guideOf({ peaks, health }: Tally): Guide | undefined {
  if (peaks.length > 0) return { peaks };
  return health && isSparse(health) ? { health } : undefined;
}

export function guidedCases(property: Property, range: Range, guide: Guide): Cases {
  return "peaks" in guide
    ? new ClimbingCases(property, range, guide.peaks)
    : new GrowingCases(property, range, guide.health);
}
