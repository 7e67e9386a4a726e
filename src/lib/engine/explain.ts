import type { Task } from "../base/task.js";
import { isFatal, isSameFailure, type Signature, withInputs } from "../case/fault.js";
import { encodeToken, propertyId } from "../choice/token.js";
import { headline, plainError } from "../value/error.js";
import { type JobRunner, resultOf } from "./jobs.js";
import type { CaseReport, Failure, PropertyInfo } from "./result.js";
import type { ShrinkResult } from "./shrink.js";
import { limitsOf } from "./tally.js";
import { withMarks } from "./vary.js";

const MAX_SHRINK_ATTEMPTS = 100_000;
const MAX_SHRINK_MS = 60_000;
/** Each attempt that hangs costs its whole timeout, so hangs are shrunk with a short one and a short budget. */
const HANG = { timeout: 250, maxMs: 15_000 };
/** A failing case that takes longer is not run thousands of times more. */
const SLOW_MS = 100;
/** What a case may take when it is run only to learn more about a quick one. */
const QUICK_TIMEOUT = 1000;

/** A failure for which no one case is to blame. */
export function blameless(message: string, errors = [plainError(message)]): Failure {
  const shrinking = { original: [], shrinks: 0, shrinkAttempts: 0, shrinkPath: [] };
  return { inputs: [], message, token: "", entries: [], errors, output: "", ...shrinking, flaky: false };
}

/** A failing case as it was first found, and all that is known of it so far. */
export interface FoundFailure {
  readonly first: CaseReport;
  /** The case that `failure` describes. */
  report: CaseReport;
  failure: Failure;
  /** It fails quickly, in the same way each time, and leaves the worker fit for more cases. */
  isRepeatable?: boolean;
}

export function foundFailure(info: PropertyInfo, first: CaseReport, foundBy: Failure["foundBy"]): FoundFailure {
  // The runner has tried to repeat a crash already, and leaves out the signature if it could not.
  const doubts = first.anonymous ? { token: "", foundBy: undefined } : { flaky: !first.signature };
  return { first, report: first, failure: { ...describe(info, first), foundBy, original: first.inputs, ...doubts } };
}

/** Brings `found` from the case that first failed to the simplest. `isFurther`: it is not the first failure. */
export function* shrinkAndExplain(
  info: PropertyInfo,
  jobs: JobRunner,
  found: FoundFailure,
  { isFurther = false } = {},
): Task<void> {
  const {
    first,
    failure: { foundBy, original },
  } = found;
  const signature = withInputs(first.signature, first.inputs);
  if (!signature) return;
  const shrunk = foundBy === "token" ? NOT_SHRUNK : yield* shrink(info, jobs, first, signature);
  const { report, isSteady, ...details } = yield* explain(jobs, first, signature, shrunk, isFurther);
  const durationMs = Math.min(report.durationMs ?? Infinity, shrunk.fastestMs ?? Infinity);
  const isQuick = durationMs < SLOW_MS;
  found.report = { ...report, durationMs };
  found.failure = { ...describe(info, report), foundBy, original, ...details };
  found.isRepeatable = isSteady && isQuick && !isFatal(signature) && signature.kind !== "stray";
}

/** Marks the values of a shrunk case that do not matter. */
export function* markIrrelevant(info: PropertyInfo, jobs: JobRunner, found: FoundFailure): Task<void> {
  const { report, failure } = found;
  const { choices, example } = report.case;
  const signature = withInputs(report.signature, report.inputs);
  // A limit on shrinking is a limit on calls of the body.
  if (!signature || !found.isRepeatable || info.settings.shrink !== true || example !== undefined) return;
  if (choices.length === 0) return;
  const varied = yield* resultOf(jobs, { kind: "vary", choices, signature, timeout: quickTimeout(info) });
  found.failure = { ...failure, irrelevant: varied.irrelevant, entries: withMarks(failure.entries, varied) };
}

export function quickTimeout({ settings }: PropertyInfo): number {
  return Math.min(settings.timeout, QUICK_TIMEOUT);
}

const NOT_SHRUNK: ShrinkResult = { steps: 0, attempts: 0, path: [] };

function* shrink(
  { settings, expectation }: PropertyInfo,
  jobs: JobRunner,
  first: CaseReport,
  signature: Signature,
): Task<ShrinkResult> {
  const { shrink, timeout } = settings;
  if (!shrink) return NOT_SHRUNK;
  const maxAttempts = shrink === true ? MAX_SHRINK_ATTEMPTS : shrink;
  const pace =
    signature.kind === "timeout"
      ? { ...HANG, timeout: Math.min(timeout, HANG.timeout) }
      : // A hang must not pass for the counterexample that `fails` asks for, so there each is seen out.
        { timeout, maxMs: MAX_SHRINK_MS, waitedMs: expectation === "fails" ? undefined : first.waitedMs };
  return yield* resultOf(jobs, {
    kind: "shrink",
    case: first.case,
    signature,
    maxAttempts,
    avoid: [],
    ...pace,
  });
}

/** Runs the simplest case once more, to note all that happens in it and to see that it fails again. */
function* explain(
  jobs: JobRunner,
  first: CaseReport,
  signature: Signature,
  { best, steps, attempts, path, stopped }: ShrinkResult,
  isFurther: boolean,
): Task<{ report: CaseReport; isSteady?: boolean } & Partial<Failure>> {
  const shrinking = { shrinks: steps, shrinkAttempts: attempts, shrinkPath: path, shrinkStopped: stopped };
  // The first error may have left the system broken, so that all later ones are only its consequence.
  const repeated =
    best &&
    !isSameWording(first, best) &&
    !signature.blame &&
    !isFatal(signature) &&
    (yield* resultOf(jobs, { kind: "replay", case: first.case }));
  const final = yield* resultOf(jobs, { kind: "replay", case: (best ?? first).case, final: true, isFurther });
  if (isSameFailure(signature, final.signature)) {
    const isSteady = isSameWording(first, best ? repeated || first : final);
    return {
      report: isSteady ? final : { ...final, errors: [...first.errors, CHANGED, ...final.errors] },
      isSteady,
      ...shrinking,
    };
  }
  if (!best || signature.kind !== "timeout") return { report: best ?? first, ...shrinking, flaky: true };
  // The simpler case was only slow.
  const again = yield* resultOf(jobs, { kind: "replay", case: first.case });
  return isSameFailure(signature, again.signature) ? { report: again } : { report: first, flaky: true };
}

const CHANGED = plainError(
  "That was the first error. Its input then failed in other words, so the body depends on more than its input:",
);

type FailedCase = Pick<CaseReport, "signature" | "inputs" | "errors">;

/** One error in the same words is one bug, though two lines of the body may lead to it. */
export function isSameBug(a: FailedCase, b: FailedCase): boolean {
  const ignoresCaller = isSameWording(a, b);
  const [first, second] = [a, b].map(({ signature, inputs }) =>
    withInputs(ignoresCaller && signature ? { ...signature, reachedFrom: undefined } : signature, inputs),
  );
  return Boolean(first && second && (isSameFailure(first, second) || isSameFailure(second, first)));
}

/** Whether two cases failed in the same words, apart from those with digits and those of their inputs. */
function isSameWording(a: FailedCase, b: FailedCase): boolean {
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const quoted = new Set(wordsOf([...a.inputs, ...b.inputs].join()));
  const wording = ({ errors }: FailedCase): string =>
    wordsOf(errors[0]?.message.split("\n", 1)[0] ?? "")
      .filter((word) => !quoted.has(word) && !/\d/.test(word))
      .join();
  return wording(a) === wording(b);
}

function describe(info: PropertyInfo, report: CaseReport): Failure {
  const { inputs, entries, output, example } = report;
  const { successes, failures } = limitsOf(info);
  const errors = [...report.errors];
  if (report.status === "passed") {
    const allowed = successes === 0 ? "no case should" : `maxSuccess allows only ${successes} to`;
    errors.push(plainError(`This case passed, and ${allowed}.`));
  } else if (failures > 0 && failures < Number.POSITIVE_INFINITY && !isFatal(report.signature)) {
    errors.push(plainError(`More cases failed than the ${failures} that maxFailure allows.`));
  }
  const token = encodeToken({ ...report.case, property: propertyId(info.file, info.name) });
  return {
    ...blameless(errors.map(headline).join("\n"), errors),
    inputs,
    entries,
    output,
    token,
    ...(example && { example }),
  };
}
