import type { WarningKind } from "../base/current.js";
import { isFatal } from "../case/fault.js";
import { describeIdleActions } from "../case/statistics/actions.js";
import { describeShortfall, fallsShort, requirementsOf } from "../case/statistics/coverage.js";
import { statisticsOf } from "../case/statistics/label-counts.js";
import { describeFalsePremises } from "../case/statistics/premises.js";
import { profileOf } from "../case/statistics/profile.js";
import { targetsOf } from "../case/targets.js";
import { headline } from "../value/error.js";
import { count } from "../value/text.js";
import { blameless, type FoundFailure, foundFailure } from "./explain.js";
import { healthWarnings } from "./health.js";
import type { CaseReport, Failure, Mishap, Outcome, Part, PropertyInfo, ShardOutcome, Tally } from "./result.js";
import { emptyTally, runsOf } from "./tally.js";
import { entriesOf, levelOf, type WarningLevel } from "./warnings.js";

/** All that the phases of a property have found. */
export interface Findings {
  readonly info: PropertyInfo;
  tally: Tally;
  /** One for each bug. The first is the one that ended the search. */
  readonly failures: FoundFailure[];
  /**
   * Why the search ended, unless it ran all its random cases. "replayed": only known cases were asked for.
   * "witnessed": a case passed, as `some` asks.
   */
  ending?: "proved" | "failed" | "gave-up" | "skipped" | "replayed" | "witnessed" | "out of time";
  /** What `checkCoverage` found wanting in the random cases. */
  shortfalls?: string[];
  readonly warnings: string[];
  readonly mishaps: Mishap[];
  notProved?: string;
  /** Present if the cases are one shard's share. */
  part?: Pick<Part, "strategy">;
}

export function noFindings(info: PropertyInfo): Findings {
  return { info, tally: emptyTally(), failures: [], warnings: [], mishaps: [] };
}

export function addFailure(findings: Findings, report: CaseReport, foundBy: Failure["foundBy"]): void {
  const { signature } = report;
  findings.ending = "failed";
  // A worker that died took its measurements with it, and how many those were is an accident of timing.
  if (!signature || isFatal(signature)) findings.tally.specimens = undefined;
  findings.failures.push(foundFailure(findings.info, report, foundBy));
}

/** Whether this is the counterexample that `property.fails` asks for. */
export function isExpected({ expectation }: PropertyInfo, { first }: FoundFailure): boolean {
  return expectation === "fails" && !isFatal(first.signature);
}

/** The one place that decides how a property ended. */
export function outcomeOf(findings: Findings): ShardOutcome {
  const { info, tally, warnings, notProved, part } = findings;
  const profile = profileOf(tally.specimens);
  const verdict = withWarnings(findings, withMishaps(findings, verdictOf(findings)));
  return {
    seed: info.settings.seed,
    runs: runsOf(tally),
    discards: tally.discards,
    notProved,
    ...(findings.ending === "out of time" && { stoppedEarly: true }),
    ...verdict,
    warnings: [...new Set([...warnings, ...(verdict.warnings ?? [])])],
    ...targetsOf(tally.peaks),
    ...(profile && { profile }),
    ...(part && { part: partOf(findings) }),
  };
}

function partOf({ info, part, tally, failures }: Findings): Part {
  const signatures = failures.flatMap(({ report }) => report.signature ?? []);
  return {
    settings: info.settings,
    ...part,
    tally: part?.strategy ? tally : emptyTally(),
    ...(signatures.length > 0 && { signatures }),
  };
}

type Verdict = Pick<Outcome, "status"> & Partial<Outcome>;

/** A mishap that no failure accounts for fails the property, or is told beside the failure that it has. */
function withMishaps({ mishaps, failures }: Findings, verdict: Verdict): Verdict {
  const accounts = ({ kind, error }: Mishap, { first }: FoundFailure): boolean =>
    (first.signature?.kind ?? kind) === kind || first.errors.some(({ message }) => message === error.message);
  const open = mishaps.filter((mishap) => !failures.some((failure) => accounts(mishap, failure)));
  const { error } = open.find(({ isExcused }) => !isExcused) ?? {};
  if (error && verdict.status !== "failed") return { status: "failed", failure: blameless(headline(error), [error]) };
  const warnings = open.map(
    ({ error, isExcused }) => (isExcused ? "" : "Another case went wrong too. ") + headline(error),
  );
  return { ...verdict, warnings: [...(verdict.warnings ?? []), ...warnings] };
}

/** Adds the warnings of the cases. Those that the settings make failures fail a property that had held. */
function withWarnings({ info, tally, ending, part }: Findings, verdict: Verdict): Verdict {
  const holds = verdict.status === "passed" || verdict.status === "proved";
  const isWhole = holds && !verdict.counterexample && !part && ending !== "replayed" && ending !== "witnessed";
  const premise = isWhole ? describeFalsePremises(tally.premises, runsOf(tally)) : undefined;
  const idleAction = isWhole ? describeIdleActions(tally.tables) : undefined;
  const all = entriesOf({
    ...(info.unchecked && { unchecked: info.unchecked }),
    ...tally.warnings,
    ...(premise && { premise }),
    ...(idleAction && { idleAction }),
    ...(isWhole && healthWarnings(tally)),
  });
  const at = (level: WarningLevel): [WarningKind, string][] =>
    all.filter(([kind]) => levelOf(info.settings, kind) === level).sort();
  const [[, fatal] = []] = at("fail");
  if (fatal && holds) return { status: "failed", failure: blameless(fatal) };
  const warnings = at("warn").map(([kind, message]) => `${message} (warnings.${kind})`);
  return { ...verdict, warnings: [...(verdict.warnings ?? []), ...warnings] };
}

function verdictOf(findings: Findings): Verdict {
  const { info, tally, ending, part } = findings;
  const [finding, ...others] = findings.failures;
  if (finding) {
    const { failure } = finding;
    return isExpected(info, finding) && !failure.flaky
      ? { status: "passed", counterexample: failure }
      : {
          status: "failed",
          failure,
          ...(others.length > 0 && { otherFailures: others.map((other) => other.failure) }),
        };
  }
  const runs = runsOf(tally);
  if (ending === "skipped") return { status: "skipped" };
  if (ending === "replayed" && runs === 0)
    return { status: "gave-up", reason: "The case was discarded, so it shows nothing." };
  if (ending === "replayed" || ending === "witnessed") return { status: "passed" };
  if (ending === "out of time" && (info.mustProve || info.settings.checkCoverage)) {
    const aim = info.mustProve ? "the proof was complete" : "the coverage was sure";
    return { status: "gave-up", reason: `maxTime was up after ${count(runs, "case")}, before ${aim}.` };
  }
  const statistics = tally.tables.length > 0 && { statistics: statisticsOf(tally.tables, runs) };
  // A share that held proves nothing alone, and one that was all discards is no reason to give up. The merge judges.
  if (part?.strategy && ending !== "gave-up") return { status: "passed", ...statistics };
  if (ending === "gave-up" || runs === 0) return gaveUp(tally);

  const shortfalls =
    findings.shortfalls ?? requirementsOf(tally.tables, runs).filter(fallsShort).map(describeShortfall);
  const complaint = unmetExpectation(findings) ?? (info.settings.checkCoverage && shortfalls.join("\n"));
  if (complaint) return { status: "failed", failure: blameless(complaint), ...statistics };
  const isProved = ending === "proved" && !tally.hasNestedSamples;
  const unproved = info.mustProve && !isProved && { notProved: "its body checks another property on random cases" };
  return { status: isProved ? "proved" : "passed", warnings: shortfalls, ...unproved, ...statistics };
}

/** What is wrong with a run in which no case went past a limit. */
export function unmetExpectation({ info: { expectation, settings }, tally }: Findings): string | undefined {
  const cases = count(runsOf(tally), "case");
  if (expectation === "fails") return `Expected a counterexample, but found none in ${cases}.`;
  if (expectation === "some") return `Expected some case to pass, but none of ${cases} did.`;
  if (tally.successes >= (settings.minSuccess ?? 0)) return undefined;
  return `Only ${tally.successes} of ${cases} passed, and minSuccess is ${settings.minSuccess}.`;
}

function gaveUp(tally: Tally): Verdict {
  const [worst] = Object.values(tally.discardSites).sort((a, b) => b.count - a.count);
  const reason = `Gave up after ${count(tally.discards, "discard")} and ${count(runsOf(tally), "case")}.`;
  const blame = worst ? ` Most came from one ${worst.reason}.` : "";
  return { status: "gave-up", reason: reason + blame, discardedAt: worst?.site };
}
