import { dropOwnFrames, type Frame, isUserFrame } from "../../../lib/base/stack.js";
import { thrownBehind } from "../../../lib/case/fault.js";
import { framesOf, read } from "../../../lib/value/error.js";
import { recentSecrets } from "../../../lib/value/secrets.js";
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
  const report = formatFailed(result, isComparison && host.showsDiff, (each) =>
    reproduceCommand(each, result.outcome.seed, host, test),
  );
  const cause = dropOwnFrames(isComparison ? read(thrown, "cause") : thrown);
  const error = Object.assign(new Error(report, cause ? { cause } : undefined), Object.fromEntries(fields));
  return withFrames(error, discardedAt ? [discardedAt] : (failure?.errors[0]?.frames ?? []), origin);
}

/** Places a mistake in the user's code, or else at the property's declaration. It may quote a hidden value. */
export function errorAt(origin: Error, mistake: Error): Error {
  const frames = framesOf(mistake).filter(isUserFrame);
  return withFrames(Object.assign(mistake, { message: recentSecrets().conceal(mistake.message) }), frames, origin);
}

/** The error that the counterexample threw, unless that might hold a hidden value. */
function thrownIn({ outcome, failed }: Result): unknown {
  const [report] = outcome.failure?.errors ?? [];
  // A case without secrets leaves a report as it is.
  return report?.name && failed?.transcript?.secrets.concealError(report) === report ? thrownBehind(report) : undefined;
}

function withFrames(error: Error, frames: readonly Frame[], origin: Error): Error {
  const declaration = frames.some(isUserFrame) ? [] : framesOf(origin).filter(isUserFrame);
  const lines = [...frames, ...declaration].map(({ name, file, line, column }) => {
    const place = `${file}:${line}:${column}`;
    return `\n    at ${name ? `${name} (${place})` : place}`;
  });
  return Object.assign(error, { stack: `${error.name}: ${error.message}${lines.join("")}` });
}
