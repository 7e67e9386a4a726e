import { groupBy } from "../../../lib/base/group.js";
import { UsageError } from "../../../lib/base/usage.js";
import { isFatal } from "../../../lib/case/fault.js";
import { profileOf } from "../../../lib/case/statistics/profile.js";
import { targetsOf } from "../../../lib/case/targets.js";
import { isSameBug } from "../../../lib/engine/explain.js";
import { noFindings, outcomeOf } from "../../../lib/engine/outcome.js";
import { failuresOf, type Part, type PropertyInfo } from "../../../lib/engine/result.js";
import { addTallies, emptyTally, limitsOf, runsOf } from "../../../lib/engine/tally.js";
import { entriesOf } from "../../../lib/engine/warnings.js";
import { hasFailed, keyOf, type PropertyResult, type ReportedFailure, type RunReport } from "../../events.js";
import { escapePattern, quoteWord } from "../../project/shell.js";
import { readReport } from "./read.js";

/** How many of the missing shards an error names. */
const MAX_MISSING = 20;

/** The report that one machine would have given. A report that is no shard is passed through, to change its format. */
export function mergeReports(paths: readonly string[]): RunReport {
  const loaded = paths.map((path) => ({ path, report: readReport(path) }));
  const [{ report: first }] = loaded;
  if (loaded.length === 1 && !first.shard) return first;
  checkShards(loaded);
  const reports = loaded.map(({ report }) => report).sort((a, b) => Number(a.shard?.index) - Number(b.shard?.index));

  // Machines may spell the accents in a name differently, so a property is known by its place in the list.
  const results = reports.map(({ properties, shard }) => {
    const byKey = groupBy(properties, keyOf);
    return shard?.properties.map((property) => byKey.get(keyOf(property)) ?? []) ?? [];
  });
  const properties = (first.shard?.properties ?? []).map((property, i) => {
    const found = results.flatMap((own) =>
      own[i].map((result) => ({ ...result, file: property.file, name: property.name })),
    );
    const warnings = warningsOf(found);
    if (found.length === 1 && !found[0].part) return found[0];
    if (found.length === reports.length && found.every(({ part }) => part)) return mergeParts(found, warnings);
    // A worker that broke before the property could be divided leaves it failed on that shard.
    const broken = found.find(hasFailed);
    if (broken) return { ...broken, warnings, part: undefined };
    throw new UsageError(`The shards do not cover "${property.name}" in ${property.file} exactly once.`);
  });
  return {
    ...first,
    shard: undefined,
    properties,
    errors: distinct(reports.flatMap(({ errors }) => errors)),
    warnings: distinct(reports.flatMap(({ warnings }) => warnings)),
    durationMs: Math.max(...reports.map(({ durationMs }) => durationMs)),
  };
}

function distinct<T>(items: readonly T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item).normalize(), item])).values()];
}

/** The cases of each shard may give their own warning of one kind. One machine would have given only the first. */
function warningsOf(results: readonly PropertyResult[]): string[] {
  const seen = new Set<string>();
  const kept = results.flatMap(({ warnings, part }) => {
    const entries = entriesOf(part?.tally.warnings);
    const repeats = entries.flatMap(([kind, text]) => (seen.has(kind) ? text : []));
    for (const [kind] of entries) seen.add(kind);
    return warnings.filter((warning) => !repeats.some((text) => warning.startsWith(text)));
  });
  return distinct(kept);
}

function checkShards(loaded: readonly { path: string; report: RunReport }[]): void {
  const [first] = loaded;
  const seen = new Map<number, string>();
  for (const { path, report } of loaded) {
    const { shard, seed, interrupted, errors } = report;
    const refuse = (why: string): UsageError => new UsageError(`Cannot merge: ${path} ${why}.`);
    if (!shard) throw refuse("was not made with --shard");
    if (interrupted) throw refuse("was interrupted");
    if (shard.count !== first.report.shard?.count) throw refuse(`and ${first.path} count their shards differently`);
    if (seed !== first.report.seed) throw refuse(`has seed ${seed}, and ${first.path} has ${first.report.seed}`);
    if (shard.index < 1 || shard.index > shard.count) throw refuse(`is shard ${shard.index} of ${shard.count}`);
    if (shard.fingerprint !== first.report.shard.fingerprint || namesOf(report) !== namesOf(first.report)) {
      const [error] = [...errors, ...first.report.errors];
      const hint = error ? ` (${[error.file, error.message].filter(Boolean).join(": ")})` : "";
      throw refuse(`and ${first.path} ran different files, properties or settings${hint}`);
    }
    if (seen.has(shard.index)) throw refuse(`and ${seen.get(shard.index)} are both shard ${shard.index}`);
    seen.set(shard.index, path);
  }
  const count = first.report.shard?.count ?? 0;
  const listed = Math.min(count, seen.size + MAX_MISSING);
  const missing = Array.from({ length: listed }, (_, i) => i + 1).filter((index) => !seen.has(index));
  const more = listed < count ? ", …" : "";
  if (missing.length > 0)
    throw new UsageError(`Cannot merge: shard ${missing.join(", ")}${more} of ${count} is missing.`);
}

function namesOf({ shard }: RunReport): string {
  return JSON.stringify(shard?.properties.map((property) => keyOf(property).normalize()));
}

/** Counts the parts in order, as one machine would have run them, up to the first that ends the run. */
function mergeParts(results: readonly PropertyResult[], warnings: string[]): PropertyResult {
  const parts = results.map(({ part }) => part as Part);
  const [{ file, name }] = results;
  const { settings } = parts[0];
  const info: PropertyInfo = {
    file,
    name,
    settings,
    sizes: [],
    examples: 0,
    expectation: "all",
    mustProve: false,
    isExhaustive: false,
  };
  const common = {
    part: undefined,
    warnings,
    durationMs: results.reduce((sum, { durationMs }) => sum + durationMs, 0),
  };
  const unfinished = results.find(({ part }) => !part?.strategy);
  const giveUpAt = parts.every(({ strategy }) => strategy === "proof")
    ? Number.POSITIVE_INFINITY
    : limitsOf(info).discards;

  let tally = emptyTally();
  for (const [i, result] of results.entries()) {
    tally = addTallies(tally, parts[i].tally);
    if (tally.discards > giveUpAt) break;
    if (result.status !== "failed") continue;
    // A fatal failure leaves no profile, on one machine or many.
    const profile = result.profile && profileOf(tally.specimens);
    const totals = parts[i].strategy && {
      runs: runsOf(tally),
      discards: tally.discards,
      profile,
      ...targetsOf(tally.peaks),
    };
    return { ...result, ...common, ...totals, otherFailures: otherFailuresOf(results.slice(i)) };
  }
  if (unfinished) return { ...unfinished, ...common, runs: runsOf(tally), discards: tally.discards };

  const notProved = results.find((result) => result.notProved)?.notProved;
  const isProved = parts.every(({ strategy }) => strategy === "proof");
  const stopped = results.filter(({ stoppedEarly }) => stoppedEarly);
  const whole = isProved ? "proved" : undefined;
  const ending = tally.discards > giveUpAt ? "gave-up" : stopped.length > 0 ? "out of time" : whole;
  // A shard gives up for lack of time only if the property must be proved.
  const mustProve = stopped.some(({ status }) => status === "gave-up");
  const outcome = outcomeOf({ ...noFindings({ ...info, mustProve }), tally, ending, warnings });
  const place = hasFailed(outcome) && { line: results[0].line };
  return {
    file,
    name,
    ...place,
    ...outcome,
    failure: outcome.failure && { ...outcome.failure, command: commandFor(info) },
    otherFailures: undefined,
    notProved,
    ...common,
    warnings: distinct(outcome.warnings),
  };
}

/** The distinct failures of the parts, after the first. One machine would not have gone on from a flaky or fatal one. */
function otherFailuresOf(results: readonly PropertyResult[]): ReportedFailure[] | undefined {
  const { maxBugs = 1 } = (results[0].part as Part).settings;
  const [first, ...later] = results.flatMap((result) =>
    failuresOf(result).map((failure, i) => ({ ...failure, failure, signature: result.part?.signatures?.[i] })),
  );
  const kept = [first];
  for (const each of first.flaky || !first.signature ? [] : later) {
    const { kind } = each.signature ?? {};
    if (kept.length >= maxBugs || isFatal(kept.at(-1)?.signature) || kind === "timeout" || kind === "crash") break;
    if (kind && !each.flaky && !kept.some((other) => isSameBug(other, each))) kept.push(each);
  }
  return kept.length > 1 ? kept.slice(1).map(({ failure }) => failure) : undefined;
}

/** For a failure that shows only in the sum of the parts, such as a premise that was never true. */
function commandFor({ file, name, settings: { seed, runs, size } }: PropertyInfo): string {
  const flags = ["-t", `^${escapePattern(name)}$`, "--seed", seed, "--replay", "--runs", runs, "--size", size];
  return ["npx", "proptest", file, ...flags].map((word) => quoteWord(String(word))).join(" ");
}
