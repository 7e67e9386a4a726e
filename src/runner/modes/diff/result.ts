import type { Failure, Outcome } from "../../../lib/engine/result.js";
import { plainError } from "../../../lib/value/error.js";
import { abridge, withRuns } from "../../../lib/value/long-strings.js";
import { count } from "../../../lib/value/text.js";
import type { Difference, ReportedFailure } from "../../events.js";
import type { Milestone } from "../../worker/diff/comparison.js";
import { type ExportComparison, Skipped } from "./compare.js";
import { MAX_LINE, printDifference } from "./difference.js";

export const NARROW = "Narrow its types with doc tags, or use gen.register.";

export type Verdict = Omit<Outcome, "seed" | "failure" | "otherFailures"> & {
  failure?: Omit<ReportedFailure, "command">;
};

/** What the outcome of the engine's phases means for an export. `revision` names the old version. */
export async function verdictOf(
  { runs, discards, status, failure, reason }: Outcome,
  comparison: ExportComparison,
  has: (milestone: Milestone) => boolean,
  revision: string,
): Promise<Verdict> {
  const counts = { runs, discards };
  if (failure) {
    const explained = await comparison.explain(failure);
    if (!explained) {
      throw new Skipped(
        `The versions differed once, but not when each was run alone, so it keeps state between calls or is close to its time limit: ${abridge(failure.inputs[0], MAX_LINE)}`,
      );
    }
    return {
      ...counts,
      status,
      warnings: [],
      failure: reported(failure, explained.inputs, explained.difference, revision),
    };
  }
  if (!has("compared")) {
    const isSlow = has("unfinished") || comparison.excuses > 0;
    throw new Skipped(
      isSlow ? "Neither version finished on any input." : `No input could be made. ${reason ?? ""}`.trim(),
    );
  }
  const warnings = [
    has("returned") ? "" : `Both versions threw on every input. ${NARROW}`,
    comparison.excuses > 0
      ? `The search was cut short by ${count(comparison.excuses, "input")} on which both versions hang or crash.`
      : "",
  ];
  return {
    ...counts,
    status: status === "proved" && !has("unfinished") && !has("opaque") ? status : "passed",
    warnings: warnings.filter(Boolean),
  };
}

function reported(failure: Failure, inputs: string[], difference: Difference, revision: string): Verdict["failure"] {
  const call = withRuns(difference.call);
  const sides = printDifference(difference, revision);
  return {
    ...failure,
    inputs,
    difference,
    example: undefined,
    flaky: false,
    message: [call, ...sides.map((line) => `  ${line}`)].join("\n"),
    entries: [{ kind: "argument", text: call }],
    errors: [plainError(sides.join("\n"))],
  };
}
