import type { Warnings } from "../base/current.js";
import type { Frame } from "../base/stack.js";
import type { Signature } from "../case/fault.js";
import type { TableTally } from "../case/statistics/label-counts.js";
import type { Premise } from "../case/statistics/premises.js";
import type { Profile, Specimen } from "../case/statistics/profile.js";
import type { Table } from "../case/statistics/table.js";
import type { BestScore, Peak } from "../case/targets.js";
import type { Entry } from "../case/transcript.js";
import type { Case } from "../choice/token.js";
import type { ErrorReport } from "../value/error.js";
import type { PlainSettings } from "./settings.js";

// Everything here is plain data, which can cross a thread boundary.

/** How a property ended. `gave-up` (too many discards) counts as a failure. */
export type Status = "passed" | "proved" | "failed" | "gave-up" | "skipped";

/** Of which cases the body should hold; "fails" is "not of all". */
export type Expectation = "all" | "fails" | "some" | "none";

/** What is known of a property before it runs. */
export interface PropertyInfo {
  file: string;
  name: string;
  /** The `size` of each argument's generator. */
  sizes: number[];
  examples: number;
  expectation: Expectation;
  mustProve: boolean;
  /** Whether an argument is `exhaustive()`. */
  isExhaustive: boolean;
  settings: PlainSettings;
  /** The warning about an `expect` in the body that has no matcher. */
  unchecked?: string;
}

/** One case, as text. */
export interface CaseReport {
  /** A stale case no longer gives the inputs that were saved with it. */
  status: "passed" | "failed" | "discarded" | "stale";
  case: Case;
  signature?: Signature;
  /** Something failed, but which case did it cannot be known. */
  anonymous?: boolean;
  inputs: string[];
  entries: Entry[];
  errors: ErrorReport[];
  output: string;
  warnings?: Warnings;
  /** The longest that any of its promises was awaited. */
  waitedMs?: number;
  /** Of a replay: how long the case ran. Of a shrunk case: the least time that its failure took. */
  durationMs?: number;
  /** Of a final replay: its arguments as an entry for `examples`. */
  example?: string;
}

/** A crash, a hang or a stray error that was seen, whether or not a case could be blamed for it. */
export interface Mishap {
  kind: Signature["kind"];
  error: ErrorReport;
  /** It has a harmless cause, and draws only a warning. */
  isExcused?: true;
}

/** Why a property failed. Where no one case is to blame, `inputs` and `token` are empty. */
export interface Failure {
  /** The shrunk arguments and then the draws, each a JavaScript expression. */
  inputs: string[];
  message: string;
  token: string;
  /** `marked` is the text with a comment after each value that does not matter, if there is any. */
  entries: (Entry & { marked?: string })[];
  errors: ErrorReport[];
  /** What the final case wrote to the console. */
  output: string;
  foundBy?: "random" | "fuzzing" | "enumeration" | "example" | "saved" | "token";
  /** The inputs as they were first found. */
  original: string[];
  shrinks: number;
  shrinkAttempts: number;
  /** The inputs after each shrink step, shortened; the middle of a long path is left out. */
  shrinkPath: string[];
  /** Why shrinking stopped before it had tried everything. */
  shrinkStopped?: string;
  /** The case did not fail in the same way when it was run again. */
  flaky: boolean;
  /** The indexes of the inputs for which any value fails. */
  irrelevant?: number[];
  /** The parts of the expression that was false, the whole first, with their printed values. */
  expression?: { text: string; value: string }[];
  /** The lines that the failing cases run and the passing ones do not. `text` is the line's source. */
  suspects?: { file: string; line: number; text?: string }[];
  /** The source of an entry for `examples`: the list of arguments. */
  example?: string;
}

export interface Counts {
  successes: number;
  failures: number;
  discards: number;
  /** The time that the cases took. Kept only under `maxTime`. */
  ms?: number;
}

/** What the health checks know of the random cases. Sizes are sums of the logarithms of numbers of choices. */
export interface Health {
  cases: number;
  discards: number;
  /** How many values filters rejected without discarding the case. */
  retries: number;
  /** The size of all those, and of the discarded cases. */
  rejectedSize: number;
  /** How many accepted cases came after a rejection, their size in all, and the choices of the first distinct ones. */
  sampled: number;
  sampledSize: number;
  samples: string[];
  /** How many cases were timed, and how many of those were slow to make. */
  timed: number;
  slow: number;
}

/** What a range of cases showed. Tallies add up, so it does not matter how the cases were divided. */
export interface Tally extends Counts {
  /** A sample of the discards and of the retries of filters, by where they came from. */
  discardSites: Record<string, { reason: string; site?: Frame; count: number; retries?: number }>;
  health?: Health;
  /** The labels of the cases that were not discarded. */
  tables: TableTally[];
  /** The cases that were measured, if a profile was asked for. */
  specimens?: Specimen[];
  /** The best scores of those cases. */
  peaks: Peak[];
  warnings?: Warnings;
  premises?: Premise[];
  /** A body called `check` on random cases. */
  hasNestedSamples?: true;
}

/** What one shard found of a property whose cases were divided. Only a merge can judge the whole. */
export interface Part {
  settings: PlainSettings;
  /** How the shard's cases were chosen. Missing if the run ended before them. */
  strategy?: "random" | "proof";
  tally: Tally;
  /** Those of its failures, in order, by which a merge tells the same bug on two shards. */
  signatures?: Signature[];
}

export interface Outcome {
  status: Status;
  seed: number;
  runs: number;
  discards: number;
  failure?: Failure;
  /** The further distinct failures, in the order in which they were found. */
  otherFailures?: Failure[];
  /** What `property.fails` found. */
  counterexample?: Failure;
  /** Why the property gave up. */
  reason?: string;
  /** The filter or assumption that discarded most, when the property gave up. */
  discardedAt?: Frame;
  /** Why a property that was asked for a proof was only sampled. */
  notProved?: string;
  /** Present if `maxTime` ended the run before its last case. */
  stoppedEarly?: true;
  /** How the cases were labelled, if they were and no one of them ended the run. */
  statistics?: Table[];
  /** What the inputs were like, if that was asked for. */
  profile?: Profile;
  /** The best score under each label, if `t.target` was called. */
  targets?: BestScore[];
  warnings: string[];
}

export interface ShardOutcome extends Outcome {
  /** Present if this shard ran only some of the cases. */
  part?: Part;
}

/** A property's failures, the first and then the others. */
export function failuresOf<F>({ failure, otherFailures = [] }: { failure?: F; otherFailures?: F[] }): F[] {
  return failure ? [failure, ...otherFailures] : [];
}
