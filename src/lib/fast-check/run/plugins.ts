import { LONGEST_TIMER, now, startTimer, stopTimer } from "../../base/clock.js";
import { isThenable, run, type Task, wait } from "../../base/task.js";
import { errorOf, timeoutFault } from "../../case/fault.js";
import { checkFunction, checkOptions, invalid } from "../../gen/arguments.js";
import { isLate } from "../../value/layout.js";
import { layOut } from "../../value/show.js";
import { stringify } from "../stringify.js";
import { PreconditionFailure } from "./pre.js";
import { isFailure } from "./property.js";
import type { CaseResult, Parameters, Plugin, RunCase, UniversalPlugin } from "./types.js";

/** Keys of the store, by which a plugin asks something of the run. */
export const [UNBIASED, FAIL_ON_INTERRUPT] = [Symbol(), Symbol()];

const installed = { pre: [] as Plugin<unknown>[], post: [] as Plugin<unknown>[] };

/** Adds a plugin to every run: outside the run's own plugins, or with "post" inside them. */
export function installGlobalPlugin(plugin: UniversalPlugin | Plugin<unknown>, position: "pre" | "post" = "pre"): void {
  checkFunction("fc.installGlobalPlugin", "the plugin", plugin);
  if (position !== "pre" && position !== "post")
    throw invalid("fc.installGlobalPlugin", "the position", '"pre" or "post"', position);
  installed[position].push(plugin);
}

/** The plugins of a run, outermost first, with those that its parameters stand for. */
export function pluginsOf(parameters: Parameters<unknown[]>): Plugin<unknown[]>[] {
  const { pre, post } = parameters.noGlobalPlugins ? { pre: [], post: [] } : installed;
  const { interruptAfterTimeLimit: interruptAfter, skipAllAfterTimeLimit: skipAfter } = parameters;
  const implied = [
    parameters.unbiased && unbiased(),
    parameters.ignoreEqualValues && ignoreEqualValues(),
    parameters.skipEqualValues && skipEqualValues(),
    interruptAfter !== undefined && interruptAfterTimeLimit(interruptAfter),
    skipAfter !== undefined && skipAllAfter(skipAfter),
    parameters.timeout !== undefined && timeout(parameters.timeout),
  ];
  return [...pre, ...(parameters.plugins ?? []), ...post, ...implied.filter(Boolean)] as Plugin<unknown[]>[];
}

/** A plugin that wraps each call. `start` is called once for each run. */
function wrapping(start: <Ts>(inner: RunCase<Ts>) => (values: Ts) => Task<CaseResult>): UniversalPlugin {
  return () => ({
    decorateRun(inner) {
      const task = start(inner);
      return (values) => run(task(values));
    },
  });
}

/** A plugin that puts `noBias` around every arbitrary of the property. */
export function unbiased(): UniversalPlugin {
  return (_, store) => {
    store.set(UNBIASED, true);
    return {};
  };
}

/** A plugin that gives arguments which `stringify` has met before their earlier result, without calling the predicate. */
export function ignoreEqualValues(): UniversalPlugin {
  return remembering((result) => result);
}

/** Like `ignoreEqualValues`, but a repeat of a case that passed is discarded, and so does not count. */
export function skipEqualValues(): UniversalPlugin {
  return remembering((result) => result ?? new PreconditionFailure());
}

function remembering(again: (result: CaseResult) => CaseResult): UniversalPlugin {
  return wrapping((inner) => {
    const results = new Map<string, CaseResult>();
    return function* (values) {
      // Until it is used, one generated function or scheduler prints like any other.
      if (isLate(layOut(values))) return yield* wait(inner(values));
      const key = stringify(values);
      if (results.has(key)) return again(results.get(key) ?? null);
      const result = yield* wait(inner(values));
      results.set(key, result);
      return result;
    };
  });
}

/** `result`, unless it is a promise that takes longer than `ms`. */
function within(result: CaseResult | Promise<CaseResult>, ms: number, otherwise: () => CaseResult): typeof result {
  if (!isThenable(result)) return result;
  return new Promise((resolve, reject) => {
    const timer = startTimer(() => resolve(otherwise()), Math.min(ms, LONGEST_TIMER));
    Promise.resolve(result)
      .finally(() => stopTimer(timer))
      .then(resolve, reject);
  });
}

function checkTime(name: string, ms: number): void {
  if (!(typeof ms === "number" && ms >= 0)) throw invalid(name, "the time", "a number of milliseconds", ms);
}

/** A plugin that fails an async case which takes longer than `ms`. */
export function timeout(ms: number): UniversalPlugin {
  checkTime("fc.timeout", ms);
  const overdue = (): CaseResult => ({ error: errorOf(timeoutFault(ms)) });
  return () => ({ decorateRun: (inner) => (values) => within(inner(values), ms, overdue) });
}

/** The option of `interruptAfterTimeLimit`. */
export interface InterruptAfterTimeLimitOptions {
  /** Fails a run that is interrupted. One in which no case has passed always fails. */
  failOnInterrupt?: boolean;
}

/** A plugin that ends a run after `ms`, with the simplest counterexample so far if there is one. */
export function interruptAfterTimeLimit(ms: number, options: InterruptAfterTimeLimitOptions = {}): UniversalPlugin {
  checkTime("fc.interruptAfterTimeLimit", ms);
  checkOptions("fc.interruptAfterTimeLimit", options, ["failOnInterrupt"]);
  return (_, store) => {
    const end = now() + ms;
    const interrupt = (): CaseResult => {
      if (options.failOnInterrupt) store.set(FAIL_ON_INTERRUPT, true);
      return new PreconditionFailure(true);
    };
    return {
      decorateRun: (inner) => (values) => (now() >= end ? interrupt() : within(inner(values), end - now(), interrupt)),
    };
  };
}

function skipAllAfter(ms: number): UniversalPlugin {
  return wrapping((inner) => {
    const end = now() + ms;
    let hasFailed = false;
    return function* (values) {
      // Discarding would make a failure that is being shrunk look flaky.
      if (now() >= end) return new PreconditionFailure(hasFailed);
      const result = yield* wait(inner(values));
      hasFailed ||= isFailure(result);
      return result;
    };
  });
}
