import type { Range } from "../choice/range.js";
import type { Discard } from "../choice/source.js";
import { now } from "../clock.js";
import { ClimbingCases } from "../guided/climb.js";
import { type Peak, raisePeaks } from "../guided/targets.js";
import { formatSite, siteOf } from "../stack.js";
import { Census } from "../statistics/census.js";
import { Sampler } from "../statistics/sampler.js";
import { type Task, wait } from "../task.js";
import { UsageError } from "../usage.js";
import { type Cases, EnumeratedCases, ExampleCases, RandomCases } from "./cases.js";
import type { CaseOptions, Context } from "./context.js";
import { isFatal } from "./fault.js";
import type { CaseReport, PropertyInfo } from "./result.js";
import type { Subject } from "./subject.js";
import { addCounts, type Counts, emptyTally, limitsOf, runsOf, type Tally } from "./tally.js";
import { Transcript } from "./transcript.js";

/** Runs a range of cases until one of them goes past a limit. */
export interface SearchJob {
  kind: "search";
  /** "small proof" enumerates a domain that may prove no larger than `runs`; "proof" goes up to `maxDomain`. */
  strategy: "examples" | "random" | "climb" | "small proof" | "proof";
  range: Range;
  /** The counts of the cases before the range, as far as they are known. */
  before: Counts;
  /** How many cases the run has grown to, if `checkCoverage` needs more than the `runs` setting. */
  runs?: number;
  /** Asks for the cases below these ranks to be measured and printed, for a profile. */
  cutoffs?: [measured: number, printed: number];
  /** From this random case on, the first that calls `t.target` ends the search, for a climb to take over. */
  climbAfter?: number;
  /** Where a climb starts. */
  peaks?: readonly Peak[];
  /** Asks for a pause after this many milliseconds, with the rest of the range in two parts if `divide` is set. */
  slice?: { ms: number; divide: boolean };
}

export type Stop =
  /** The last case took this count past its limit. */
  | { by: keyof Counts; report: CaseReport; sampled?: boolean }
  /** `sampled`: the one case that ran was finished at random, and can stand as the first of a random run. */
  | { by: "domain"; reason: string; sampled: boolean };

export interface SearchResult {
  tally: Tally;
  stop?: Stop | { by: "target" };
  /** What is left after a pause. */
  rest: Range[];
  /** Of an enumeration: the most sequences that the range was seen to reach. */
  horizon: number;
}

function searchLimits(info: PropertyInfo, { strategy, runs }: SearchJob): Counts & { domain: number } {
  const limits = limitsOf(info, runs);
  const domain = strategy === "proof" ? info.settings.maxDomain : info.settings.runs;
  const isSampled = strategy === "random" || strategy === "climb";
  return { ...limits, domain, discards: isSampled ? limits.discards : Number.POSITIVE_INFINITY };
}

/** Whether a search that had known the true counts before its range would have stopped sooner than this one did. */
export function overran(info: PropertyInfo, job: SearchJob, result: SearchResult, before: Counts): boolean {
  const limits = searchLimits(info, job);
  const { stop } = result;
  if (stop?.by === "domain") return false;
  const total = addCounts(before, result.tally);
  if (stop && stop.by !== "target") total[stop.by]--;
  const isPast = (name: keyof Counts): boolean => total[name] > limits[name];
  const isTooLarge = result.horizon > 0 && runsOf(before) + before.discards + result.horizon > limits.domain;
  return isTooLarge || isPast("successes") || isPast("failures") || isPast("discards");
}

function casesOf(subject: Subject, { strategy, range, before, peaks = [] }: SearchJob, domain: number): Cases {
  if (strategy === "random") return new RandomCases(subject, range);
  if (strategy === "climb") return new ClimbingCases(subject, range, peaks);
  if (strategy === "examples") return new ExampleCases(subject, range);
  return new EnumeratedCases(subject, range, domain, runsOf(before) + before.discards, strategy === "small proof");
}

export const COUNTS = { passed: "successes", failed: "failures", discarded: "discards" } as const;

export function* search(subject: Subject, job: SearchJob): Task<SearchResult> {
  const { watcher, settings } = subject;
  const limits = searchLimits(subject.info, job);
  const cases = casesOf(subject, job, limits.domain);
  const enumeration = cases instanceof EnumeratedCases ? cases : undefined;
  const tally = emptyTally();
  let census: Census | undefined;
  const sampler = job.cutoffs && new Sampler(subject, job.cutoffs);
  const result = (stop?: SearchResult["stop"], rest: Range[] = []): SearchResult => {
    if (census) tally.tables = census.tally();
    if (sampler) tally.specimens = sampler.finish();
    return { tally, stop, rest, horizon: enumeration?.horizon ?? 0 };
  };
  const options: CaseOptions = { onInput: watcher?.onInput, onDraw: sampler?.onDraw };
  const maySucceed = limits.successes - job.before.successes;
  const mayDiscard = limits.discards - job.before.discards;
  const hasListeners = Boolean(settings.onCase || settings.onFailure || watcher?.onReport);
  // An exhaustive argument promises each of its values, which a climb would not give.
  const climbAfter = subject.isExhaustive ? undefined : job.climbAfter;
  subject.time = now();
  const pauseAt = subject.time + (job.slice?.ms ?? Number.POSITIVE_INFINITY);

  for (let going = !enumeration?.source.obstacle; going; ) {
    options.example = cases.example;
    options.traceDiscards = cases.tracesDiscards || tally.discards >= mayDiscard;
    if (watcher?.onReport) options.transcript = new Transcript();
    const t = subject.prepare(cases.source, options);
    sampler?.begin(t);
    const pending = subject.execute(t);
    if (pending) yield pending;

    if (t.interruption && t.interruption instanceof UsageError) throw t.interruption;
    if (t.interruption && enumeration?.source.obstacle) break;
    // Leaving the loop for any other reason would pass the cases that never ran.
    if (t.interruption) throw new UsageError("A case was interrupted by another property's case. Is a `t` shared?");
    if (hasListeners) yield* announce(subject, t);
    sampler?.end(t);
    const { status } = t;
    if (t.observations && status !== "discarded") {
      census ??= new Census();
      census.addCase(t.observations);
    }
    if (t.scores && status !== "discarded") noteScores(tally.peaks, subject, t);
    if (status === "passed" && tally.successes < maySucceed) tally.successes++;
    else {
      const by = COUNTS[status];
      const isPast = ++tally[by] + job.before[by] > limits[by] || (by === "failures" && isFatal(t.faults?.[0]));
      if (t.discarded && by === "discards" && options.traceDiscards) noteDiscard(tally, t.discarded);
      if (isPast) return result({ by, report: subject.report(t), sampled: enumeration?.source.sampled });
    }
    if (
      t.scores &&
      status !== "discarded" &&
      climbAfter !== undefined &&
      job.range.from[0] + runsOf(tally) > climbAfter
    ) {
      return result({ by: "target" });
    }
    going = cases.advance(status === "discarded", t);
    if (going && subject.time > pauseAt && cases.canPause) return result(undefined, cases.rest(!!job.slice?.divide));
  }
  const { obstacle, sampled = false } = enumeration?.source ?? {};
  return result(obstacle && { by: "domain", reason: obstacle.reason, sampled: sampled && runsOf(tally) === 1 });
}

export function noteScores(peaks: Peak[], subject: Subject, t: Context): void {
  raisePeaks(peaks, t.scores ?? new Map(), () => ({ inputs: subject.report(t).inputs, choices: t.source.choices() }));
}

export function* announce(subject: Subject, t: Context): Task<void> {
  subject.watcher?.onReport?.(subject.report(t));
  if (t.args) yield* wait(subject.notify("onCase", t));
  if (t.faults) yield* wait(subject.notify("onFailure", t));
  subject.time = now();
}

function noteDiscard({ discardSites }: Tally, { reason, origin }: Discard): void {
  const site = origin && siteOf(origin);
  const key = `${reason} ${site ? formatSite(site) : ""}`;
  discardSites[key] ??= { reason, site, count: 0 };
  discardSites[key].count++;
}
