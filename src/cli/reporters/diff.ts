import type { Palette } from "../../lib/value/palette.js";
import { count, indent, inert, oneLine } from "../../lib/value/text.js";
import { type DiffSummary, hasFailed, type PropertyResult, type RunReport } from "../../runner/events.js";
import { duration } from "./duration.js";
import type { Screen } from "./screen.js";

// How the pretty reporter ends a run of `proptest diff`.

export function printExports({ properties }: RunReport, diff: DiffSummary, screen: Screen, paint: Palette): void {
  const heading = (word: string, { name, file, line }: PropertyResult): string =>
    `${word}  ${paint.bold(oneLine(name))}  ${paint.dim(oneLine(line ? `${file}:${line}` : file))}`;
  const printNotes = (notes: readonly string[]): void => {
    for (const note of notes) screen.printUncut(indent(inert(note)));
  };
  for (const result of properties.filter(({ status }) => status === "passed" || status === "proved")) {
    const how = `${result.status === "proved" ? "proved equal" : "no difference"} in ${count(result.runs, "case")}`;
    screen.print(`${heading(paint.green("✓"), result)}  ${paint.dim(how)}`);
    printNotes(result.warnings);
  }
  for (const result of properties.filter(({ status }) => status === "skipped")) {
    screen.print(heading(paint.yellow("SKIPPED"), result));
    printNotes([result.reason ?? "The run ended first."]);
  }
  for (const [i, result] of properties.filter(hasFailed).entries()) {
    const { message = "", command = "" } = result.failure ?? {};
    const isFirstLine = i === 0 && properties.every(hasFailed);
    screen.print(`${isFirstLine ? "" : "\n"}${heading(paint.bold(paint.red("DIFFERS")), result)}`);
    printNotes([message, ...result.warnings]);
    screen.printWhole(`  ${paint.dim("Reproduce:")} ${oneLine(command)}`);
  }
  if (diff.unreached.length === 0) return;
  screen.print(`\n${paint.yellow("No input reached these changed lines:")}`);
  for (const { file, from, to, isRemoved } of rangesOf(diff))
    screen.print(
      `  ${oneLine(`${file}:${from}${to > from ? `-${to}` : ""}${isRemoved ? ` of ${diff.revision}, now removed` : ""}`)}`,
    );
}

/** The lines that no input reached, with neighbours joined. */
export function rangesOf({
  unreached,
}: DiffSummary): { file: string; from: number; to: number; isRemoved?: boolean }[] {
  const ranges: ReturnType<typeof rangesOf> = [];
  for (const { file, line, isRemoved } of unreached) {
    const range = ranges.find((each) => each.file === file && each.isRemoved === isRemoved && each.to === line - 1);
    if (range) range.to = line;
    else ranges.push({ file, from: line, to: line, isRemoved });
  }
  return ranges;
}

export function summariseDiff(
  { properties, seed, durationMs }: RunReport,
  { revision }: DiffSummary,
  paint: Palette,
): string {
  if (properties.length === 0) return `No change since ${oneLine(revision)} reaches an exported function.`;
  const skipped = properties.filter(({ status }) => status === "skipped").length;
  const differing = properties.filter(hasFailed).length;
  const parts = [
    `${count(properties.length - skipped, "export")} compared`,
    differing > 0 && paint.red(count(differing, "differs", "differ")),
    differing === 0 && skipped < properties.length && paint.green("no difference found"),
    skipped > 0 && paint.yellow(`${skipped} skipped`),
  ];
  const cases = properties.reduce((sum, { runs }) => sum + runs, 0);
  return `${paint.bold(parts.filter(Boolean).join(", "))}  ${paint.dim(`${count(cases, "case")} in ${duration(durationMs)}, seed ${seed}`)}`;
}
