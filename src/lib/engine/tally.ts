import type { Frame } from "../stack.js";
import type { PropertyInfo } from "./result.js";

export interface Counts {
  successes: number;
  failures: number;
  discards: number;
}

/** What a range of cases showed. Tallies add up, so it does not matter how the cases were divided. */
export interface Tally extends Counts {
  /** A sample of the discards, by where they came from. */
  discardSites: Record<string, { reason: string; site?: Frame; count: number }>;
}

export function emptyTally(): Tally {
  return { successes: 0, failures: 0, discards: 0, discardSites: {} };
}

export function addCounts(a: Counts, b: Counts): Counts {
  return {
    successes: a.successes + b.successes,
    failures: a.failures + b.failures,
    discards: a.discards + b.discards,
  };
}

/** `a` holds the earlier cases. */
export function addTallies(a: Tally, b: Tally): Tally {
  const discardSites = { ...a.discardSites };
  for (const [key, entry] of Object.entries(b.discardSites)) {
    discardSites[key] = { ...entry, count: entry.count + (discardSites[key]?.count ?? 0) };
  }
  return { ...addCounts(a, b), discardSites };
}

export function runsOf({ successes, failures }: Counts): number {
  return successes + failures;
}

/** The most that each count may reach; the case that goes past one ends the search. */
export function limitsOf({ expectation, settings }: PropertyInfo): Counts {
  const { runs, maxDiscardRatio, minSuccess, maxSuccess, maxFailure } = settings;
  // `some` ends at its first success as `none` does, and differs only in what that means.
  const successes = expectation === "none" || expectation === "some" ? 0 : maxSuccess;
  const expectsFailures = successes !== undefined || minSuccess !== undefined;
  return {
    successes: successes ?? Number.POSITIVE_INFINITY,
    failures: maxFailure ?? (expectsFailures ? Number.POSITIVE_INFINITY : 0),
    discards: Math.floor(runs * maxDiscardRatio),
  };
}
