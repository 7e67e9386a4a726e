import { LabelCounts } from "../case/statistics/label-counts.js";
import { mergePremises } from "../case/statistics/premises.js";
import { addSpecimens } from "../case/statistics/profile.js";
import { mergePeaks } from "../case/targets.js";
import { addHealth } from "./health.js";
import type { Counts, PropertyInfo, Tally } from "./result.js";

export function emptyTally(): Tally {
  return { successes: 0, failures: 0, discards: 0, discardSites: {}, tables: [], peaks: [] };
}

export function addCounts(a: Counts, b: Counts): Counts {
  return {
    successes: a.successes + b.successes,
    failures: a.failures + b.failures,
    discards: a.discards + b.discards,
    ...((a.ms ?? b.ms) !== undefined && { ms: (a.ms ?? 0) + (b.ms ?? 0) }),
  };
}

/** `a` holds the earlier cases. */
export function addTallies(a: Tally, b: Tally): Tally {
  const discardSites = { ...a.discardSites };
  for (const [key, entry] of Object.entries(b.discardSites)) {
    const { count = 0, retries = 0 } = discardSites[key] ?? {};
    discardSites[key] = { ...entry, count: count + entry.count, retries: retries + (entry.retries ?? 0) };
  }
  const tables = b.tables.length === 0 ? a.tables : new LabelCounts().absorb(a.tables).absorb(b.tables).tally();
  const specimens = b.specimens ? addSpecimens(a.specimens, b.specimens) : a.specimens;
  return {
    discardSites,
    tables,
    peaks: mergePeaks(a.peaks, b.peaks),
    ...addCounts(a, b),
    ...((a.health ?? b.health) && { health: addHealth(a.health, b.health) }),
    ...(specimens && { specimens }),
    ...((a.hasNestedSamples ?? b.hasNestedSamples) && { hasNestedSamples: true }),
    ...((a.warnings ?? b.warnings) && { warnings: { ...b.warnings, ...a.warnings } }),
    ...((a.premises ?? b.premises) && { premises: mergePremises(a.premises, b.premises) }),
  };
}

export function runsOf({ successes, failures }: Counts): number {
  return successes + failures;
}

/** The most that each count may reach; the case that goes past one ends the search. */
export function limitsOf({ expectation, settings }: PropertyInfo, runs = settings.runs): Counts {
  const { maxDiscardRatio, minSuccess, maxSuccess, maxFailure } = settings;
  // `some` ends at its first success as `none` does, and differs only in what that means.
  const successes = expectation === "none" || expectation === "some" ? 0 : maxSuccess;
  const expectsFailures = successes !== undefined || minSuccess !== undefined;
  // An allowance is for the first `runs` cases. Those that `checkCoverage` adds do not use it up.
  const allow = (limit: number): number => (limit > 0 && runs > settings.runs ? Number.POSITIVE_INFINITY : limit);
  return {
    successes: allow(successes ?? Number.POSITIVE_INFINITY),
    failures: allow(maxFailure ?? (expectsFailures ? Number.POSITIVE_INFINITY : 0)),
    discards: Math.floor(runs * maxDiscardRatio),
  };
}

/** A verdict on counts or shares is sound only if no case depends on those before it. */
export function needsIndependentCases(info: PropertyInfo): boolean {
  return isCounted(info) || info.settings.checkCoverage !== false;
}

/** Whether one case can refute the property. If not, saving it would prove nothing. */
export function isRefutedByOneCase(info: PropertyInfo): boolean {
  const { successes, failures } = limitsOf(info);
  return info.expectation === "none" || (info.expectation === "all" && (successes === 0 || failures === 0));
}

/** Whether the verdict depends on how many cases pass or fail, and so on how many are run. */
export function isCounted({ settings }: PropertyInfo): boolean {
  return Boolean(settings.minSuccess || settings.maxSuccess || settings.maxFailure);
}
