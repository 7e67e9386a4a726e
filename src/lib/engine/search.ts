import { now } from "../base/clock.js";
import { formatSite, siteOf } from "../base/stack.js";
import { type Task, wait } from "../base/task.js";
import { UsageError } from "../base/usage.js";
import type { CaseOptions, Context } from "../case/context.js";
import { isFatal } from "../case/fault.js";
import { LabelCounts } from "../case/statistics/label-counts.js";
import { mergePremises } from "../case/statistics/premises.js";
import { type Peak, raisePeaks } from "../case/targets.js";
import { Transcript } from "../case/transcript.js";
import type { Discard } from "../choice/discard.js";
import type { Range } from "../choice/range.js";
import { type Cases, EnumeratedCases, ExampleCases, RandomCases } from "./cases.js";
import { type Guide, guidedCases, type Handover, handsOver } from "./handover.js";
import { emptyHealth, noteRejections, noteTimes } from "./health.js";
import { Profiler } from "./profiler.js";
import type { Property } from "./property.js";
import type { CaseReport, Counts, Health, PropertyInfo, Tally } from "./result.js";
import { DEFAULTS } from "./settings.js";
import { addCounts, addTallies, emptyTally, limitsOf, runsOf } from "./tally.js";
import { entriesOf } from "./warnings.js";

/** Runs a range of cases until one of them goes past a limit. */
export interface SearchJob {
  kind: "search";
  /** "small proof" enumerates a domain that may prove no larger than `runs`; "proof" goes up to `maxDomain`. */
  strategy: "examples" | "random" | "guided" | "small proof" | "proof";
  range: Range;
  /** The counts of the cases before the range, as far as they are known. */
  before: Counts;
  /** How many cases the run has grown to, if `checkCoverage` needs more than the `runs` setting. */
  runs?: number;
  /** Asks for the cases below these ranks to be measured and printed, for a profile. */
  cutoffs?: [measured: number, printed: number];
  /** When a random search stops, so that a guided one can take over. */
  handover?: Handover;
  /** What a guided search starts from. */
  guide?: Guide;
  /** Asks for a pause after this many milliseconds, with the rest of the range in two parts if `divide` is set. */
  slice?: { ms: number; divide: boolean };
}

type Counted = (typeof COUNTS)[keyof typeof COUNTS];

export type Stop =
  /** The last case took this count past its limit. */
  | { by: Counted; report: CaseReport; sampled?: boolean }
  /** `maxTime` is up. */
  | { by: "time" }
  /** `sampled`: the one case that ran was finished at random, and can stand as the first of a random run. */
  | { by: "domain"; reason: string; sampled: boolean };

export interface SearchResult {
  tally: Tally;
  stop?: Stop | { by: "handover" };
  /** What is left after a pause. */
  rest: Range[];
  /** Of an enumeration: the most sequences that the range was seen to reach. */
  horizon: number;
}

function searchLimits(info: PropertyInfo, { strategy, runs }: SearchJob): Counts & { domain: number } {
  const { successes, failures, discards } = limitsOf(info, runs);
  const domain = strategy === "proof" ? info.settings.maxDomain : info.settings.runs;
  const isSampled = strategy === "random" || strategy === "guided";
  return { successes, failures, domain, discards: isSampled ? discards : Number.POSITIVE_INFINITY };
}

/** Whether a search that had known the true counts before its range would have stopped sooner than this one did. */
export function overran(info: PropertyInfo, job: SearchJob, result: SearchResult, before: Counts): boolean {
  const limits = searchLimits(info, job);
  const { stop } = result;
  if (stop?.by === "domain") return false;
  const total = addCounts(before, result.tally);
  if (stop && "report" in stop) total[stop.by]--;
  const isPast = (name: Counted): boolean => total[name] > limits[name];
  const isTooLarge = result.horizon > 0 && runsOf(before) + before.discards + result.horizon > limits.domain;
  return isTooLarge || isPast("successes") || isPast("failures") || isPast("discards");
}

export function casesOf(property: Property, job: SearchJob): Cases {
  const { strategy, range, before, guide } = job;
  const { domain } = searchLimits(property.info, job);
  if (strategy === "random") return new RandomCases(property, range);
  if (guide) return guidedCases(property, range, guide);
  if (strategy === "examples") return new ExampleCases(property, range);
  return new EnumeratedCases(property, range, domain, runsOf(before) + before.discards, strategy === "small proof");
}

export const COUNTS = { passed: "successes", failed: "failures", discarded: "discards" } as const;

/** Runs the cases one at a time. With `untilAsync`, it pauses once a case has had to be awaited. */
export function search(property: Property, job: SearchJob, untilAsync = false): Task<SearchResult> {
  return new Search(property, job).run(untilAsync);
}

/** No case is likely to come if filters alone discard this many times `maxDiscardRatio` before the first. */
const FILTER_GIVE_UP_FACTOR = 10;

class Search {
  private readonly limits: Counts & { domain: number };
  private readonly cases: Cases;
  private readonly enumeration: EnumeratedCases | undefined;
  private readonly profiler: Profiler | undefined;
  private readonly tally = emptyTally();
  private readonly health: Health | undefined;
  private labels: LabelCounts | undefined = undefined;
  private readonly startedAt = now();
  private filtered = 0;

  constructor(
    private readonly property: Property,
    private readonly job: SearchJob,
  ) {
    this.limits = searchLimits(property.info, job);
    this.cases = casesOf(property, job);
    this.enumeration = this.cases instanceof EnumeratedCases ? this.cases : undefined;
    this.health = job.strategy === "random" ? emptyHealth() : undefined;
    this.profiler = job.cutoffs && new Profiler(property, job.cutoffs);
  }

  /** All that a plain passing case does not need is kept out of this loop. */
  *run(untilAsync: boolean): Task<SearchResult> {
    const { property, job, limits, cases, profiler, tally, health } = this;
    const { listener, settings } = property;
    const options: CaseOptions = { onInput: listener?.onInput, onDraw: profiler?.onDraw, beforeDraw: cases.beforeDraw };
    const maySucceed = limits.successes - job.before.successes;
    const mayDiscard = limits.discards - job.before.discards;
    const isReported = Boolean(settings.onCase ?? settings.onFailure ?? listener?.onReport);
    property.time = now();
    let pauseAt = property.time + (job.slice?.ms ?? Number.POSITIVE_INFINITY);
    const deadline = deadlineOf(property, job);
    if (this.enumeration?.obstacle) return this.exhausted();

    for (let isRetry = false; ; ) {
      options.example = cases.example;
      options.traceDiscards = tally.discards >= mayDiscard || cases.tracesDiscards;
      if (listener?.onReport !== undefined) options.transcript = new Transcript();
      // The cases that are traced are few, and spread over the run.
      const began = options.traceDiscards ? now() : 0;
      const t = property.prepare(cases.source, options);
      const prepared = options.traceDiscards ? now() : 0;
      profiler?.begin(t);
      const pending = property.execute(t);
      if (pending !== undefined) {
        yield pending;
        if (untilAsync) pauseAt = Number.NEGATIVE_INFINITY;
      }

      if (t.interruption !== undefined) return this.interrupted(t);
      if (options.traceDiscards && health && t.args) noteTimes(health, t, began, prepared);
      if (isReported) yield* announce(property, t);
      profiler?.end(t);
      const isPlain = !isRetry && t.source.rejections === undefined && t.isUneventful;
      if (isPlain && tally.successes < maySucceed) tally.successes++;
      else {
        const stop = this.count(t);
        if (stop) return this.result(stop);
        isRetry = t.status === "discarded";
      }
      if (!cases.advance(isRetry, t)) return this.exhausted();
      if (deadline !== undefined && now() > deadline) return this.result({ by: "time" });
      if (property.time > pauseAt && cases.canPause) return this.result(undefined, cases.rest(!!job.slice?.divide));
    }
  }

  /** Adds a case to the tally, and says if it ends the search. */
  private count(t: Context): SearchResult["stop"] {
    const { property, job, tally, cases, health } = this;
    const { status } = t;
    const by = COUNTS[status];
    if (cases.mayRetry && status === "discarded" && !t.args) return undefined;
    const { attempt = 0 } = cases;
    const { rejections } = t.source;
    if (health && (status === "discarded" || attempt > 0 || rejections)) noteRejections(health, t);
    if (t.observations && status !== "discarded") {
      this.labels ??= new LabelCounts();
      this.labels.addCase(t.observations);
    }
    noteWarnings(tally, property, t);
    if (t.nested?.isSampled) tally.hasNestedSamples = true;
    const scores = status === "discarded" ? undefined : t.scores;
    if (scores) noteScores(tally.peaks, property, t);
    if (t.discarded && by === "discards" && t.options.traceDiscards) siteIn(tally, t.discarded).count++;
    if (rejections && rejections.count > 1 && t.options.traceDiscards) {
      const site = siteIn(tally, rejections.latest);
      site.retries = (site.retries ?? 0) + rejections.count;
    }
    if (++tally[by] + job.before[by] > this.limits[by] || t.faults?.some(isFatal) || this.isFilteredOut(t)) {
      return { by, report: property.report(t), sampled: this.enumeration?.isSampled };
    }
    if (!job.handover || status === "discarded") return undefined;
    return handsOver(job.handover, job.range.from[0] + runsOf(tally), attempt, t) ? { by: "handover" } : undefined;
  }

  /** Each of a filter's discards stands for many tries, so the full allowance could take minutes. */
  private isFilteredOut({ status, discarded }: Context): boolean {
    const { job, tally, property } = this;
    if (job.strategy !== "random" || status !== "discarded" || discarded?.by !== "filter") return false;
    const limit = FILTER_GIVE_UP_FACTOR * Math.max(property.settings.maxDiscardRatio, DEFAULTS.maxDiscardRatio);
    return runsOf(job.before) + runsOf(tally) === 0 && !property.info.isExhaustive && ++this.filtered > limit;
  }

  private interrupted(t: Context): SearchResult {
    this.property.throwIfMisused(t);
    if (this.enumeration?.obstacle) return this.exhausted();
    // Ending for any other reason would pass the cases that never ran.
    throw new UsageError("A case was interrupted by another property's case. Is a `t` shared?");
  }

  /** There are no more cases: the range is done, or cannot be enumerated. */
  private exhausted(): SearchResult {
    const { obstacle, isSampled = false } = this.enumeration ?? {};
    const isFirstSample = isSampled && runsOf(this.tally) === 1;
    return this.result(obstacle && { by: "domain", reason: obstacle.reason, sampled: isFirstSample });
  }

  private result(stop: SearchResult["stop"], rest: Range[] = []): SearchResult {
    const { tally, labels, profiler, health } = this;
    if (health) tally.health = { ...health, cases: runsOf(tally), discards: tally.discards };
    if (labels) tally.tables = labels.tally();
    if (this.property.settings.maxTime) tally.ms = now() - this.startedAt;
    if (profiler) tally.specimens = profiler.finish();
    return { tally, stop, rest, horizon: this.enumeration?.horizon ?? 0 };
  }
}

/** When `maxTime` is up for a job that begins now. Examples always run. */
export function deadlineOf({ settings: { maxTime } }: Property, { strategy, before }: SearchJob): number | undefined {
  return maxTime === undefined || strategy === "examples" ? undefined : now() + maxTime - (before.ms ?? 0);
}

/** Keeps the warnings and the premises of a case. */
export function noteWarnings(tally: Tally, property: Property, t: Context): void {
  if (t.premises && t.status !== "discarded") tally.premises = mergePremises(tally.premises, t.premises);
  if (entriesOf(t.warnings).some(([kind]) => !tally.warnings?.[kind])) {
    tally.warnings = { ...property.report(t).warnings, ...tally.warnings };
  }
}

export function noteScores(peaks: Peak[], property: Property, t: Context): void {
  raisePeaks(peaks, t.scores ?? new Map(), () => ({ inputs: property.report(t).inputs, choices: t.source.choices() }));
}

export function* announce(property: Property, t: Context): Task<void> {
  property.listener?.onReport?.(property.report(t));
  if (t.args) yield* wait(property.notify("onCase", t));
  if (t.faults) yield* wait(property.notify("onFailure", t));
  property.time = now();
}

function siteIn({ discardSites }: Tally, { reason, origin }: Discard): Tally["discardSites"][string] {
  const site = origin && siteOf(origin);
  const key = `${reason} ${site ? formatSite(site) : ""}`;
  discardSites[key] ??= { reason, site, count: 0 };
  return discardSites[key];
}

/** The result of two searches, of which the second went on where the first paused. */
export function joinResults(earlier: SearchResult, later: SearchResult): SearchResult {
  const { successes, failures, discards } = earlier.tally;
  return {
    ...later,
    tally: addTallies(earlier.tally, later.tally),
    horizon: later.horizon && Math.max(earlier.horizon, successes + failures + discards + later.horizon),
  };
}
