import type { CaseReport, Failure, Outcome, Part } from "../lib/engine/result.js";
import type { PlainSettings } from "../lib/engine/settings.js";
import type { Shard } from "../lib/engine/share.js";
import type { ErrorReport } from "../lib/value/error.js";

// All that reporters know of a run. It is plain data, and paths are relative to the project's root.

export interface PropertyName {
  file: string;
  name: string;
}

export interface ReportedFailure extends Failure {
  /** One shell command that reproduces the failure. */
  command: string;
  savedTo?: string;
  /** Only from `proptest diff`. */
  difference?: Difference;
}

/** A call as source text, and for each version the things that it does and the other does not. */
export interface Difference {
  call: string;
  before: string[];
  after: string[];
}

/** What `proptest diff` compared the working tree with. */
export interface DiffSummary {
  /** As it was given. */
  revision: string;
  commit: string;
  /** The changed lines that no input reached. One that `isRemoved` is a line of the revision. */
  unreached: { file: string; line: number; isRemoved?: boolean }[];
}

/** How the fuzzing of a property stands. */
export interface FuzzStatus {
  casesPerSecond: number;
  /** The ways through conditions, and the functions, that its cases have reached. */
  branches: number;
  sinceNewBranchMs: number;
  /** How many cases are kept. */
  corpus: number;
}

export interface PropertyResult extends PropertyName, Outcome {
  /** Where it is declared. Looked up only for a property that did not hold, and for `--list`. */
  line?: number;
  failure?: ReportedFailure;
  otherFailures?: ReportedFailure[];
  /** Only if it was fuzzed. */
  fuzz?: FuzzStatus;
  durationMs: number;
  /** Present if this shard ran only some of the cases. */
  part?: Part;
}

/** Something that kept properties from running. `file` is empty if it concerns the whole run. */
export interface RunError {
  file: string;
  /** The property that could not run, if it was only one. */
  name?: string;
  message: string;
  error: ErrorReport;
}

/** The whole of a run, as `--reporter json` prints it. */
export interface RunReport {
  version: 1;
  seed: number;
  /** By file, and then in the order of declaration. */
  properties: PropertyResult[];
  errors: RunError[];
  warnings: string[];
  interrupted: boolean;
  /** `properties` names those of all shards, and `fingerprint` is the same for shards of one run. */
  shard?: Shard & { properties: PropertyName[]; fingerprint: string };
  diff?: DiffSummary;
  durationMs: number;
}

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

export type RunEvent =
  | { type: "start"; seed: number; files: string[] }
  /** Sent if a file is slow to load. */
  | { type: "busy"; file: string }
  /** Sent for each property before anything else about it. */
  | ({ type: "declared"; settings: PlainSettings } & PropertyName)
  | ({ type: "progress"; phase: "running" | "shrinking"; runs: number; fuzz?: FuzzStatus } & PropertyName)
  /** Sent only if the run is `detailed`. */
  | ({ type: "detail" } & Detail & PropertyName)
  /** What a file wrote to the console outside its cases. */
  | { type: "output"; file: string; text: string }
  | { type: "property"; result: PropertyResult }
  | { type: "file"; file: string; results: PropertyResult[] }
  | { type: "end"; report: RunReport };

export function keyOf({ file, name }: PropertyName): string {
  return `${file}\n${name}`;
}

export function hasFailed({ status }: Pick<Outcome, "status">): boolean {
  return status === "failed" || status === "gave-up";
}

export function exitCodeOf({ interrupted, errors, properties }: RunReport): number {
  if (interrupted) return 130;
  if (errors.length > 0) return 2;
  return properties.some(hasFailed) ? 1 : 0;
}
