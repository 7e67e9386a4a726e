import type { Warnings } from "../base/current.js";
import type { Task } from "../base/task.js";
import { UsageError } from "../base/usage.js";
import { isFatal } from "../case/fault.js";
import { describeShortfall, requirementsOf, weigh } from "../case/statistics/coverage.js";
import { EVERYTHING, type Range } from "../choice/range.js";
import { count, quote } from "../value/text.js";
import { tooLarge } from "./cases.js";
import { type FoundFailure, markIrrelevant, shrinkAndExplain } from "./explain.js";
import { guideOf, type Handover, handoverOf, TOO_MANY_DISCARDS } from "./handover.js";
import { type JobRunner, notingMishaps, resultOf, type Searched } from "./jobs.js";
import { OtherFailures, type Remaining } from "./other-failures.js";
import { addFailure, type Findings, isExpected, noFindings, outcomeOf, unmetExpectation } from "./outcome.js";
import { checkToken, type KnownCase, staleWarning } from "./replay.js";
import type { Failure, PropertyInfo, ShardOutcome } from "./result.js";
import { COUNTS, type SearchJob } from "./search.js";
import { type Shard, shareOf } from "./share.js";
import { addTallies, emptyTally, isCounted, limitsOf, needsIndependentCases, runsOf } from "./tally.js";
import { entriesOf } from "./warnings.js";

/** Which cases of a property to run. */
export interface RunPlan {
  known: readonly KnownCase[];
  /** Whether to go on to new cases after the known ones. */
  explore: boolean;
  /** Whether to prove the property if it can be proved. */
  prove: boolean;
  /** Whether fuzzing takes the place of the random cases. */
  fuzz?: boolean;
  /** Whether to stop at the first failure, whatever `maxBugs` says. */
  bail?: boolean;
  /** Whether to spend no call of the body on explaining a failure that has been shrunk. */
  isBrief?: boolean;
  /** `isOwn`: the property falls to this shard if it is not divided. */
  shard?: Shard & { isOwn: boolean };
}

/** A property that is being run. */
interface Run extends Findings {
  readonly plan: RunPlan;
  readonly jobs: JobRunner;
  /** The random cases that are still to run. */
  random: Range;
  /** The ranges to enumerate, if this shard has only some. */
  proof?: Range[];
  /** The saved failures after the one that failed. */
  unreplayed: readonly KnownCase[];
}

const SEARCH_PHASES = [divide, saved, examples, enumerate, sample, guided, coverage];

/** Runs a property, from its saved failures to its verdict. The command and `check` differ only in `jobs`. */
export function* runPhases(info: PropertyInfo, plan: RunPlan, runner: JobRunner): Task<ShardOutcome> {
  checkRunnable(info, plan);
  const findings = noFindings(info);
  const jobs = notingMishaps(runner, findings.mishaps);
  const run: Run = { plan, jobs, random: { from: [0], to: [info.settings.runs] }, unreplayed: [], ...findings };
  for (const phase of SEARCH_PHASES) if (!run.ending) yield* phase(run);
  const [first] = run.failures;
  if (!first) return outcomeOf(run);

  const tell = (found: FoundFailure): void => {
    if (!isExpected(info, found)) runner.found?.(outcomeOf(run), found.report);
  };
  addWarnings(run, first.report);
  tell(first);
  yield* shrinkAndExplain(info, jobs, first);
  addWarnings(run, first.report);
  // Where failures are expected, counted or asked for by a token, the one case is all that is wanted.
  const isBug = info.expectation === "all" && !isCounted(info) && first.failure.foundBy !== "token";
  function* explain(found: FoundFailure): Task<void> {
    tell(found);
    if (!isBug || plan.isBrief) return;
    yield* markIrrelevant(info, jobs, found);
    tell(found);
  }
  yield* explain(first);
  if (isBug && first.isRepeatable && !plan.bail && first.report.status === "failed")
    yield* new OtherFailures(run, jobs, explain).find(remaining(run, first));
  return outcomeOf(run);
}

/** An enumeration begins anew, since nothing tells where it stood. */
function remaining(run: Run, { first, failure: { foundBy } }: FoundFailure): Remaining {
  const { info, plan, unreplayed: saved, random } = run;
  if (!plan.explore) return { saved };
  const nextExample = foundBy === "saved" ? 0 : (first.case.example ?? info.examples) + 1;
  const strategy = foundBy === "random" || foundBy === "fuzzing" ? undefined : proofStrategy({ ...run });
  return {
    saved,
    examples: nextExample < info.examples ? { from: [nextExample], to: [info.examples] } : undefined,
    proof: strategy && { strategy, ranges: run.proof ?? [EVERYTHING] },
    random: random.from[0] < random.to[0] ? random : undefined,
  };
}

function checkRunnable(info: PropertyInfo, { explore }: RunPlan): void {
  if (info.expectation !== "all" && isCounted(info)) {
    throw new UsageError(`minSuccess, maxSuccess and maxFailure cannot be combined with .${info.expectation}.`);
  }
  const oversize = tooLarge(info.sizes, info.settings.maxDomain);
  if (info.mustProve && oversize && explore) throw cannotProve(info, oversize);
}

/** Under `--shard`, narrows the run to this machine's cases. */
function* divide(run: Run): Task<void> {
  const { shard, explore, prove } = run.plan;
  const share = shard && explore ? yield* shareOf(run.info, prove, shard, run.jobs) : undefined;
  if (share) Object.assign(run, share, { part: {} });
  else if (shard?.isOwn === false) run.ending = "skipped";
}

/** Of the shards that divide a property, the first runs its saved failures and examples. */
function runsGivenCases({ part, plan }: Run): boolean {
  return !part || plan.shard?.index === 1;
}

/** Replays the saved failures, or the case of a token. */
function* saved(run: Run): Task<void> {
  const { known, explore } = run.plan;
  const tally = emptyTally();
  const wanted = limitsOf(run.info).failures === Number.POSITIVE_INFINITY ? "passed" : "failed";
  for (const [i, each] of runsGivenCases(run) ? known.entries() : []) {
    const { case: replayed, saved } = each;
    const report = yield* resultOf(run.jobs, { kind: "replay", case: replayed, expected: saved?.inputs });
    if (report.status === "stale") run.warnings.push(staleWarning(each));
    else tally[COUNTS[report.status]]++;
    addWarnings(run, report);
    if (report.status !== wanted && !isFatal(report.signature)) {
      if (!saved) run.warnings.push(...checkToken(replayed, report));
      continue;
    }
    const by = report.status === "passed" ? "successes" : "failures";
    run.unreplayed = known.slice(i + 1);
    return record(run, { tally, stop: { by, report } }, saved ? "saved" : "token");
  }
  if (explore) return;
  run.tally = addTallies(run.tally, tally);
  run.ending = runsOf(tally) === 0 && known.some(({ saved }) => saved) ? "skipped" : "replayed";
}

function* examples(run: Run): Task<void> {
  if (run.info.examples === 0 || !runsGivenCases(run)) return;
  const searched = yield* search(run, "examples", { from: [0], to: [run.info.examples] });
  // Examples come on top of `runs`, so they are counted only when they end the run.
  if (searched.stop) record(run, searched, "example");
  else addWarnings(run, searched.tally);
}

/** Tries every input, if a proof is asked for or the domain may be no larger than `runs`. */
function* enumerate(run: Run): Task<void> {
  const strategy = proofStrategy(run);
  if (!strategy) return;
  let { tally, stop }: Searched = { tally: emptyTally() };
  for (const range of run.proof ?? [EVERYTHING]) {
    const searched = yield* search(run, strategy, range, { before: tally });
    [tally, stop] = [addTallies(tally, searched.tally), searched.stop];
    if (stop) break;
  }
  if (stop?.by !== "domain") {
    if (run.part && run.proof) run.part.strategy = "proof";
    if (stop?.by === "time" && strategy === "proof") run.notProved = "maxTime was up first";
    record(run, { tally, stop }, stop && "sampled" in stop && stop.sampled ? "random" : "enumeration");
    run.ending ??= "proved";
    return;
  }
  if (run.info.mustProve) throw cannotProve(run.info, stop.reason);
  if (run.plan.prove) run.notProved = stop.reason;
  if (stop.sampled) [run.tally, run.random] = [addTallies(run.tally, tally), { ...run.random, from: [1] }];
  else run.tally = addTallies(run.tally, { ...emptyTally(), ms: tally.ms, warnings: tally.warnings });
}

function proofStrategy(run: Run): "proof" | "small proof" | undefined {
  const { sizes, mustProve, settings } = run.info;
  // These limits were chosen for `runs` cases, and would mean something else for the cases of a proof.
  if (!mustProve && isCounted(run.info)) {
    if (run.plan.prove) run.notProved = "it has a limit on how many random cases pass or fail";
    return undefined;
  }
  if (!mustProve && !run.plan.prove) return run.part || tooLarge(sizes, settings.runs) ? undefined : "small proof";
  run.notProved = tooLarge(sizes, settings.maxDomain);
  return run.notProved ? undefined : "proof";
}

/** Runs the random cases. If they turn out to call `t.target`, or to be mostly rejected, it leaves the later ones to `guided`. */
function* sample(run: Run): Task<void> {
  if (run.part) run.part.strategy = "random";
  if (isFuzzed(run)) return;
  const [end] = run.random.to;
  const handover = handoverOf(run.info, run.random);
  yield* sampleUpTo(run, end, handover);
  if (!handover) return;
  // Most runs are over by now. One that stopped ends its random share in a job of its own, so that no worker runs ahead.
  const { after } = handover;
  if (run.tally.discards < TOO_MANY_DISCARDS) yield* sampleUpTo(run, after, { after, on: "discards" });
  if (!guideOf(run.info, run.tally)) yield* sampleUpTo(run, after);
  if (!guideOf(run.info, run.tally)) yield* sampleUpTo(run, end, { after });
}

function* sampleUpTo(run: Run, end: number, handover?: Handover): Task<void> {
  const { from, to } = run.random;
  if (run.ending || from[0] >= end) return;
  const searched = yield* search(run, "random", { from, to: [end] }, { handover });
  run.random = { from: [searched.stop ? from[0] + runsOf(searched.tally) : end], to };
  record(run, searched, "random");
}

function isFuzzed({ plan, info }: Run): boolean {
  return plan.fuzz === true && !needsIndependentCases(info);
}

/** Runs the cases that learn from earlier ones: from their coverage under `--fuzz`, their scores, or their being accepted. */
function* guided(run: Run): Task<void> {
  if (isFuzzed(run)) {
    run.tally = { ...run.tally, tables: [], specimens: undefined };
    record(run, yield* resultOf(run.jobs, { kind: "fuzz" }), "fuzzing");
  } else if (run.random.from[0] < run.random.to[0]) {
    record(run, yield* search(run, "guided", run.random, { guide: guideOf(run.info, run.tally) }), "random");
  }
}

/** Only a requirement of a tiny percentage can still be unsure after so many cases. */
const MAX_COVERAGE_CASES = 100_000_000;

/** For `checkCoverage`: doubles the cases until one requirement is surely unmet, or all are surely met. */
function* coverage(run: Run): Task<void> {
  const { checkCoverage } = run.info.settings;
  if (!checkCoverage || runsOf(run.tally) === 0 || unmetExpectation(run)) return;
  const confidence = checkCoverage === true ? {} : checkCoverage;
  for (let round = 0; !run.ending; round++) {
    const runs = runsOf(run.tally);
    const all = requirementsOf(run.tally.tables, runs);
    const [unmet, unsure] = ["unmet", "unsure"].map((verdict) =>
      all.filter((each) => weigh(each, { runs, round, requirements: all.length }, confidence) === verdict),
    );
    run.shortfalls = unmet.map(describeShortfall);
    if (unmet.length > 0 || unsure.length === 0) return;
    if (runs >= MAX_COVERAGE_CASES) {
      const labels = unsure.map(({ label }) => quote(label)).join(", ");
      run.shortfalls = [`${count(runs, "case")} are too few to be sure of the coverage of ${labels}.`];
      return;
    }
    record(run, yield* search(run, "random", { from: [runs], to: [2 * runs] }, { runs: 2 * runs }), "random");
  }
}

function search(run: Run, strategy: SearchJob["strategy"], range: Range, more?: Partial<SearchJob>): Task<Searched> {
  const { successes, failures, discards, ms } = run.tally;
  return resultOf(run.jobs, {
    kind: "search",
    strategy,
    range,
    before: { successes, failures, discards, ms },
    ...more,
  });
}

/** Adds what a search showed. A case that went past a limit ends the search phases. */
function record(run: Run, { tally, stop }: Searched, foundBy: Failure["foundBy"]): void {
  run.tally = addTallies(run.tally, tally);
  if (!stop || stop.by === "handover") return;
  if (stop.by === "time") run.ending = "out of time";
  else if (stop.by === "domain" || stop.by === "discards") run.ending = "gave-up";
  else if (stop.by === "successes" && run.info.expectation === "some") run.ending = "witnessed";
  else addFailure(run, stop.report, foundBy);
}

function addWarnings({ tally }: Run, { warnings }: { warnings?: Warnings }): void {
  if (entriesOf(warnings).length > 0) tally.warnings = { ...warnings, ...tally.warnings };
}

function cannotProve({ settings }: PropertyInfo, reason: string): UsageError {
  const limit = count(settings.maxDomain, "input");
  return new UsageError(`Cannot prove this: ${reason}. A proof covers at most ${limit} (maxDomain).`);
}
