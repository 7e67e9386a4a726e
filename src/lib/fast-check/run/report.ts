import { dropOwnFrames } from "../../base/stack.js";
import { headline, reportError } from "../../value/error.js";
import { count, indent } from "../../value/text.js";
import { stringify } from "../stringify.js";
import { ExecutionStatus, type ExecutionTree, type RunDetailsCommon } from "./types.js";

/** The engine's report of each run that it saw to its end. */
export const reports = new WeakMap<object, string>();
/** The runs that made a hidden value. Only the engine can print their cases and errors without it. */
export const withHidden = new WeakSet<object>();

const HIDDEN = "<hidden>";

/** The options of the error that `assert` throws. */
export function causeOf<Ts>(details: RunDetailsCommon<Ts>): ErrorOptions | undefined {
  if (!details.counterexample || withHidden.has(details)) return undefined;
  return { cause: dropOwnFrames(details.errorInstance) };
}

/** The text that `assert` throws for a run, or nothing if the run passed. */
export function defaultReportMessage<Ts>(details: RunDetailsCommon<Ts> & { failed: false }): undefined;
export function defaultReportMessage<Ts>(details: RunDetailsCommon<Ts> & { failed: true }): string;
export function defaultReportMessage<Ts>(details: RunDetailsCommon<Ts>): string | undefined;
export function defaultReportMessage<Ts>(details: RunDetailsCommon<Ts>): string | undefined {
  if (!details.failed) return undefined;
  const report = reports.get(details) ?? describe(details);
  const cases = linesOf(details.executionSummary, withHidden.has(details) ? () => HIDDEN : stringify);
  return cases.length === 0 ? report : `${report}\n\nCases, in the order that they ran:\n${indent(cases.join("\n"))}`;
}

/** `defaultReportMessage`, as a promise. */
export function asyncDefaultReportMessage<Ts>(details: RunDetailsCommon<Ts> & { failed: false }): Promise<undefined>;
export function asyncDefaultReportMessage<Ts>(details: RunDetailsCommon<Ts> & { failed: true }): Promise<string>;
export function asyncDefaultReportMessage<Ts>(details: RunDetailsCommon<Ts>): Promise<string | undefined>;
export async function asyncDefaultReportMessage<Ts>(details: RunDetailsCommon<Ts>): Promise<string | undefined> {
  return defaultReportMessage(details);
}

function describe<Ts>(details: RunDetailsCommon<Ts>): string {
  const { counterexample, errorInstance, interrupted, numRuns, numSkips, seed } = details;
  const cases = count(numRuns, "case");
  const parts =
    counterexample === null
      ? [
          interrupted
            ? `Property interrupted after ${cases}.`
            : `Property gave up after ${cases} and ${count(numSkips, "discard")}.`,
        ]
      : [
          "Property failed.",
          withHidden.has(details)
            ? `Counterexample:\n${indent(HIDDEN)}`
            : describeFailure(counterexample, errorInstance),
          `Found after ${cases}.${interrupted ? " Shrinking was interrupted: a simpler input may exist." : ""}`,
        ];
  return [...parts, `Reproduce with the setting { seed: ${seed} }.`].join("\n\n");
}

function describeFailure(counterexample: unknown, error: unknown): string {
  const inputs = [counterexample].flat().map(stringify).join("\n");
  return `Counterexample:\n${indent(inputs)}\n\n${headline(reportError(error))}`;
}

const ENDINGS = {
  [ExecutionStatus.Success]: "passed",
  [ExecutionStatus.Skipped]: "discarded",
  [ExecutionStatus.Failure]: "failed",
};

/** Only the last case of each level has children. */
function linesOf(summary: ExecutionTree<unknown>[], print: (value: unknown) => string): string[] {
  const lines: string[] = [];
  for (let level = summary; level.length > 0; level = level[level.length - 1].children) {
    for (const { status, value } of level) lines.push(`${ENDINGS[status]} ${print(value)}`);
  }
  return lines;
}
