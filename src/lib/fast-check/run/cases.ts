import { brandOf } from "../../base/brand.js";
import { isThenable } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import type { Context } from "../../case/context.js";
import type { Settings } from "../../engine/settings.js";
import type { Gen } from "../../gen/gen.js";
import { productOf } from "../../gen/size.js";
import { printers } from "../../value/show.js";
import { noBias } from "../arbitraries/wrappers.js";
import { around } from "../arbitrary.js";
import { cloneIfNeeded } from "../clone.js";
import { withHooks } from "./hooks.js";
import type { Resolved } from "./parameters.js";
import { PreconditionFailure } from "./pre.js";
import { isFailure, type Property, verdicts } from "./property.js";
import { type CaseResult, ExecutionStatus, type ExecutionTree, type RunCase, VerbosityLevel } from "./types.js";

/** Ends the engine's run, as any usage error does. */
export const INTERRUPTION = new UsageError("A plugin interrupted the run.");

/** A fast-check property in the engine's terms, and what its cases have shown so far. */
export class Cases {
  /** Of the cases up to the first failure. */
  readonly counts = { numRuns: 0, numSkips: 0 };
  readonly failures: unknown[][] = [];
  readonly summary: ExecutionTree<unknown[]>[] = [];
  readonly verbose: VerbosityLevel;
  /** The latest case that failed, and in the end the shrunk one. */
  failure: { counterexample: unknown[]; error: unknown } | undefined;
  isInterrupted = false;
  private readonly runCase: RunCase<unknown[]>;
  private hasFailed = false;
  private latest: unknown[] = [];
  /** Where the next case goes in `summary`. */
  private siblings = this.summary;

  constructor(
    private readonly property: Property,
    private readonly parameters: Resolved<unknown[]>,
    runCase: RunCase<unknown[]> = (values) => property.run(values),
  ) {
    const hooks = [{ before: () => property.runBeforeEach(), after: () => property.runAfterEach() }];
    this.runCase = property.hasHooks ? withHooks(hooks, runCase) : runCase;
    this.verbose = Number(parameters.verbose ?? VerbosityLevel.None);
  }

  /** The arguments of `runProperty`. `followsFailures` keeps `failure` and `failures` up to date while shrinking. */
  arguments(
    isUnbiased: boolean,
    followsFailures: boolean,
  ): [Settings, ...Gen<unknown>[], (...args: unknown[]) => unknown] {
    const { seed, numRuns, maxSkipsPerRun, endOnFailure } = this.parameters;
    const examples = this.parameters.examples.slice(0, numRuns);
    const runs = Math.min(Math.max(1, numRuns - examples.length), Number.MAX_SAFE_INTEGER);
    const settings: Settings = {
      seed,
      runs,
      examples,
      shrink: !endOnFailure,
      maxDiscardRatio: Math.min(maxSkipsPerRun, Number.MAX_SAFE_INTEGER),
      timeout: 0,
      concurrency: 1,
      onFailure: followsFailures ? (inputs, error) => this.failures.push(this.noteFailure(inputs, error)) : undefined,
      onFinalFailure: (inputs, error) => this.noteFailure(inputs, error),
    };
    const gens = isUnbiased ? this.property.gens.map(noBias) : [...this.property.gens];
    // The engine would try a small domain once through, but a predicate may need its `numRuns` calls, as for a race.
    if (!(productOf(gens) > runs) && !gens[0].exhausts)
      gens[0] = around(gens[0], gens[0].generate, Number.POSITIVE_INFINITY);

    const body = (...values: unknown[]): unknown => {
      const isExample = (values.pop() as Context).example !== undefined;
      // The engine runs at least one random case.
      if (!isExample && examples.length === numRuns) return undefined;
      return this.call(isExample ? values.map(cloneIfNeeded) : values);
    };
    return [settings, ...gens, body];
  }

  private call(values: unknown[]): unknown {
    if (this.isInterrupted) throw INTERRUPTION;
    this.latest = values;
    const result = this.runCase(values);
    if (!isThenable(this.property.allowed(result, "an async plugin")))
      return this.verdictOf(result as CaseResult, values);
    return (result as Promise<CaseResult>).then((settled) => this.verdictOf(settled, values));
  }

  /** Counts a case, and returns or throws what a body would. */
  private verdictOf(result: CaseResult, values: unknown[]): unknown {
    if (result === null) return this.note(ExecutionStatus.Success, values);
    if (PreconditionFailure.isFailure(result) && result.interruptExecution) {
      this.isInterrupted = true;
      throw INTERRUPTION;
    }
    const thrown = isFailure(result) ? result.error : result;
    this.note(brandOf(thrown) === "escape" ? ExecutionStatus.Skipped : ExecutionStatus.Failure, values);
    if (verdicts.has(thrown as object)) return verdicts.get(thrown as object);
    throw thrown;
  }

  private note(status: ExecutionStatus, value: unknown[]): undefined {
    const isFailing = status === ExecutionStatus.Failure;
    if (!this.hasFailed) this.counts[status === ExecutionStatus.Skipped ? "numSkips" : "numRuns"]++;
    this.hasFailed ||= isFailing;
    if (this.verbose < (isFailing ? VerbosityLevel.Verbose : VerbosityLevel.VeryVerbose)) return;
    const children: ExecutionTree<unknown[]>[] = [];
    this.siblings.push({ status, value, children });
    if (isFailing) this.siblings = children;
  }

  /** `inputs` are made anew, untouched by the predicate. But a context or a scheduler is of interest as the predicate left it. */
  private noteFailure(inputs: readonly unknown[], error: unknown): unknown[] {
    const counterexample = inputs.map((input, i) => (printers.has(this.latest[i] as object) ? this.latest[i] : input));
    this.failure = { counterexample, error };
    return counterexample;
  }
}
