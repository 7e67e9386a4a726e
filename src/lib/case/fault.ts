import { brandOf } from "../base/brand.js";
import { type Frame, isOwnFrame, isUserFrame } from "../base/stack.js";
import type { Violation } from "../logic/assert.js";
import { type Blame, sharesBlame } from "../logic/blame.js";
import type { Diagnosis } from "../logic/explain.js";
import { type ErrorReport, framesOf, isStackOverflow, plainError, read, reportError } from "../value/error.js";
import type { Secrets } from "../value/secrets.js";
import { count } from "../value/text.js";

/** "broke": a hook threw, or the code tried to end the process. */
export type ThrownKind = "threw" | "generator threw" | "stray" | "broke";

/** One thing that went wrong in a case. */
export type Fault =
  | { kind: ThrownKind; thrown: unknown }
  /** `by` names the action or invariant that returned, if it was not the body. */
  | { kind: "returned" | "timeout"; message: string; by?: string; diagnosis?: Diagnosis };

/** What two failures must share to count as the same one, so that shrinking does not slide between bugs. */
export interface Signature {
  /** "passed" is the signature of a counterexample to "this never holds"; "crash" is a worker's death. */
  kind: Fault["kind"] | "passed" | "crash";
  name?: string;
  /** The innermost line of the user's code. Messages are not compared, because they quote the input. */
  thrownAt?: string;
  /** The line of the body that led there, unless the stack was cut short. */
  reachedFrom?: string;
  /** Of a failed claim. */
  blame?: Blame;
  /** A fatal fault followed this one. */
  endsFatally?: true;
}

/** Whether a failure leaves the body's verdict unknown, so that no property may expect or tolerate it. */
export function isFatal({ kind, endsFatally }: Partial<Signature> = {}): boolean {
  return endsFatally || kind === "crash" || kind === "timeout" || kind === "generator threw" || kind === "broke";
}

export function timeoutFault(ms: number, what = "the case"): Fault {
  return { kind: "timeout", message: `Timed out: ${what} did not finish within ${count(ms, "ms", "ms")}.` };
}

/** Why a claim failed, whether the body returned it or `assertSatisfies` threw. */
function diagnosisOf(fault: Fault): Diagnosis | undefined {
  if ("message" in fault) return fault.diagnosis;
  return brandOf(fault.thrown) === "violation" ? (fault.thrown as Violation).diagnosis : undefined;
}

/** That of a case's first fault. */
export function signatureOf([fault, ...later]: readonly Fault[] = []): Signature {
  const blame = fault && diagnosisOf(fault)?.blame;
  return { ...originOf(fault), ...(blame && { blame }), ...(later.some(isFatal) && { endsFatally: true }) };
}

function originOf(fault: Fault | undefined): Signature {
  if (!fault || "message" in fault) return { kind: fault?.kind ?? "passed", ...(fault?.by && { name: fault.by }) };
  const { kind, thrown } = fault;
  const name = read(thrown, "name");
  if (typeof name !== "string") return { kind, name: typeof thrown };
  // Where a stack overflows is an accident of its depth.
  if (isStackOverflow(thrown)) return { kind, name: "overflow" };
  const frames = framesOf(thrown);
  const first = Math.max(0, frames.findIndex(isUserFrame));
  const engine = frames.findIndex((frame, i) => i > first && isOwnFrame(frame));
  const outermost = engine < 0 ? undefined : frames.slice(0, engine).findLast(isUserFrame);
  return { kind, name, thrownAt: position(frames[first]), reachedFrom: position(outermost) };
}

/** Without the query that a worker adds to load a file afresh, which differs from one worker to the next. */
function position(frame: Frame | undefined): string | undefined {
  return frame && `${frame.file.replace(/\?\d+$/, "")}:${frame.line}:${frame.column}`;
}

/** Lets a failed claim's signature print which parts of its names came from the input. */
export function withInputs(signature: Signature | undefined, inputs: readonly string[]): Signature | undefined {
  return signature?.blame ? { ...signature, blame: { ...signature.blame, input: inputs.join() } } : signature;
}

/** `a` is the failure as it was first found. */
export function isSameFailure(a: Signature, b: Signature | undefined): boolean {
  if (a.kind !== b?.kind || a.name !== b.name || a.thrownAt !== b.thrownAt) return false;
  if (a.blame && b.blame ? !sharesBlame(a.blame, b.blame) : a.blame !== b.blame) return false;
  return !a.reachedFrom || !b.reachedFrom || a.reachedFrom === b.reachedFrom;
}

export function reportFault(fault: Fault): ErrorReport {
  const diagnosis = diagnosisOf(fault);
  if (!diagnosis) return reportPlainFault(fault);
  const { explanation, errors } = diagnosis;
  const causes = errors.map((error) => reportError(error, new Set([fault])));
  return { ...reportPlainFault(fault), name: "", explanation, ...(causes.length > 0 && { causes }) };
}

function reportPlainFault(fault: Fault): ErrorReport {
  if ("message" in fault) return plainError(fault.message);
  const report = reportError(fault.thrown);
  if (fault.kind === "threw" || fault.kind === "broke") return report;
  const prefix = fault.kind === "stray" ? "Uncaught" : "A generator threw";
  return { ...report, name: `${prefix} ${report.name}`.trimEnd() };
}

/** The fault as something that a user's callback can handle. */
export function errorOf(fault: Fault | undefined): unknown {
  return fault && ("message" in fault ? new Error(fault.message) : fault.thrown);
}

const faults = new WeakMap<ErrorReport, Fault>();

/** The report of a fault, without hidden values. On this thread, `thrownBehind` leads back from it. */
export function reportConcealed(fault: Fault, secrets: Secrets): ErrorReport {
  const report = secrets.concealError(reportFault(fault));
  faults.set(report, fault);
  return report;
}

export function thrownBehind(report: ErrorReport): unknown {
  return errorOf(faults.get(report));
}
