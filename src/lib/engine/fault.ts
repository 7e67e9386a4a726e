import { type ErrorReport, framesOf, plainError, read, reportError } from "../show/error.js";
import { count } from "../show/text.js";
import { type Frame, isOwnFrame, isUserFrame } from "../stack.js";

/** One thing that went wrong in a case. */
export type Fault =
  | { kind: "threw" | "generator threw" | "stray"; thrown: unknown }
  /** `by` names the action or invariant that returned, if it was not the body. */
  | { kind: "returned" | "timeout"; message: string; by?: string };

/** What two failures must share to count as the same one, so that shrinking does not slide between bugs. */
export interface Signature {
  /** "passed" is the signature of a counterexample to "this never holds"; "crash" is a worker's death. */
  kind: Fault["kind"] | "passed" | "crash";
  name?: string;
  /** The innermost line of the user's code. Messages are not compared, because they quote the input. */
  thrownAt?: string;
  /** The line of the body that led there, unless the stack was cut short. */
  reachedFrom?: string;
}

export function timeoutFault(ms: number): Fault {
  return { kind: "timeout", message: `Timed out: the case did not finish within ${count(ms, "ms", "ms")}.` };
}

export function signatureOf(fault: Fault | undefined): Signature {
  if (!fault || "message" in fault) return { kind: fault?.kind ?? "passed", ...(fault?.by && { name: fault.by }) };
  const { kind, thrown } = fault;
  const name = read(thrown, "name");
  if (typeof name !== "string") return { kind, name: typeof thrown };
  // Where a stack overflows is an accident of its depth.
  if (name === "RangeError" && /call stack/.test(String(read(thrown, "message")))) return { kind, name: "overflow" };
  const frames = framesOf(thrown);
  const first = Math.max(0, frames.findIndex(isUserFrame));
  const engine = frames.findIndex((frame, i) => i > first && isOwnFrame(frame));
  const outermost = engine < 0 ? undefined : frames.slice(0, engine).findLast(isUserFrame);
  return { kind, name, thrownAt: position(frames[first]), reachedFrom: position(outermost) };
}

function position(frame: Frame | undefined): string | undefined {
  return frame && `${frame.file}:${frame.line}:${frame.column}`;
}

export function isSameFailure(a: Signature, b: Signature | undefined): boolean {
  if (a.kind !== b?.kind || a.name !== b.name || a.thrownAt !== b.thrownAt) return false;
  return !a.reachedFrom || !b.reachedFrom || a.reachedFrom === b.reachedFrom;
}

export function reportFault(fault: Fault): ErrorReport {
  if ("message" in fault) return plainError(fault.message);
  const report = reportError(fault.thrown);
  if (fault.kind === "threw") return report;
  const prefix = fault.kind === "stray" ? "Uncaught" : "A generator threw";
  return { ...report, name: `${prefix} ${report.name}`.trimEnd() };
}

/** The fault as something that a user's callback can handle. */
export function errorOf(fault: Fault | undefined): unknown {
  return fault && ("message" in fault ? new Error(fault.message) : fault.thrown);
}
