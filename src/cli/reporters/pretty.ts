import { groupBy } from "../../lib/base/group.js";
import { failuresOf } from "../../lib/engine/result.js";
import { formatError } from "../../lib/report/error.js";
import { formatFailures, formatOutcome } from "../../lib/report/outcome.js";
import { formatBest, formatStatistics } from "../../lib/report/statistics.js";
import type { Palette } from "../../lib/value/palette.js";
import { count, indent, inert, oneLine } from "../../lib/value/text.js";
import { hasFailed, keyOf, type PropertyResult, type RunError, type RunReport } from "../../runner/events.js";
import { DebugLog } from "./debug.js";
import { printExports, summariseDiff } from "./diff.js";
import { duration } from "./duration.js";
import { fuzzLog, Progress } from "./progress.js";
import type { Reporter, ReporterOptions } from "./reporter.js";
import { Screen } from "./screen.js";

const RULE_WIDTH = 72;

/** A line for each property as its file ends, then the failures in full, then a summary. */
export function pretty(options: ReporterOptions, showsWarnings = true): Reporter {
  const { paint, debug, listing } = options;
  const screen = new Screen(options);
  const progress = new Progress();
  const log = debug ? new DebugLog(screen, paint) : undefined;
  const logFuzzing = options.terminal ? undefined : fuzzLog((line) => screen.print(paint.dim(line)));
  const printedFiles = new Set<string>();
  let printedAny = false;

  function printFile(file: string, results: readonly PropertyResult[]): void {
    printedFiles.add(file);
    if (results.length === 0 || debug || listing) return;
    if (printedAny) screen.print("");
    printedAny = true;
    screen.print(paint.bold(oneLine(file)));
    results.forEach(printResult);
  }

  function printResult(result: PropertyResult): void {
    screen.print(indent(resultLines(result, paint)));
    if (showsWarnings)
      for (const text of result.warnings) screen.printUncut(indent(formatWarning(text, paint), "      "));
  }

  return (event) => {
    progress.handle(event);
    log?.handle(event);
    logFuzzing?.(event);
    if (event.type === "start" && !debug) screen.startLive(() => progress.render(paint));
    else if (event.type === "output") screen.print(indent(inert(event.text).trimEnd(), paint.dim("│ ")));
    else if (event.type === "property" && debug) printResult(event.result);
    else if (event.type === "file") printFile(event.file, event.results);
    else if (event.type === "end") {
      screen.stopLive();
      const { diff } = event.report;
      const properties = diff ? [] : event.report.properties;
      if (diff) printExports(event.report, diff, screen, paint);
      // Those that an interruption cut short, or all of a report that was merged from others.
      for (const [file, results] of groupBy(properties, ({ file }) => file))
        if (!printedFiles.has(file)) printFile(file, results);
      if (listing)
        for (const { file, line, name } of properties)
          screen.print(`${paint.dim(oneLine(`${file}:${line}`))}  ${oneLine(name)}`);
      printEnd(showsWarnings ? event.report : { ...event.report, warnings: [] }, screen, options);
    }
  };
}

function resultLines(result: PropertyResult, paint: Palette): string {
  const { status, name, runs, discards, durationMs, counterexample, notProved, statistics } = result;
  const cases = count(runs, "case") + (result.part ? " of this shard's share" : "");
  const [mark, summary] = {
    passed: [
      paint.green("✓"),
      counterexample ? `fails as expected, on ${oneLine(counterexample.inputs.join(", "))}` : cases,
    ],
    proved: [paint.green("✓"), `proved, ${cases}`],
    failed: [paint.red("✗"), `failed${result.failure?.flaky ? " (flaky)" : ""}`],
    "gave-up": [paint.red("✗"), `gave up, ${cases}`],
    skipped: [paint.yellow("-"), runs > 0 ? `stopped after ${cases}` : "skipped"],
  }[status];
  const fuzzed = result.fuzz && `fuzzed to ${count(result.fuzz.branches, "branch", "branches")}`;
  const details = [
    summary,
    result.otherFailures && `${result.otherFailures.length + 1} distinct failures`,
    result.stoppedEarly && "stopped by maxTime",
    fuzzed,
    discards > 0 && count(discards, "discard"),
    durationMs >= 300 && duration(durationMs),
  ];
  return [
    `${mark} ${oneLine(name)}  ${paint.dim(details.filter(Boolean).join(", "))}`,
    // Any error satisfies `property.fails`, even a mistake in the test itself.
    ...(counterexample ? [paint.dim(`    ${inert(counterexample.message).split("\n")[0]}`)] : []),
    ...(notProved && status === "passed" ? [paint.yellow(`    not proved: ${notProved}`)] : []),
    ...(statistics ? [indent(formatStatistics(statistics, paint), "    ")].filter(Boolean) : []),
    ...(result.targets ?? []).map((best) => `    ${formatBest(best, paint)}`),
  ].join("\n");
}

function formatWarning(warning: string, paint: Palette): string {
  return inert(warning)
    .split("\n")
    .map((line) => paint.yellow(line))
    .join("\n");
}

function printEnd(report: RunReport, screen: Screen, { paint, listing }: ReporterOptions): void {
  const broken = new Set(report.errors.flatMap(({ file, name }) => (name === undefined ? [] : keyOf({ file, name }))));
  for (const result of report.diff ? [] : report.properties.filter(hasFailed)) {
    if (broken.has(keyOf(result)) && !result.failure?.token) continue;
    const { file, line, name, status, failure } = result;
    const place = paint.dim(oneLine(line ? `${file}:${line}` : file));
    screen.print(
      `\n${rule(paint)}${paint.bold(paint.red(status === "failed" ? "FAILED" : "GAVE UP"))} ${paint.bold(oneLine(name))}  ${place}\n`,
    );
    if (!failure) screen.print(indent(formatOutcome(result, paint)));
    for (const [i, text] of formatFailures(result, paint).entries()) {
      const { savedTo, command } = failuresOf(result)[i];
      screen.print(indent(i > 0 ? `\n${text}` : text));
      if (savedTo) screen.print(paint.dim(`  Saved in ${oneLine(savedTo)}`));
      screen.printWhole(`\n  ${paint.bold("Reproduce:")}\n    ${oneLine(command)}`);
    }
  }
  for (const error of report.errors) screen.print(formatRunError(error, paint));
  for (const warning of report.warnings) screen.printUncut(`\n${formatWarning(`Warning: ${warning}`, paint)}`);
  if (report.interrupted) screen.print(`\n${paint.yellow("Interrupted.")}`);
  if (report.diff && (report.properties.length > 0 || report.errors.length === 0))
    screen.print(`\n${summariseDiff(report, report.diff, paint)}`);
  else if (report.properties.length > 0 && !listing) screen.print(`\n${summarise(report, paint)}`);
}

/** Sets one failure off from the last. Plain output is for logs and scripts, and goes without. */
function rule(paint: Palette): string {
  const line = "─".repeat(RULE_WIDTH);
  return paint.dim(line) === line ? "" : `${paint.dim(line)}\n`;
}

function formatRunError({ file, name, error }: RunError, paint: Palette): string {
  const title = paint.bold(paint.red("ERROR"));
  if (!file) return `${title} ${inert(error.message)}`;
  const subject =
    name === undefined ? paint.bold(oneLine(file)) : `${paint.bold(oneLine(name))}  ${paint.dim(oneLine(file))}`;
  return `\n${rule(paint)}${title} ${subject}\n\n${indent(formatError(error, paint))}`;
}

function summarise({ properties, errors, seed, durationMs }: RunReport, paint: Palette): string {
  const colours = {
    failed: paint.red,
    "gave-up": paint.red,
    passed: paint.green,
    proved: paint.green,
    skipped: paint.yellow,
  };
  const parts = Object.entries(colours).flatMap(([status, colour]) => {
    const total = properties.filter((result) => result.status === status).length;
    return total > 0 ? colour(`${total} ${status.replace("-", " ")}`) : [];
  });
  if (errors.length > 0) parts.push(paint.red(count(errors.length, "error")));
  const cases = properties.reduce((sum, { runs }) => sum + runs, 0);
  return `${paint.bold(parts.join(", "))}  ${paint.dim(`${count(cases, "case")} in ${duration(durationMs)}, seed ${seed}`)}`;
}
