import { formatSite } from "../base/stack.js";
import type { Entry } from "../case/transcript.js";
import type { Failure, Outcome } from "../engine/result.js";
import type { Palette } from "../value/palette.js";
import { count, indent, inert } from "../value/text.js";
import { formatError } from "./error.js";
import { formatEntries } from "./steps.js";

const MAX_ORIGINAL = 100;
/** A value of more lines keeps its two ends, so that the error below it stays in sight. */
const LONG_VALUE = { lines: 120, head: 40, tail: 10 };

export const GIVE_UP_ADVICE = "Build valid inputs directly, with map or flatMap, or raise maxDiscardRatio.";

export function adviceOnGivingUp({ stoppedEarly }: Outcome): string {
  return stoppedEarly ? "Raise maxTime." : GIVE_UP_ADVICE;
}

/** The report of a property that failed or gave up, without its name or the way to reproduce it. */
export function formatOutcome(outcome: Outcome, paint: Palette): string {
  const { failure, reason, discardedAt } = outcome;
  if (failure) return formatFailure(failure, outcome, paint);
  const site = discardedAt ? `\n${paint.dim(`  at ${inert(formatSite(discardedAt))}`)}` : "";
  return `${paint.yellow(reason ?? "")}${site}\n\n${adviceOnGivingUp(outcome)}`;
}

function formatFailure(failure: Failure, { runs }: Outcome, paint: Palette): string {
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

function formatSuspects({ suspects = [] }: Failure, paint: Palette): string {
  return suspects
    .map(({ file, line, text = "" }) => `${paint.dim(inert(`${file}:${line}`))}  ${inert(text.trim())}`.trimEnd())
    .join("\n");
}

function abridge(entry: Entry): Entry {
  const lines = entry.text.split("\n");
  if (lines.length <= LONG_VALUE.lines || entry.kind === "note") return entry;
  const { head, tail } = LONG_VALUE;
  const gap = `  … ${count(lines.length - head - tail, "more line")}; --reporter json and runProperty give the whole value`;
  return { ...entry, text: [...lines.slice(0, head), gap, ...lines.slice(-tail)].join("\n") };
}

/** Where a counterexample came from, in one sentence. */
export function formatFinding({ foundBy, shrinks, shrinkAttempts }: Failure, runs: number): string {
  if (!foundBy) return "";
  const found = {
    random: `Found after ${count(runs, "case")}`,
    fuzzing: runs > 1 ? `Found by fuzzing after ${count(runs, "case")}` : "Found by fuzzing",
    enumeration: `Found by enumeration after ${count(runs, "case")}`,
    example: `Found in examples[${runs - 1}]`,
    saved: "A saved failure",
    token: "Replayed from a token",
  }[foundBy];
  const shrunk = shrinks > 0 ? `, shrunk ${count(shrinks, "time")} in ${count(shrinkAttempts, "attempt")}` : "";
  return `${found}${shrunk}.`;
}

function formatHistory(failure: Failure, runs: number, paint: Palette): string {
  const { foundBy, shrinks, shrinkStopped, original } = failure;
  if (!foundBy) return "";
  const from = [...inert(original.join(", ").slice(0, 2 * MAX_ORIGINAL))];
  return [
    paint.dim(formatFinding(failure, runs)),
    shrinks > 0 &&
      paint.dim(`Original: ${from.slice(0, MAX_ORIGINAL).join("")}${from.length > MAX_ORIGINAL ? "…" : ""}`),
    shrinkStopped && paint.yellow(`Shrinking stopped early, at ${shrinkStopped}: a simpler input may exist.`),
  ]
    .filter(Boolean)
    .join("\n");
}
