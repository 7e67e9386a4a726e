import { currentCase, type Nesting, nestInCase } from "./base/current.js";
import { isAsyncFunction, type MaybePromise, run, type Task } from "./base/task.js";
import { expectAwait } from "./case/awaited.js";
import type { Context } from "./case/context.js";
import { thrownBehind } from "./case/fault.js";
import type { Table } from "./case/statistics/table.js";
import type { BestScore } from "./case/targets.js";
import type { Verdict } from "./case/verdict.js";
import { freshSeed } from "./choice/random.js";
import { type Body, parseArguments, type Rest, type Values } from "./engine/body.js";
import { localJobs } from "./engine/jobs.js";
import { runPhases } from "./engine/phases.js";
import { Property } from "./engine/property.js";
import { failuresOf, type Outcome, type Status } from "./engine/result.js";
import { resolveSettings, type Settings, settingsFromEnvironment } from "./engine/settings.js";
import type { Gen } from "./gen/gen.js";
import { formatOutcome } from "./report/outcome.js";
import type { Explanation } from "./value/explanation.js";
import { PLAIN } from "./value/palette.js";

/** What `runProperty` found. */
export interface RunResult<Inputs extends readonly unknown[] = unknown[]> {
  /** How the property ended. */
  status: Status;
  /** Give this as the `seed` setting to run the same cases again. */
  seed: number;
  /** How many cases passed or failed, shrink attempts aside. */
  runs: number;
  /** How many cases a filter or an assumption discarded. */
  discards: number;
  /** Present if `maxTime` ended the run before its last case. */
  stoppedEarly?: true;
  /** The text that `check` would throw; empty if the property held. */
  report: string;
  /** What `t.label` and its kin counted, if they were used and no one case ended the run. */
  statistics?: Table[];
  /** The best score under each label, if `t.target` was called. */
  targets?: BestScore[];
  /** Such as unmet coverage. `check` writes them to the console. */
  warnings: string[];
  /** Why the property failed, if it did. */
  failure?: {
    /** The shrunk arguments, followed by any values from `t.draw`. */
    inputs: Inputs;
    message: string;
    /** What the body threw. */
    error: unknown;
    /** The root causes and the failure tree, if a claim failed. */
    explanation?: Explanation;
    shrinks: number;
    /** The case did not fail in the same way when it was run again. */
    flaky: boolean;
    /** The source of an entry for `examples`, if the arguments can be written so and nothing else was drawn. */
    example?: string;
  };
  /** The further distinct failures, if `maxBugs` asks for them. */
  otherFailures?: NonNullable<RunResult<Inputs>["failure"]>[];
}

/** `T` for a sync body, and a promise of it for an async one. */
export type Eventually<Returned, T> = [Returned] extends [never]
  ? T
  : Returned extends PromiseLike<unknown>
    ? Promise<T>
    : T;

export type AnyVerdict = Verdict | PromiseLike<Verdict>;

/** Runs a property on the spot and returns what it found. Sync for a sync body. */
export function runProperty<G extends Gen<unknown>[], R extends AnyVerdict = boolean>(
  ...args: [...gens: G, body: Body<G, R>]
): Eventually<R, RunResult<Values<G>>>;
export function runProperty<G extends Gen<unknown>[], R extends AnyVerdict = boolean, First = never>(
  settings: Settings<NoInfer<Values<G>>> | Gen<First>,
  ...args: Rest<First, G, R>
): Eventually<R, RunResult<Values<G>>>;
export function runProperty(...args: unknown[]): MaybePromise<RunResult> {
  return start("runProperty", args, (result) => result);
}

/** Runs a property inside another test runner, and throws the full report if it fails. Await it for an async body. */
export function check<G extends Gen<unknown>[], R extends AnyVerdict = boolean>(
  ...args: [...gens: G, body: Body<G, R>]
): Eventually<R, void>;
export function check<G extends Gen<unknown>[], R extends AnyVerdict = boolean, First = never>(
  settings: Settings<NoInfer<Values<G>>> | Gen<First>,
  ...args: Rest<First, G, R>
): Eventually<R, void>;
export function check(...args: unknown[]): MaybePromise<void> {
  // Made now, so that its stack points at the caller even after an await.
  const error = new Error();
  return start("check", args, ({ report, warnings }) => {
    for (const warning of warnings) console.warn(warning);
    if (!report) return;
    const stack = error.stack?.replace(/^.*/, () => `Error: ${report}`);
    throw Object.assign(error, { message: report, stack });
  });
}

/** The property that `settings?, ...gens, body` describe, outside any file. */
export function propertyOf(caller: string, args: unknown[], seed?: number): Property {
  const { gens, body, settings } = parseArguments(caller, args);
  return new Property({
    file: "",
    name: "",
    gens,
    body,
    settings: resolveSettings(
      seed ?? settings.seed ?? freshSeed(),
      { maxBugs: 1 },
      settings,
      settingsFromEnvironment(),
    ),
    expectation: "all",
    mustProve: false,
    beforeEach: [],
    afterEach: [],
  });
}

function start<T>(caller: string, args: unknown[], conclude: (result: RunResult) => T): MaybePromise<T> {
  const nesting = nestInCase();
  const property = propertyOf(caller, args, nesting?.seed);
  const { body } = property.definition;
  const outer = currentCase();
  const result = run(runHere(property, nesting));
  // An async body promises a promise, even if no case reached it.
  const isAsync = result instanceof Promise || isAsyncFunction(body);
  return isAsync ? expectAwait(caller, Promise.resolve(result).then(conclude), outer) : conclude(result);
}

function* runHere(property: Property, nesting: Nesting | undefined): Task<RunResult> {
  let last: Context | undefined;
  const jobs = localJobs(property, (t) => {
    last = t;
  });
  const failedCases: (Context | undefined)[] = [];
  jobs.found = ({ otherFailures = [] }) => {
    failedCases[otherFailures.length] = last;
  };
  const outcome = yield* runPhases(property.info, { known: [], explore: true, prove: false, isBrief: true }, jobs);
  const { status, seed, runs, discards, statistics, targets, warnings, stoppedEarly } = outcome;
  if (status === "passed") nesting?.noteSampled();
  const result = {
    status,
    seed,
    runs,
    discards,
    report: reportOf(outcome),
    warnings,
    ...(statistics && { statistics }),
    ...(targets && { targets }),
    ...(stoppedEarly && { stoppedEarly }),
  };
  const [failure, ...otherFailures] = failuresOf(outcome).map(({ message, errors, shrinks, flaky, example }, i) => {
    const explanation = errors.find((error) => error.explanation)?.explanation;
    const t = failedCases[i];
    const inputs = t ? property.inputsOf(t) : [];
    return {
      inputs,
      message,
      error: thrownBehind(errors[0]),
      explanation,
      shrinks,
      flaky,
      ...(example && { example }),
    };
  });
  return { ...result, ...(failure && { failure }), ...(otherFailures.length > 0 && { otherFailures }) };
}

function reportOf(outcome: Outcome): string {
  if (outcome.status !== "failed" && outcome.status !== "gave-up") return "";
  const steps = formatOutcome(outcome, PLAIN);
  return `Property ${outcome.status.replace("-", " ")}.\n\n${steps}\n\nReproduce with the setting { seed: ${outcome.seed} }.`;
}
