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
// case on any number of workers. The tally of the first cases then decides what follows.

/** What stops a random search. */
export interface Handover {
  /** How many cases stay random. After them, a case that calls `t.target` stops it. */
  after: number;
  /** A case with a few rejections, or one with so many discards that the property might give up. */
  on?: "rejections" | "discards";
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
export const TOO_MANY_DISCARDS = 200;

/** Gives nothing if all cases must be random. An exhaustive argument promises each of its values. */
export function handoverOf(info: PropertyInfo, { from: [first], to: [end] }: Range): Handover | undefined {
  if (needsIndependentCases(info) || info.isExhaustive) return undefined;
  const after = Math.floor(first + RANDOM_SHARE * (end - first));
  return { after, on: info.settings.maxDiscardRatio >= MIN_DISCARD_RATIO ? "rejections" : undefined };
}

/** Whether to stop at an accepted case, which is the last of `done` and came after so many `discards`. */
export function handsOver({ after, on }: Handover, done: number, discards: number, t: Context): boolean {
  if (done > after && t.scores !== undefined) return true;
  if (on === "discards") return discards >= TOO_MANY_DISCARDS;
  return on === "rejections" && discards + (t.source.rejections?.count ?? 0) >= MANY_REJECTIONS;
}

/** Gives nothing if more random cases would serve as well. */
export function guideOf({ settings }: PropertyInfo, { peaks, health }: Tally): Guide | undefined {
  if (peaks.length > 0) return { peaks };
  return health && settings.maxDiscardRatio >= MIN_DISCARD_RATIO && isSparse(health) ? { health } : undefined;
}

export function guidedCases(property: Property, range: Range, guide: Guide): Cases {
  return "peaks" in guide
    ? new ClimbingCases(property, range, guide.peaks)
    : new GrowingCases(property, range, guide.health);
}
