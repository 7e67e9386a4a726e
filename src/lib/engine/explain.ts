import { type MaybePromise, type Task, wait } from "../base/task.js";
import { isFatal, isSameFailure, withInputs } from "../case/fault.js";
import { encodeToken, propertyId } from "../choice/token.js";
import { headline, plainError } from "../value/error.js";
import type { ReplayJob } from "./replay.js";
import type { CaseReport, Failure, Outcome, PropertyInfo } from "./result.js";
import type { SearchJob, Stop } from "./search.js";
import type { ShrinkJob, ShrinkResult } from "./shrink.js";
import { limitsOf, type Tally } from "./tally.js";

/** Runs a property's jobs: on the remainder for `check`, and on workers for the runner. */
export interface Host {
  /** Covers the job's whole range, in however many parts. */
  search(job: SearchJob): MaybePromise<{ tally: Tally; stop?: Stop }>;
  shrink(job: ShrinkJob): MaybePromise<ShrinkResult>;
  replay(job: ReplayJob): MaybePromise<CaseReport>;
  /** Hears of a failure before it is shrunk, and again after. */
  found?(outcome: Outcome, report: CaseReport): void;
}

const MAX_SHRINK_ATTEMPTS = 100_000;
const MAX_SHRINK_MS = 60_000;
/** Each attempt that hangs costs its whole timeout, so hangs are shrunk with a short one and a short budget. */
const HANG = { timeout: 250, maxMs: 15_000 };

/** A failure for which no one case is to blame. */
export function blameless(message: string, errors = [plainError(message)]): Failure {
  const shrinking = { original: [], shrinks: 0, shrinkAttempts: 0, shrinkPath: [] };
  return { inputs: [], message, token: "", entries: [], errors, output: "", ...shrinking, flaky: false };
}

/** Shrinks a counterexample, and runs it once more to print its steps and to see that it recurs. */
export function* shrinkAndExplain(
  info: PropertyInfo,
  host: Host,
  { report: first, foundBy }: { report: CaseReport; foundBy: Failure["foundBy"] },
  found: (failure: Failure, report: CaseReport) => void,
): Task<Failure> {
  const publish = (report: CaseReport, details: Partial<Failure>): Failure => {
    const failure = { ...describe(info, report), foundBy, original: first.inputs, ...details };
    found(failure, report);
    return failure;
  };
  const signature = withInputs(first.signature, first.inputs);
  // The runner has tried to repeat a crash already, and leaves out the signature if it could not.
  if (!signature) return publish(first, first.anonymous ? { token: "", foundBy: undefined } : { flaky: true });
  publish(first, {});

  const { shrink, timeout } = info.settings;
  const hangs = signature.kind === "timeout";
  let shrunk: ShrinkResult = { steps: 0, attempts: 0, path: [] };
  if (shrink && foundBy !== "token") {
    const maxAttempts = shrink === true ? MAX_SHRINK_ATTEMPTS : shrink;
    const pace = hangs ? { ...HANG, timeout: Math.min(timeout, HANG.timeout) } : { timeout, maxMs: MAX_SHRINK_MS };
    shrunk = yield* wait(host.shrink({ kind: "shrink", case: first.case, signature, maxAttempts, avoid: [], ...pace }));
  }
  const { best = first, steps, attempts, path, stopped } = shrunk;
  const shrinking = { shrinks: steps, shrinkAttempts: attempts, shrinkPath: path, shrinkStopped: stopped };

  const final = yield* wait(host.replay({ kind: "replay", case: best.case, final: true }));
  if (isSameFailure(signature, final.signature)) return publish(final, shrinking);
  if (best === first || !hangs) return publish(best, { ...shrinking, flaky: true });
  // The simpler case was only slow.
  const again = yield* wait(host.replay({ kind: "replay", case: first.case }));
  return isSameFailure(signature, again.signature) ? publish(again, {}) : publish(first, { flaky: true });
}

function describe(info: PropertyInfo, report: CaseReport): Failure {
  const { inputs, entries, output } = report;
  const { successes, failures } = limitsOf(info);
  const errors = [...report.errors];
  if (report.status === "passed") {
    const allowed = successes === 0 ? "no case should" : `maxSuccess allows only ${successes} to`;
    errors.push(plainError(`This case passed, and ${allowed}.`));
  } else if (failures > 0 && failures < Number.POSITIVE_INFINITY && !isFatal(report.signature)) {
    errors.push(plainError(`More cases failed than the ${failures} that maxFailure allows.`));
  }
  const token = encodeToken({ ...report.case, property: propertyId(info.file, info.name) });
  return { ...blameless(errors.map(headline).join("\n"), errors), inputs, entries, output, token };
}
