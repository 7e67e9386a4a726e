import { runningCases } from "../base/current.js";
import { type MaybePromise, run, type Task, wait } from "../base/task.js";
import type { Context } from "../case/context.js";
import { searchRange } from "./concurrent.js";
import { type Partition, type PartitionJob, partition } from "./partition.js";
import { guardPrototypes, guardSearch } from "./pollution.js";
import type { Property } from "./property.js";
import { type ReplayJob, replay } from "./replay.js";
import type { CaseReport, Mishap, Outcome } from "./result.js";
import { type ResumeJob, type ResumeResult, resume } from "./resume.js";
import type { SearchJob, SearchResult } from "./search.js";
import { type ShrinkJob, type ShrinkResult, shrink } from "./shrink.js";
import { type VaryJob, type VaryResult, vary } from "./vary.js";

// A job is a step of a property that calls the body. Jobs and their results are plain data, so any worker can do one.

/** Fuzzes for the property's share of `--fuzz`. Only the command can do it, in many a `FuzzSlice`. */
export interface FuzzJob {
  kind: "fuzz";
}

export type Job = SearchJob | ShrinkJob | ReplayJob | VaryJob | ResumeJob | PartitionJob | FuzzJob;

export type Searched = Pick<SearchResult, "tally" | "stop">;

/** Any result comes with the mishaps that its job met, so that none can miss the verdict. */
export interface WithMishaps {
  mishaps?: Mishap[];
}

export interface JobResults {
  search: Searched & WithMishaps;
  shrink: ShrinkResult & WithMishaps;
  replay: CaseReport & WithMishaps;
  vary: VaryResult & WithMishaps;
  resume: ResumeResult & WithMishaps;
  partition: Partition & WithMishaps;
  fuzz: Searched & WithMishaps;
}

/** What the phases of a property hand their jobs to. */
export interface JobRunner {
  run(job: Job): MaybePromise<JobResults[Job["kind"]]>;
  /** Called whenever more is known of the latest failure, which is the last in `outcome`. `report` is its case. */
  found?(outcome: Outcome, report: CaseReport): void;
}

export function resultOf<J extends Job>(jobs: JobRunner, job: J): Task<JobResults[J["kind"]]> {
  return wait(jobs.run(job)) as Task<JobResults[J["kind"]]>;
}

/** Does a job on the spot. `onReplay` gets each replayed case, whose values a result cannot hold. */
export function perform(property: Property, job: Job, onReplay?: (t: Context) => void): Task<JobResults[Job["kind"]]> {
  if (job.kind === "search") return runningCases(property, guardSearch(property, job, searchRange(property, job)));
  return runningCases(property, guardPrototypes(property, dispatch(property, job, onReplay)));
}

function* dispatch(
  property: Property,
  job: Exclude<Job, SearchJob>,
  onReplay?: (t: Context) => void,
): Task<JobResults[Job["kind"]]> {
  switch (job.kind) {
    case "shrink":
      return yield* shrink(property, job);
    case "vary":
      return yield* vary(property, job);
    case "resume":
      return yield* resume(property, job);
    case "partition":
      return partition(property, job);
    case "replay": {
      const { t, report } = yield* replay(property, job);
      onReplay?.(t);
      return report;
    }
    case "fuzz":
      throw new Error("Only the command can fuzz.");
  }
}

export function localJobs(property: Property, onReplay?: (t: Context) => void): JobRunner {
  return { run: (job) => run(perform(property, job, onReplay)) };
}

/** The same runner, which also adds the mishaps of every job to `mishaps`. */
export function notingMishaps(runner: JobRunner, mishaps: Mishap[]): JobRunner {
  function* noted(job: Job): Task<JobResults[Job["kind"]]> {
    const result = yield* resultOf(runner, job);
    mishaps.push(...(result.mishaps ?? []));
    return result;
  }
  return { run: (job) => run(noted(job)) };
}
