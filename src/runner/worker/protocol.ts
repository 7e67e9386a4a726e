import type { Frame } from "../../lib/base/stack.js";
import type { FuzzSlice } from "../../lib/engine/fuzz.js";
import type { Job, JobResults } from "../../lib/engine/jobs.js";
import type { RunPlan } from "../../lib/engine/phases.js";
import type { CaseReport, Outcome, PropertyInfo, ShardOutcome } from "../../lib/engine/result.js";
import type { Settings } from "../../lib/engine/settings.js";
import type { TraceJob } from "../../lib/engine/trace.js";
import type { Literal } from "../../lib/random/literals.js";
import type { ErrorReport } from "../../lib/value/error.js";
import type { Detail } from "../events.js";
import type { Comparison } from "./diff/comparison.js";

// What the runner and a worker say to each other. All of it is plain data.

/** One file in a bundle. */
export interface BundleEntry {
  url: string;
  /** The absolute path of its source. */
  path: string;
}

/** A property file, with all that a worker needs to load it. */
export interface Target {
  /** Relative to the project's root, with `/`. */
  file: string;
  bundle: BundleEntry;
  /** For its random cases. */
  literals?: readonly Literal[];
  /** Whether the bundle is instrumented for fuzzing. */
  hasProbes?: boolean;
  /** Whether the bundle is instrumented to trace a failure. Such a task bears on no verdict. */
  isTraced?: boolean;
  /** Set by the runner once the bundle has proved not to work. How its tasks end then bears on no verdict. */
  isAbandoned?: boolean;
  /** Under `proptest diff`: the bundle holds two versions of an export, and this declares its one property. */
  comparison?: Comparison;
  seed: number;
  /** The settings below those in the file. */
  base: Settings;
  /** Where to load the config from, if it has callbacks, which cannot be sent. */
  config?: BundleEntry;
  /** The settings above those in the file: flags and variables. */
  overrides: Settings;
  /** The time allowed for loading the file, and for its `afterAll` hooks. */
  timeout: number;
  /** Whether to report every case and shrink step. */
  detailed: boolean;
}

/**
 * What the pool schedules. A task loads its file afresh and runs its hooks, so any worker will do. It runs the file's
 * properties; or it does a `job`, such as searching a range or finding what killed another worker.
 */
export interface WorkerTask {
  target: Target;
  job?: JobRequest;
}

export interface JobRequest {
  /** Of the property. */
  name: string;
  job: Job | FuzzSlice | TraceJob;
  /** Note every case in the journal, and wait after each for the errors that it left behind. */
  careful: boolean;
}

export interface Listed extends PropertyInfo {
  modifier?: "skip" | "only";
  site?: Frame;
  /** Whether a `beforeAll` or an `afterAll` hook is around it. */
  hasSetup: boolean;
}

export interface PlannedRun {
  name: string;
  plan: RunPlan;
  /** The results of its first jobs, if another task began it. The phases take these, and so resume where it stopped. */
  results: JobResults[Job["kind"]][];
}

/** A job to do, or the result of the job that the task began. Nothing means that the property is now another task's. */
export type Next = { request: JobRequest } | { result: JobResults[Job["kind"]] } | undefined;

/** What a task can call in the runner. It waits for an answer before each job, so the runner knows what it is doing. */
export interface Runner {
  listed(reply: Reply<Listed[]>): PlannedRun[];
  /** The phases of a property have come to a job. */
  begin(name: string, job: Job): Promise<Next>;
  replied(reply: Reply): Promise<Next>;
  found(name: string, outcome: Outcome, report: CaseReport): void;
  ended(name: string, ending: { outcome: ShardOutcome } | { problem: Problem }): void;
  leaving(): void;
  /** The last call. A worker that `isSpent` is not fit for another task, and waits to be ended. */
  left(reply: Reply, isSpent: boolean): void;
}

export interface Call {
  method: keyof Runner;
  args: unknown[];
  isAwaited: boolean;
}

/** "usage" could not run; "hook" is a failed `beforeAll` or `afterAll`; "threw" is anything else. */
export interface Problem {
  kind: "usage" | "hook" | "threw";
  error: ErrorReport;
}

/** What came of loading a file, doing a job or leaving a file. */
export interface Reply<T = unknown> {
  /** Missing if there is a `problem`. */
  value?: T;
  problem?: Problem;
  /** An error that nothing caught, and that no one case could be blamed for. */
  stray?: ErrorReport;
  details: Detail[];
  /** What was written to the console outside any case. */
  output: string;
}
