import { type Task, wait } from "../base/task.js";
import type { Context } from "../case/context.js";
import { isSameFailure, type Signature } from "../case/fault.js";
import { Halt, summarise } from "../case/transcript.js";
import type { Case } from "../choice/token.js";
import { PASSES } from "../shrink/passes/index.js";
import { type Candidate, Shrinker } from "../shrink/shrinker.js";
import type { ErrorReport } from "../value/error.js";
import { fingerprint } from "../value/hash.js";
import type { Property } from "./property.js";
import type { CaseReport, Mishap } from "./result.js";

/** Looks for the simplest case that fails as `case` does. */
export interface ShrinkJob {
  kind: "shrink";
  case: Case;
  signature: Signature;
  maxAttempts: number;
  maxMs: number;
  /** The time allowed for each attempt. */
  timeout: number;
  /** How long the failing case waited. If given, an attempt that waits far longer is given up before its timeout. */
  waitedMs?: number;
  /** Choices that are known to kill the worker without showing this failure. */
  avoid: (readonly number[])[];
}

export interface ShrinkResult {
  /** The simplest failing case, if any was simpler than the first. */
  best?: CaseReport;
  steps: number;
  attempts: number;
  path: string[];
  stopped?: string;
  /** The least time that a failing attempt took. */
  fastestMs?: number;
  /** The first attempt that hung or broke, if the failure itself did not. */
  mishaps?: Mishap[];
}

/** The wait that an attempt is allowed halves with each one that is given up, from `first` down to `least`. */
const WAIT = { first: 1000, least: 50, timesFailure: 20 };

/** How many steps the path shows at each end: fewer for a large case, which is slow to print. */
const pathEndsOf = ({ choices }: Case): number => (choices.length > 2000 ? 2 : 15);

export function* shrink(property: Property, job: ShrinkJob): Task<ShrinkResult> {
  const { listener } = property;
  const avoided = new Set(job.avoid.map((choices) => fingerprint(choices)));
  const onInput = (t: Context): void => {
    if (avoided.size > 0 && avoided.has(fingerprint(t.source.choices()))) throw new Halt();
    listener?.onInput?.(t);
  };
  const leastWait = Math.max(WAIT.least, WAIT.timesFailure * (job.waitedMs ?? Number.POSITIVE_INFINITY));
  const options = {
    example: job.case.example,
    timeout: job.timeout,
    waitLimit: Math.max(WAIT.first, leastWait),
    onInput,
  };
  let mishaps: Mishap[] | undefined;
  let fastestMs = Number.POSITIVE_INFINITY;
  const pathEnds = pathEndsOf(job.case);
  const firstSteps: Context[] = [];
  const lastSteps: Context[] = [];

  const prepare: Candidate = (source, isKnownToFail) => {
    // The first case is only being traced, so its body need not go past its last draw.
    const stopAtEnd = (t: Context): void => {
      if (t.source.length >= job.case.choices.length) throw new Halt();
    };
    const t = property.prepare(source, isKnownToFail ? { ...options, onInput: stopAtEnd } : options);
    if (!t.args && job.signature.kind !== "generator threw") return undefined;
    return {
      *run() {
        const ms = yield* property.executeTimed(t);
        if (t.faults) fastestMs = Math.min(fastestMs, ms);
        if (t.faults && !isKnownToFail) yield* wait(property.notify("onFailure", t));
        if (isSameFailure(job.signature, t.signature)) return "failed";
        const kind = t.faults?.find(({ kind }) => kind === "timeout" || kind === "broke" || kind === "stray")?.kind;
        if (kind === "timeout" && options.waitLimit < (job.timeout || Number.POSITIVE_INFINITY))
          options.waitLimit = Math.max(leastWait, options.waitLimit / 2);
        else if (kind) mishaps ??= [{ kind, error: property.report(t).errors.at(-1) as ErrorReport }];
        return t.status === "discarded" ? "discarded" : "passed";
      },
      accept() {
        (firstSteps.length < pathEnds ? firstSteps : lastSteps).push(t);
        if (lastSteps.length > pathEnds) lastSteps.shift();
        listener?.onShrink?.(property.report(t));
      },
    };
  };

  const isFatal = job.signature.kind === "crash" || job.signature.kind === "timeout";
  const shrinker = new Shrinker(prepare, { ...job, isFatal });
  const stopped = yield* shrinker.shrink(job.case.choices, PASSES);
  const reports = [...firstSteps, ...lastSteps].map((t) => property.report(t));
  const path = reports.map((report) => summarise(report));
  if (shrinker.steps > path.length) path.splice(pathEnds, 0, "…");
  const { steps, attempts } = shrinker;
  return {
    best: reports.at(-1),
    steps,
    attempts,
    path,
    stopped,
    mishaps,
    ...(Number.isFinite(fastestMs) && { fastestMs }),
  };
}
