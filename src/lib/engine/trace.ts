import { now } from "../base/clock.js";
import { runningCases } from "../base/current.js";
import { isUserFrame } from "../base/stack.js";
import type { Task } from "../base/task.js";
import { isFatal, isSameFailure, type Signature } from "../case/fault.js";
import { type Evaluation, returnsOf, Trace, tracer } from "../case/trace.js";
import { Transcript } from "../case/transcript.js";
import { replaying } from "../choice/replay.js";
import type { Source } from "../choice/source.js";
import type { Case } from "../choice/token.js";
import { framesOf } from "../value/error.js";
import { HIDDEN } from "../value/stand-in.js";
import { RandomCases } from "./cases.js";
import { guardPrototypes } from "./pollution.js";
import type { Property } from "./property.js";

/** Runs a counterexample in a traced bundle, to see which condition was false and which statements only failures run. */
export interface TraceJob {
  kind: "trace";
  case: Case;
  signature: Signature;
  /** How many random cases to compare it with, and how many that are nearly the same as it. */
  others: number;
  /** The time allowed for each case. */
  timeout: number;
}

/** By the sites of the traced bundle. */
export interface TraceResult {
  /** Those of the false condition, in the order of their evaluation. The last is the whole. */
  parts: Trace["parts"];
  suspects: number[];
}

/** The time for the other cases: at the pace of the quickest, which a busy machine hardly changes, and by the clock. */
const MAX_MS = { paced: 500, real: 5000 };
/** With fewer passing cases, too many statements are missed by chance. */
const MIN_PASSING = { ofAll: 10, ifOutOfTime: 30 };

export function traceFailure(property: Property, job: TraceJob): Task<TraceResult> {
  return runningCases(property, guardPrototypes(property, new FailureTracer(property, job).run()));
}

class FailureTracer {
  /** The least time that a case has taken. */
  private quickestMs = Number.POSITIVE_INFINITY;

  constructor(
    private readonly property: Property,
    private readonly job: TraceJob,
  ) {}

  /** The first replay finds the condition, so that the second need print the parts of no other. */
  *run(): Task<TraceResult> {
    // `onFailure` is owed every failing call, and has been told of the last.
    const first = this.property.settings.onFailure ? undefined : yield* this.replay();
    const condition = first && this.falseCondition(first);
    const second = first && (yield* this.replay(condition));
    if (!second) return { parts: [], suspects: [] };
    const again = this.falseCondition(second);
    const isSteady = again?.site === condition?.site && again?.nth === condition?.nth;
    const parts = isSteady && second.isWhole && !this.mayReveal(second) ? second.parts : [];
    return { parts, suspects: this.job.others > 0 ? yield* this.suspects(common(second.statements, first)) : [] };
  }

  /** Those of `statements` that every case which fails in this way runs, and no case which passes. */
  private *suspects(statements: Iterable<number>): Task<number[]> {
    const deadline = now() + MAX_MS.real;
    let suspects = [...statements];
    let [calls, passing, isOutOfTime] = [0, 0, false];
    for (const source of this.otherCases()) {
      isOutOfTime = calls++ * this.quickestMs > MAX_MS.paced || now() > deadline;
      if (suspects.length === 0 || isOutOfTime) break;
      const trace = yield* this.trace(source);
      const { status, interruption, signature } = trace.t;
      if (isFatal(signature)) return [];
      if (this.isSame(trace)) suspects = common(suspects, trace);
      else if (status === "passed" && !interruption) {
        suspects = suspects.filter((site) => !trace.statements.has(site));
        passing++;
      }
    }
    // What a body leaves behind, such as a file, must be the counterexample's.
    const last = yield* this.replay();
    const isClear = passing >= (isOutOfTime ? MIN_PASSING.ifOutOfTime : MIN_PASSING.ofAll);
    return last && isClear ? common(suspects, last) : [];
  }

  /** Random cases take turns with those that differ from the counterexample in one choice. */
  private *otherCases(): Iterable<Source> {
    const { case: failing, others } = this.job;
    const { choices } = failing;
    const edits = [(n: number) => n - 1, (n: number) => n + 1, (n: number) => Math.trunc(n / 2)];
    const near = Math.min(others, choices.length * edits.length);
    const random = new RandomCases(this.property, { from: [0], to: [others] });
    for (let i = 0; i < others; i++) {
      yield random.source;
      random.advance(false);
      const at = Math.floor((i * choices.length) / near);
      if (i < near) yield replaying(choices.with(at, edits[i % edits.length](choices[at])));
    }
  }

  /** Gives nothing unless the counterexample fails as it did. */
  private *replay(watched?: Evaluation): Task<Trace | undefined> {
    const { choices, example } = this.job.case;
    const trace = yield* this.trace(replaying(choices), example, watched);
    return this.isSame(trace) ? trace : undefined;
  }

  private *trace(source: Source, example?: number, watched?: Evaluation): Task<Trace> {
    const { property } = this;
    const t = property.prepare(source, { example, timeout: this.job.timeout, onInput: property.listener?.onInput });
    const trace = new Trace(t, watched);
    tracer.trace = trace;
    try {
      this.quickestMs = Math.min(this.quickestMs, yield* property.executeTimed(t));
    } finally {
      tracer.trace = undefined;
    }
    return trace;
  }

  private isSame({ t }: Trace): boolean {
    return t.status === "failed" && isSameFailure(byLine(this.job.signature), t.signature && byLine(t.signature));
  }

  /** The condition that the body returned, or that of the assertion which threw. */
  private falseCondition({ t, conclusions, begun }: Trace): Evaluation | undefined {
    const fault = t.faults?.[0];
    const all = [...conclusions.values()];
    const { within, own } = returnsOf(this.property.definition.body);
    const frames = fault && "thrown" in fault ? framesOf(fault.thrown).filter(isUserFrame) : [];
    const found = all.findLast(({ site, lines }, i) => {
      if (fault?.kind !== "returned") return lines && frames.some(({ line }) => lines[0] <= line && line <= lines[1]);
      // An invariant of a state machine is judged as soon as it returns.
      return fault.by ? i === all.length - 1 && within.includes(site) : own.includes(site);
    });
    // The parts of evaluations that overlap cannot be told apart.
    return found?.isFalse && found.nth === begun.get(found.site) ? found : undefined;
  }

  /** Whatever is computed from a hidden value may give it away. */
  private mayReveal({ t, parts }: Trace): boolean {
    const values = new Transcript();
    this.property.inputsOf(t, values);
    const isHidden = values.inputs.some((input) => input.includes(HIDDEN));
    return isHidden || parts.some(({ value = "" }) => values.secrets.conceal(value) !== value);
  }
}

function common(sites: Iterable<number>, { statements }: Trace): number[] {
  return [...sites].filter((site) => statements.has(site));
}

/** A traced bundle has the lines of the plain one, but not its name or its columns. */
function byLine(signature: Signature): Signature {
  const lineOf = (position?: string): string | undefined => position?.split(":").at(-2);
  return { ...signature, thrownAt: lineOf(signature.thrownAt), reachedFrom: lineOf(signature.reachedFrom) };
}
