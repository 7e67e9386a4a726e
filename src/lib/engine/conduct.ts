import { EVERYTHING, type Range } from "../choice/range.js";
import type { Case } from "../choice/token.js";
import { count } from "../show/text.js";
import { type Task, wait } from "../task.js";
import { UsageError } from "../usage.js";
import { tooLarge } from "./cases.js";
import { blameless, type Host, investigate } from "./investigate.js";
import type { CaseReport, Failure, Outcome, PropertyInfo } from "./result.js";
import type { SearchJob, Stop } from "./search.js";
import { addTallies, emptyTally, limitsOf, runsOf, type Tally } from "./tally.js";

/** A case to run before any new one. */
export interface KnownCase {
  case: Case;
  /** What a saved failure's inputs were, and what to call it if they have changed. A token has neither. */
  saved?: { inputs: readonly string[]; label: string };
}

export interface Agenda {
  known: readonly KnownCase[];
  /** Whether to go on to new cases after the known ones. */
  explore: boolean;
  /** Whether to prove every property that can be proved. */
  prove: boolean;
}

/** Decides what to run for one property, from its saved failures to its verdict. The host runs the jobs. */
export function conduct(info: PropertyInfo, agenda: Agenda, host: Host): Task<Outcome> {
  return new Conductor(info, agenda, host).run();
}

/** Whether one case can refute the property. If not, saving it would prove nothing. */
export function isRefutedByOneCase(info: PropertyInfo): boolean {
  const { successes, failures } = limitsOf(info);
  return info.expectation === "none" || (info.expectation === "all" && (successes === 0 || failures === 0));
}

class Conductor {
  private tally: Tally = emptyTally();
  private readonly notes: Pick<Outcome, "warnings" | "notProved"> = { warnings: [] };

  constructor(
    private readonly info: PropertyInfo,
    private readonly agenda: Agenda,
    private readonly host: Host,
  ) {}

  *run(): Task<Outcome> {
    const { info, agenda } = this;
    const oversize = tooLarge(info.sizes, info.settings.maxDomain);
    if (info.mustProve && oversize && agenda.explore) throw this.cannotProve(oversize);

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
      if (!stop) return this.finished(tally, "proved");
      if (stop.by !== "domain") return yield* this.stopped(tally, stop, stop.sampled ? "random" : "enumeration");
      if (info.mustProve) throw this.cannotProve(stop.reason);
      if (agenda.prove) this.notes.notProved = stop.reason;
      if (stop.sampled) [this.tally, first] = [tally, 1];
    }

    if (first === info.settings.runs) return this.finished(emptyTally(), "passed");
    const { tally, stop } = yield* this.search("random", { from: [first], to: [info.settings.runs] });
    return stop ? yield* this.stopped(tally, stop, "random") : this.finished(tally, "passed");
  }

  private proofStrategies(oversize: string | undefined): SearchJob["strategy"][] {
    const { sizes, mustProve, settings } = this.info;
    // These limits were chosen for `runs` cases, and would mean something else for the cases of a proof.
    if (!mustProve && (settings.minSuccess ?? settings.maxSuccess ?? settings.maxFailure) !== undefined) {
      if (this.agenda.prove) this.notes.notProved = "it has a limit on how many random cases pass or fail";
      return [];
    }
    if (!mustProve && !this.agenda.prove) return tooLarge(sizes, settings.runs) ? [] : ["small proof"];
    this.notes.notProved = oversize;
    return oversize ? [] : ["proof"];
  }

  private *runKnown(): Task<Outcome | undefined> {
    const { known, explore } = this.agenda;
    const tally = emptyTally();
    const wanted = limitsOf(this.info).failures === Number.POSITIVE_INFINITY ? "passed" : "failed";
    for (const { case: replayed, saved } of known) {
      const job = { kind: "replay", case: replayed, expected: saved?.inputs } as const;
      const report = yield* wait(this.host.replay(job));
      if (report.status === "stale") {
        this.notes.warnings.push(`${saved?.label} is stale: its generators no longer give the saved input.`);
      } else if (report.status === "discarded") tally.discards++;
      else tally[report.status === "passed" ? "successes" : "failures"]++;
      if (report.status !== wanted) continue;
      const by = wanted === "passed" ? "successes" : "failures";
      return yield* this.stopped(tally, { by, report }, saved ? "saved" : "token");
    }
    if (explore) return undefined;
    this.tally = tally;
    if (runsOf(tally) > 0) return this.outcome("passed");
    if (known.some(({ saved }) => saved)) return this.outcome("skipped");
    return this.outcome("gave-up", { reason: "The case was discarded, so it shows nothing." });
  }

  private search(strategy: SearchJob["strategy"], range: Range): Task<{ tally: Tally; stop?: Stop }> {
    return wait(this.host.search({ kind: "search", strategy, range, before: this.tally }));
  }

  /** The search ended early, at a case that went past a limit. */
  private *stopped(tally: Tally, stop: Stop, foundBy: Failure["foundBy"]): Task<Outcome> {
    const { info } = this;
    this.tally = addTallies(this.tally, tally);
    if (stop.by === "domain" || stop.by === "discards") return this.gaveUp();
    const isFatal = stop.report.signature?.kind === "crash" || stop.report.signature?.kind === "timeout";
    if (stop.by === "successes" && info.expectation === "some") return this.outcome("passed");

    const isExpected = info.expectation === "fails" && !isFatal && stop.report.signature?.kind !== "generator threw";
    const found = (failure: Failure, report: CaseReport): void => {
      if (!isExpected) this.host.found?.(this.outcome("failed", { failure }), report);
    };
    const failure = yield* investigate(info, this.host, { ...stop, foundBy }, found);
    return isExpected && !failure.flaky
      ? this.outcome("passed", { counterexample: failure })
      : this.outcome("failed", { failure });
  }

  /** Every case ran, and none went past a limit. */
  private finished(tally: Tally, status: "passed" | "proved"): Outcome {
    this.tally = addTallies(this.tally, tally);
    const { expectation, settings } = this.info;
    const { successes } = this.tally;
    const cases = count(runsOf(this.tally), "case");
    const fail = (message: string): Outcome => this.outcome("failed", { failure: blameless(message) });
    if (runsOf(this.tally) === 0) return this.gaveUp();
    if (expectation === "fails") return fail(`Expected a counterexample, but found none in ${cases}.`);
    if (expectation === "some") return fail(`Expected some case to pass, but none of ${cases} did.`);
    if (successes < (settings.minSuccess ?? 0)) {
      return fail(`Only ${successes} of ${cases} passed, and minSuccess is ${settings.minSuccess}.`);
    }
    return this.outcome(status);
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
    return { status, seed: info.settings.seed, runs: runsOf(tally), discards: tally.discards, ...notes, ...details };
  }
}
