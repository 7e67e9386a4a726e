import type { Frame } from "../../lib/base/stack.js";
import type { FuzzJob, FuzzResult } from "../../lib/engine/fuzz.js";
import type { Partition, PartitionJob } from "../../lib/engine/partition.js";
import type { ReplayJob } from "../../lib/engine/replay.js";
import type { CaseReport, PropertyInfo } from "../../lib/engine/result.js";
import type { SearchJob, SearchResult } from "../../lib/engine/search.js";
import type { Settings } from "../../lib/engine/settings.js";
import type { ShrinkJob, ShrinkResult } from "../../lib/engine/shrink.js";
import type { ErrorReport } from "../../lib/value/error.js";
import type { HeadStart } from "../opening.js";

// What the runner and a worker say to each other. All of it is plain data.

/** A property file, bundled, with all that a worker needs to load it. */
export interface Target {
  /** Relative to the project's root, with `/`. */
  file: string;
  url: string;
  /** Whether the bundle is instrumented for fuzzing. */
  hasProbes?: boolean;
  seed: number;
  /** The settings below those in the file. */
  base: Settings;
  /** Where to import the config from, if it has callbacks, which cannot be sent. */
  configUrl?: string;
  /** The settings above those in the file: flags and variables. */
  overrides: Settings;
}

export interface Listed extends PropertyInfo {
  modifier?: "skip" | "only";
  site?: Frame;
}

export type Job = FuzzJob | SearchJob | ShrinkJob | ReplayJob | PartitionJob;

export interface JobResults {
  fuzz: FuzzResult | undefined;
  search: SearchResult;
  shrink: ShrinkResult;
  replay: CaseReport;
  partition: Partition;
}

export interface JobRequest<J extends Job = Job> {
  kind: "job";
  target: Target;
  name: string;
  job: J;
  /** Note every case in the journal, and wait after each for the errors that it left behind. */
  careful: boolean;
  /** Report every case and shrink step. */
  detailed: boolean;
}

export interface ListRequest {
  kind: "list";
  target: Target;
  headStart?: HeadStart;
}

/** They are sent in batches. A worker answers at least the first, and says nothing until it has stopped. */
export type Request = ListRequest | JobRequest | { kind: "leave" };

/** A case or a shrink step, for those who asked to see them all. */
export interface Detail {
  phase: "case" | "shrink";
  report: CaseReport;
  /** Where the case came from, in a word or two. */
  how: string;
  durationMs?: number;
  /** What the body labelled the case with. */
  features?: [name: string, value: string][];
}

export interface Reply<T = unknown> {
  /** Missing if there is a `problem`. */
  value?: T;
  /** "usage" could not run; "hook" is a failed `beforeAll` or `afterAll`; "threw" is anything else. */
  problem?: { kind: "usage" | "hook" | "threw"; error: ErrorReport };
  /** An error that nothing caught, and that no one case could be blamed for. */
  stray?: ErrorReport;
  /** The worker has left its file, and should not be given another. */
  isSpent?: boolean;
  /** After a head start: the replies to the openings that were run, by the names of their properties. */
  openings?: [name: string, reply: Reply<SearchResult>][];
  /** The head start ran every property, and all were uneventful. */
  isFileDone?: boolean;
  details: Detail[];
  /** What was written to the console outside any case. */
  output: string;
  durationMs: number;
}
