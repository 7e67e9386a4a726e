import { type Frame, isUserFrame } from "../../../lib/base/stack.js";
import { framesOf, plainError, read } from "../../../lib/value/error.js";
import type { Host, RunningTest } from "./host.js";
import { formatFailed, reproduceCommand } from "./report.js";
import type { Result } from "./run.js";

/** The fields in which assertion libraries tell a host, or an editor, what they compared. */
const COMPARISON = ["actual", "expected", "operator", "showDiff", "diffOptions", "matcherResult"];

/**
 * What a failed property throws to its host: the report, with the stack of the body's own error. That error is its
 * cause, unless it is a comparison, whose diff the host would then print twice. The report takes the place of such a one.
 */
export function errorOfRun(result: Result, origin: Error, host: Host, test: RunningTest): Error {
  const { failure, discardedAt } = result.outcome;
  const thrown = thrownIn(result);
  const fields = COMPARISON.map((key) => [key, read(thrown, key)]).filter(([, value]) => value !== undefined);
  const isComparison = fields.length > 0;
  const report = formatFailed(result, isComparison && host.showsDiff, reproduceCommand(result.outcome, host, test));
  const cause = isComparison ? read(thrown, "cause") : thrown;
  const error = Object.assign(new Error(report, cause ? { cause } : undefined), Object.fromEntries(fields));
  return withFrames(error, discardedAt ? [discardedAt] : (failure?.errors[0]?.frames ?? []), origin);
}

/** Places a mistake in the user's code, or else at the property's declaration. */
export function errorAt(origin: Error, mistake: Error): Error {
  return withFrames(mistake, framesOf(mistake).filter(isUserFrame), origin);
}

/** What the counterexample threw, unless that might hold a hidden value. */
function thrownIn({ outcome, last }: Result): object | undefined {
  const [fault] = last?.faults ?? [];
  if (!outcome.failure?.token || outcome.failure.flaky || !fault || !("thrown" in fault)) return undefined;
  // A case without secrets leaves a report as it is.
  const probe = plainError("");
  const hasSecrets = last?.transcript?.secrets.concealError(probe) !== probe;
  return hasSecrets || typeof fault.thrown !== "object" ? undefined : (fault.thrown ?? undefined);
}

function withFrames(error: Error, frames: readonly Frame[], origin: Error): Error {
  const declaration = frames.some(isUserFrame) ? [] : framesOf(origin).filter(isUserFrame);
  const lines = [...frames, ...declaration].map(({ name, file, line, column }) => {
    const place = `${file}:${line}:${column}`;
    return `\n    at ${name ? `${name} (${place})` : place}`;
  });
  return Object.assign(error, { stack: `${error.name}: ${error.message}${lines.join("")}` });
}
