import { type Frame, isOwnFrame, isUserFrame } from "../../../lib/base/stack.js";
import { framesOf, plainError, read } from "../../../lib/value/error.js";
import type { Host, RunningTest } from "./host.js";
import { formatFailed, reproduceCommand } from "./report.js";
import type { Result } from "./run.js";

/** The fields in which assertion libraries tell a host, or an editor, what they compared. */
const COMPARISON = ["actual", "expected", "operator", "showDiff", "diffOptions", "matcherResult"];

/**
 * What a failed property throws to its host. It has the report for a message, and the stack, the cause and the
 * comparison of the body's own error, so that the host shows those as it would for a plain test.
 */
export function errorOfRun(result: Result, origin: Error, host: Host, test: RunningTest): Error {
  const { outcome } = result;
  const thrown = thrownIn(result);
  const fields = COMPARISON.filter((key) => thrown && key in thrown).map((key) => [key, read(thrown, key)]);
  const report = formatFailed(result, host.showsDiff && fields.length > 0, reproduceCommand(outcome, host, test));
  const cause = read(thrown, "cause");
  const error = Object.assign(new Error(report, cause ? { cause } : undefined), Object.fromEntries(fields));
  return withFrames(error, outcome.failure?.errors[0]?.frames ?? [], origin);
}

/** Places a mistake in the user's code, or else at the property's declaration. */
export function errorAt(origin: Error, mistake: Error): Error {
  const frames = framesOf(mistake).filter(isUserFrame);
  return withFrames(mistake, frames, origin);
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
  const declaration = frames.some(isUserFrame) ? [] : framesOf(origin).filter((frame) => !isOwnFrame(frame));
  const lines = [...frames, ...declaration].map(({ name, file, line, column }) => {
    const place = `${file}:${line}:${column}`;
    return `\n    at ${name ? `${name} (${place})` : place}`;
  });
  return Object.assign(error, { stack: `${error.name}: ${error.message}${lines.join("")}` });
}
