import { formatSite } from "../base/stack.js";
import { summarise } from "../case/transcript.js";
import { type Failure, failuresOf, type Outcome } from "../engine/result.js";
import { withRuns } from "../value/long-strings.js";
import type { Palette } from "../value/palette.js";
import { count, indent, inert } from "../value/text.js";
import { formatError } from "./error.js";
import { formatEntries } from "./steps.js";

const MAX_ORIGINAL = 100;
/** A longer example would repeat much of the report. */
const MAX_EXAMPLE = 160;
/** A value of more lines keeps its two ends, so that the error below it stays in sight. */
const LONG_VALUE = { lines: 120, head: 40, tail: 10 };

export function adviceOnGivingUp({ stoppedEarly }: Outcome): string {
  return stoppedEarly
    ? "Raise maxTime."
    : "Build valid inputs directly, with map or flatMap, or raise maxDiscardRatio.";
}

/** The report of a property that failed or gave up, without its name. `ending` follows each of its failures. */
export function formatOutcome(outcome: Outcome, paint: Palette, ending = (_index: number): string => ""): string {
  const { failure, reason, discardedAt } = outcome;
  if (failure)
    return formatFailures(outcome, paint)
      .map((text, i) => text + ending(i))
      .join("\n\n");
  const site = discardedAt ? `\n${paint.dim(`  at ${inert(formatSite(discardedAt))}`)}` : "";
  return `${paint.yellow(reason ?? "")}${site}\n\n${adviceOnGivingUp(outcome)}`;
}

/** The report of each failure, under a heading if there are several. */
export function formatFailures(outcome: Outcome, paint: Palette): string[] {
  return failuresOf(outcome).map((failure, i, { length }) => {
    const heading = length > 1 ? `${paint.bold(paint.red(`Failure ${i + 1} of ${length}`))}\n\n` : "";
    return heading + formatFailure(failure, i === 0 ? outcome.runs : undefined, paint);
  });
}

function formatFailure(failure: Failure, runs: number | undefined, paint: Palette): string {
  const { entries, errors, output, flaky } = failure;
  const section = (title: string, body: string): string => body && `${paint.bold(title)}\n${indent(body)}`;
  return [
    flaky && paint.yellow("Flaky: this failure did not recur when its case was run again."),
    section("Counterexample:", formatEntries(entries.map(abridge), paint)),
    ...errors.map((error) => formatError(error, paint)),
    formatExpression(failure, paint),
    section("Only the failing cases run:", formatSuspects(failure, paint)),
    section("Console output:", inert(output).trimEnd()),
    formatHistory(failure, runs, paint),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** That the whole was false goes without saying. */
function formatExpression({ expression = [] }: Failure, paint: Palette): string {
  const lines = expression.map(({ text, value }, i) =>
    i === 0 && value === "false" ? inert(text) : `${inert(text)} = ${paint.cyan(inert(value))}`,
  );
  return indent(lines.join("\n"));
}

/** The line that threw is shown with its error. */
function formatSuspects({ suspects = [], errors }: Failure, paint: Palette): string {
  const thrownAt = errors[0]?.excerpt?.site;
  return suspects
    .filter(({ file, line }) => file !== thrownAt?.file || line !== thrownAt.line)
    .map(({ file, line, text = "" }) => `${paint.dim(inert(`${file}:${line}`))}  ${inert(text.trim())}`.trimEnd())
    .join("\n");
}

function abridge(entry: Failure["entries"][number]): Failure["entries"][number] {
  const lines = (entry.marked ?? entry.text).split("\n");
  if (lines.length <= LONG_VALUE.lines || entry.kind === "note") return entry;
  const { head, tail } = LONG_VALUE;
  const gap = `  … ${count(lines.length - head - tail, "more line")}; --reporter json and runProperty give the whole value`;
  return { ...entry, marked: undefined, text: [...lines.slice(0, head), gap, ...lines.slice(-tail)].join("\n") };
}

/** Where a counterexample came from, in one sentence. `runs` is left out for all but the first failure. */
export function formatFinding({ foundBy, shrinks, shrinkAttempts }: Failure, runs?: number): string {
  if (!foundBy) return "";
  const when = runs === undefined ? "in a later case" : `after ${count(runs, "case")}`;
  const found = {
    random: `Found ${when}`,
    fuzzing: runs === 1 || runs === 0 ? "Found by fuzzing" : `Found by fuzzing ${when}`,
    enumeration: `Found by enumeration ${when}`,
    example: runs === undefined ? "Found in examples" : `Found in examples[${runs - 1}]`,
    saved: "A saved failure",
    token: "Replayed from a token",
  }[foundBy];
  const shrunk = shrinks > 0 ? `, shrunk ${count(shrinks, "time")} in ${count(shrinkAttempts, "attempt")}` : "";
  return `${found}${shrunk}.`;
}

function formatHistory(failure: Failure, runs: number | undefined, paint: Palette): string {
  const { foundBy, shrinks, shrinkStopped, original } = failure;
  if (!foundBy) return "";
  const example = failure.example && withRuns(failure.example);
  return [
    paint.dim(formatFinding(failure, runs)),
    shrinks > 0 && paint.dim(`Original: ${inert(summarise({ inputs: original }, MAX_ORIGINAL))}`),
    shrinkStopped && paint.yellow(`Shrinking stopped early, at ${shrinkStopped}: a simpler input may exist.`),
    example && example.length <= MAX_EXAMPLE && `${paint.dim("As an entry of examples:")} ${inert(example)}`,
  ]
    .filter(Boolean)
    .join("\n");
}
