import { run, type Task, wait } from "../base/task.js";
import { UsageError } from "../base/usage.js";
import { isFatal } from "../case/fault.js";
import { describeShortfall, fallsShort, type Requirement, requirementsOf, weigh } from "../case/statistics/coverage.js";
import { statisticsOf } from "../case/statistics/label-counts.js";
import { profileOf } from "../case/statistics/profile.js";
import { targetsOf } from "../case/targets.js";
import { EVERYTHING, type Range } from "../choice/range.js";
import type { Case } from "../choice/token.js";
import { count, quote } from "../value/text.js";
import { tooLarge } from "./cases.js";
import { blameless, type Host, shrinkAndExplain } from "./explain.js";
import type { CaseReport, Failure, Outcome, PropertyInfo } from "./result.js";
import type { SearchJob, Stop } from "./search.js";
import { addTallies, emptyTally, isCounted, limitsOf, runsOf, type Tally } from "./tally.js";

/** A case to run before any new one. */
export interface KnownCase {
  case: Case;
  /** What a saved failure's inputs were, and what to call it if they have changed. A token has neither. */
  saved?: { inputs: readonly string[]; label: string };
}

export interface RunPlan {
  known: readonly KnownCase[];
  /** Whether to go on to new cases after the known ones. */
  explore: boolean;
  /** Whether to prove every property that can be proved. */
  prove: boolean;
  /** Takes the place of the random cases. */
  fuzz?(): ReturnType<Host["search"]>;
}

/** Decides what to run for one property, from its saved failures to its verdict. The host runs the jobs. */
export function conduct(info: PropertyInfo, plan: RunPlan, host: Host): Task<Outcome> {
  return new Conductor(info, plan, host).run();
}

/** The outcome of a property whose cases ran elsewhere, and none of which failed. */
export function conclude(info: PropertyInfo, tally: Tally, status: "passed" | "proved" | "gave-up"): Outcome {
  const unreachable = (): never => {
    throw new Error("A finished run has no jobs.");
  };
  const host = { search: unreachable, shrink: unreachable, replay: unreachable };
  return run(new Conductor(info, { known: [], explore: false, prove: false }, host).finished(tally, status)) as Outcome;
}

/** Whether one case can refute the property. If not, saving it would prove nothing. */
export function isRefutedByOneCase(info: PropertyInfo): boolean {
  const { successes, failures } = limitsOf(info);
  return info.expectation === "none" || (info.expectation === "all" && (successes === 0 || failures === 0));
}

/** Only a requirement of a tiny percentage can still be unsure after so many cases. */
const MAX_COVERAGE_CASES = 100_000_000;

class Conductor {
  private tally: Tally = emptyTally();
  private readonly notes: Pick<Outcome, "warnings" | "notProved"> = { warnings: [] };

  constructor(
    private readonly info: PropertyInfo,
    private readonly plan: RunPlan,
    private readonly host: Host,
  ) {}

  *run(): Task<Outcome> {
    const { info, plan } = this;
    if (info.expectation !== "all" && isCounted(info)) {
      throw new UsageError(`minSuccess, maxSuccess and maxFailure cannot be combined with .${info.expectation}.`);
    }
    const oversize = tooLarge(info.sizes, info.settings.maxDomain);
    if (info.mustProve && oversize && plan.explore) throw this.cannotProve(oversize);

    const known = yield* this.runKnown();
    if (known) return known;
    if (info.examples > 0) {
      const { tally, stop } = yield* this.search("examples", { from: [0], to: [info.examples] });
      // Examples come on top of `runs`, so they are counted only when they end the run.
      if (stop) return yield* this.stopped(tally, stop, "example");
    }

    let first = 0;
    for (const strategy of this.proofStrategies(oversize)) {
      const { tally, stop } = yield* this.search(strategy, EVERYTHING);
      if (!stop) return yield* this.finished(tally, "proved");
      if (stop.by !== "domain") return yield* this.stopped(tally, stop, stop.sampled ? "random" : "enumeration");
      if (info.mustProve) throw this.cannotProve(stop.reason);
      if (plan.prove) this.notes.notProved = stop.reason;
      if (stop.sampled) [this.tally, first] = [tally, 1];
    }

    // A verdict on counts or shares needs cases that are independent.
    if (plan.fuzz && !isCounted(info) && !info.settings.checkCoverage) {
      const { tally, stop } = yield* wait(plan.fuzz());
      this.tally = { ...this.tally, tables: [], specimens: undefined };
      return stop ? yield* this.stopped(tally, stop, "fuzzing") : yield* this.finished(tally, "passed");
    }
    if (first === info.settings.runs) return yield* this.finished(emptyTally(), "passed");
    const { tally, stop } = yield* this.search("random", { from: [first], to: [info.settings.runs] });
    return stop ? yield* this.stopped(tally, stop, "random") : yield* this.finished(tally, "passed");
  }

  private proofStrategies(oversize: string | undefined): SearchJob["strategy"][] {
    const { sizes, mustProve, settings } = this.info;
    // These limits were chosen for `runs` cases, and would mean something else for the cases of a proof.
    if (!mustProve && isCounted(this.info)) {
      if (this.plan.prove) this.notes.notProved = "it has a limit on how many random cases pass or fail";
      return [];
    }
    if (!mustProve && !this.plan.prove) return tooLarge(sizes, settings.runs) ? [] : ["small proof"];
    this.notes.notProved = oversize;
    return oversize ? [] : ["proof"];
  }

  private *runKnown(): Task<Outcome | undefined> {
    const { known, explore } = this.plan;
    const tally = emptyTally();
    const wanted = limitsOf(this.info).failures === Number.POSITIVE_INFINITY ? "passed" : "failed";
    for (const { case: replayed, saved } of known) {
      const job = { kind: "replay", case: replayed, expected: saved?.inputs } as const;
      const report = yield* wait(this.host.replay(job));
      if (report.status === "stale") {
        this.notes.warnings.push(`${saved?.label} is stale: its generators no longer give the saved input.`);
      } else if (report.status === "discarded") tally.discards++;
      else tally[report.status === "passed" ? "successes" : "failures"]++;
      if (report.status !== wanted && !isFatal(report.signature)) continue;
      const by = report.status === "passed" ? "successes" : "failures";
      return yield* this.stopped(tally, { by, report }, saved ? "saved" : "token");
    }
    if (explore) return undefined;
    this.tally = tally;
    if (runsOf(tally) > 0) return this.outcome("passed");
    if (known.some(({ saved }) => saved)) return this.outcome("skipped");
    return this.outcome("gave-up", { reason: "The case was discarded, so it shows nothing." });
  }

  private search(strategy: SearchJob["strategy"], range: Range, runs?: number): Task<{ tally: Tally; stop?: Stop }> {
    return wait(this.host.search({ kind: "search", strategy, range, runs, before: this.tally }));
  }

  /** The search ended early, at a case that went past a limit. */
  private *stopped(tally: Tally, stop: Stop, foundBy: Failure["foundBy"]): Task<Outcome> {
    const { info } = this;
    this.tally = addTallies(this.tally, tally);
    if (stop.by === "domain" || stop.by === "discards") return this.gaveUp();
    // A worker that died took its measurements with it, and how many those were is an accident of timing.
    const { signature } = stop.report;
    if (stop.by === "failures" && (!signature || isFatal(signature))) this.tally.specimens = undefined;
    if (stop.by === "successes" && info.expectation === "some") return this.outcome("passed");

    const isExpected = info.expectation === "fails" && !isFatal(stop.report.signature);
    const found = (failure: Failure, report: CaseReport): void => {
      if (!isExpected) this.host.found?.(this.outcome("failed", { failure }), report);
    };
    const failure = yield* shrinkAndExplain(info, this.host, { ...stop, foundBy }, found);
    return isExpected && !failure.flaky
      ? this.outcome("passed", { counterexample: failure })
      : this.outcome("failed", { failure });
  }

  /** Every case ran, and none went past a limit. */
  *finished(tally: Tally, status: "passed" | "proved" | "gave-up"): Task<Outcome> {
    this.tally = addTallies(this.tally, tally);
    const { expectation, settings } = this.info;
    const { successes } = this.tally;
    const cases = count(runsOf(this.tally), "case");
    const fail = (message: string): Outcome => this.concluded("failed", [message]);
    if (status === "gave-up" || runsOf(this.tally) === 0) return this.gaveUp();
    if (expectation === "fails") return fail(`Expected a counterexample, but found none in ${cases}.`);
    if (expectation === "some") return fail(`Expected some case to pass, but none of ${cases} did.`);
    if (successes < (settings.minSuccess ?? 0)) {
      return fail(`Only ${successes} of ${cases} passed, and minSuccess is ${settings.minSuccess}.`);
    }
    if (settings.checkCoverage && status === "passed") return yield* this.testCoverage();
    const unmet = this.requirements().filter(fallsShort).map(describeShortfall);
    if (settings.checkCoverage && unmet.length > 0) return this.concluded("failed", unmet);
    this.notes.warnings.push(...unmet);
    return this.concluded(status);
  }

  /** Doubles the cases until one requirement is surely unmet, or all are surely met. */
  private *testCoverage(): Task<Outcome> {
    for (let round = 0; ; round++) {
      const runs = runsOf(this.tally);
      const all = this.requirements();
      const found = (verdict: string): Requirement[] =>
        all.filter((each) => weigh(each, { runs, round, requirements: all.length }) === verdict);
      const [unmet, unsure] = [found("unmet"), found("unsure")];
      if (unmet.length > 0) return this.concluded("failed", unmet.map(describeShortfall));
      if (unsure.length === 0) return this.concluded("passed");
      if (runs >= MAX_COVERAGE_CASES) {
        const labels = unsure.map(({ label }) => quote(label)).join(", ");
        return this.concluded("failed", [
          `${count(runs, "case")} are too few to be sure of the coverage of ${labels}.`,
        ]);
      }
      const { tally, stop } = yield* this.search("random", { from: [runs], to: [2 * runs] }, 2 * runs);
      if (stop) return yield* this.stopped(tally, stop, "random");
      this.tally = addTallies(this.tally, tally);
    }
  }

  private requirements(): Requirement[] {
    return requirementsOf(this.tally.tables, runsOf(this.tally));
  }

  /** The outcome of a run that no one case ended. */
  private concluded(status: Outcome["status"], complaints?: readonly string[]): Outcome {
    const { tables } = this.tally;
    return this.outcome(status, {
      ...(complaints && { failure: blameless(complaints.join("\n")) }),
      ...(tables.length > 0 && { statistics: statisticsOf(tables, runsOf(this.tally)) }),
    });
  }

  private gaveUp(): Outcome {
    const { discards, discardSites } = this.tally;
    const [worst] = Object.values(discardSites).sort((a, b) => b.count - a.count);
    const reason = `Gave up after ${count(discards, "discard")} and ${count(runsOf(this.tally), "case")}.`;
    const blame = worst ? ` Most came from one ${worst.reason}.` : "";
    return this.outcome("gave-up", { reason: reason + blame, discardedAt: worst?.site });
  }

  private cannotProve(reason: string): UsageError {
    const limit = count(this.info.settings.maxDomain, "input");
    return new UsageError(`Cannot prove this: ${reason}. A proof covers at most ${limit} (maxDomain).`);
  }

  private outcome(status: Outcome["status"], details?: Partial<Outcome>): Outcome {
    const { tally, info, notes } = this;
    const counts = { runs: runsOf(tally), discards: tally.discards };
    const profile = profileOf(tally.specimens);
    const findings = { ...targetsOf(tally.peaks), ...(profile && { profile }) };
    return { status, seed: info.settings.seed, ...counts, ...notes, ...details, ...findings };
  }
}
