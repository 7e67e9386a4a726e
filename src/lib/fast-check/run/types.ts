import type { PreconditionFailure } from "./pre.js";

// The parameters of a run, its details and its plugins refer to each other, so they share this file.

/** How much is kept of the cases of a run. */
export enum VerbosityLevel {
  /** Only the counterexample. */
  None = 0,
  /** Every case that failed. */
  Verbose = 1,
  /** Every case. */
  VeryVerbose = 2,
}

/** How one case ended. */
export enum ExecutionStatus {
  /** It passed. */
  Success = 0,
  /** It was discarded. */
  Skipped = -1,
  /** It failed. */
  Failure = 1,
}

/** One case of a verbose run. */
export interface ExecutionTree<Ts> {
  /** How it ended. */
  status: ExecutionStatus;
  /** Its arguments. */
  value: Ts;
  /** The cases that were tried after it failed, up to the next that did. */
  children: ExecutionTree<Ts>[];
}

/** A case that failed. */
export interface PropertyFailure {
  /** What the predicate threw, or an error that says what it returned. */
  error: unknown;
}

/** How one call of a predicate ended. `null` is a pass. */
export type CaseResult = PreconditionFailure | PropertyFailure | null;

/** Calls a predicate, and never throws. */
export type RunCase<Ts> = (values: Ts) => CaseResult | Promise<CaseResult>;

/** What `check` found. */
export interface RunDetailsCommon<Ts> {
  /** Whether `assert` would throw. */
  failed: boolean;
  /** Whether a time limit or a plugin ended the run. */
  interrupted: boolean;
  /** How many cases passed or failed, up to the first failure. */
  numRuns: number;
  /** How many cases `pre` discarded before the first failure. */
  numSkips: number;
  /** How many times the counterexample was made simpler. */
  numShrinks: number;
  /** Give this as `seed` to run the same cases again. */
  seed: number;
  /** The shrunk arguments. */
  counterexample: Ts | null;
  /** What the predicate threw on them. */
  errorInstance: unknown;
  /** Empty if there is a counterexample, since the seed alone leads to it. */
  counterexamplePath: string | null;
  /** Of a verbose run: the arguments of each case that failed. */
  failures: Ts[];
  /** Of a verbose run: its cases. */
  executionSummary: ExecutionTree<Ts>[];
  /** How verbose the run was. */
  verbose: VerbosityLevel;
  /** The parameters of the run, over the global ones. */
  runConfiguration: Parameters<Ts>;
}

/** A run that found a counterexample. */
export interface RunDetailsFailureProperty<Ts> extends RunDetailsCommon<Ts> {
  failed: true;
  counterexample: Ts;
  counterexamplePath: string;
}

interface WithoutCounterexample<Ts, Failed extends boolean> extends RunDetailsCommon<Ts> {
  failed: Failed;
  counterexample: null;
  counterexamplePath: null;
  errorInstance: null;
}

/** A run that discarded too many cases. */
export interface RunDetailsFailureTooManySkips<Ts> extends WithoutCounterexample<Ts, true> {
  interrupted: false;
}

/** A run that failed by being interrupted. */
export interface RunDetailsFailureInterrupted<Ts> extends WithoutCounterexample<Ts, true> {
  interrupted: true;
}

/** A run that passed. */
export interface RunDetailsSuccess<Ts> extends WithoutCounterexample<Ts, false> {}

/** What `check` found. */
export type RunDetails<Ts> =
  | RunDetailsFailureProperty<Ts>
  | RunDetailsFailureTooManySkips<Ts>
  | RunDetailsFailureInterrupted<Ts>
  | RunDetailsSuccess<Ts>;

/** What the plugins of one run share. */
export interface PluginStore {
  /** The value under a key. */
  get<T>(key: symbol): T | undefined;
  /** Puts a value under a key. */
  set<T>(key: symbol, value: T): void;
}

/** A plugin, for one run. With a sync property, none of its functions may be async. */
export interface PluginInstance<Ts> {
  /** Wraps each call of the predicate. */
  decorateRun?: (run: RunCase<Ts>) => RunCase<Ts>;
  /** Gets the details of the run. What it throws takes the place of the report. */
  onAllRunsComplete?: (details: RunDetails<Ts>) => Promise<void> | void;
  /** Called last, however the run ended. */
  afterAll?: () => Promise<void> | void;
}

/** Starts a plugin, given its place among those of the run. */
export type Plugin<Ts> = (index: number, store: PluginStore) => PluginInstance<Ts>;
/** A plugin for properties of any type. */
export type UniversalPlugin = <Ts>(index: number, store: PluginStore) => PluginInstance<Ts>;

/** How a property is run. */
export interface Parameters<Ts = void> {
  /** Fixes the cases. They are not those that fast-check makes from the same seed. */
  seed?: number;
  /** How many cases must pass, examples included. 100 by default. */
  numRuns?: number;
  /** The run fails when its discards exceed this many times `numRuns`. 100 by default. */
  maxSkipsPerRun?: number;
  /** Argument lists to try first. They are not shrunk. */
  examples?: Ts[];
  /** Reports the first failure without shrinking it. */
  endOnFailure?: boolean;
  /** Keeps more cases than the counterexample, for the report and the details. */
  verbose?: boolean | VerbosityLevel;
  /** As the plugin `timeout`. */
  timeout?: number;
  /** Discards every case that starts after so many milliseconds. */
  skipAllAfterTimeLimit?: number;
  /** As the plugin `interruptAfterTimeLimit`. */
  interruptAfterTimeLimit?: number;
  /** Fails a run that is interrupted. One in which no case has passed always fails. */
  markInterruptAsFailure?: boolean;
  /** As the plugin `skipEqualValues`. */
  skipEqualValues?: boolean;
  /** As the plugin `ignoreEqualValues`. */
  ignoreEqualValues?: boolean;
  /** As the plugin `unbiased`. */
  unbiased?: boolean;
  /** Outermost first. */
  plugins?: Plugin<Ts>[];
  /** Leaves out the plugins of `installGlobalPlugin`. */
  noGlobalPlugins?: boolean;
  /** Keeps `assert` from throwing or calling a reporter, which leaves that to the plugins. */
  noDefaultPlugins?: boolean;
  /** Takes the place of what `assert` does with the details. It must throw if the run failed. */
  reporter?: (details: RunDetails<Ts>) => void;
  /** The same, for an async property. */
  asyncReporter?: (details: RunDetails<Ts>) => Promise<void>;
  /** The report always holds the predicate's error, whatever this says. */
  includeErrorInReport?: boolean;
  /** Gets each line of `statistics`. `console.log` by default. */
  logger?(line: string): void;
  /** An error unless it is empty: the seed alone replays a run. */
  path?: string;
}
