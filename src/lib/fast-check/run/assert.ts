import { currentCase, nestInCase } from "../../base/current.js";
import { dropOwnFrames } from "../../base/stack.js";
import { type MaybePromise, run, type Task, wait } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import { expectAwait } from "../../case/awaited.js";
import { type RunResult, runProperty } from "../../check.js";
import { freshSeed } from "../../choice/random.js";
import { settingsFromEnvironment } from "../../engine/settings.js";
import { invalid } from "../../gen/arguments.js";
import { watchAnyHidden } from "../../value/secrets.js";
import { Cases, INTERRUPTION } from "./cases.js";
import { type Resolved, resolveParameters } from "./parameters.js";
import { FAIL_ON_INTERRUPT, pluginsOf, UNBIASED } from "./plugins.js";
import { type IAsyncProperty, type IProperty, type IRawProperty, needsAsync, Property } from "./property.js";
import { causeOf, defaultReportMessage, reports, withHidden } from "./report.js";
import type { Parameters, PluginInstance, PluginStore, RunCase, RunDetails } from "./types.js";

type Details = RunDetails<unknown[]>;

/** Runs a property, and returns what it found. Await it for an async property. */
export function check<Ts>(property: IAsyncProperty<Ts>, parameters?: Parameters<NoInfer<Ts>>): Promise<RunDetails<Ts>>;
export function check<Ts>(property: IProperty<Ts>, parameters?: Parameters<NoInfer<Ts>>): RunDetails<Ts>;
export function check<Ts>(
  property: IRawProperty<Ts>,
  parameters?: Parameters<NoInfer<Ts>>,
): Promise<RunDetails<Ts>> | RunDetails<Ts>;
export function check(given: unknown, parameters?: Parameters<unknown[]>): MaybePromise<Details> {
  const property = expectProperty("fc.check", given);
  const resolved = resolveParameters(parameters);
  if (parameters?.reporter || parameters?.asyncReporter) {
    throw new UsageError("fc.check calls no reporter. Use fc.assert, or give the reporter what fc.check returns.");
  }
  return start("fc.check", property, withPlugins(property, resolved));
}

/** Runs a property, and throws its report if it fails. Await it for an async property. */
export function assert<Ts>(property: IAsyncProperty<Ts>, parameters?: Parameters<NoInfer<Ts>>): Promise<void>;
export function assert<Ts>(property: IProperty<Ts>, parameters?: Parameters<NoInfer<Ts>>): void;
export function assert<Ts>(property: IRawProperty<Ts>, parameters?: Parameters<NoInfer<Ts>>): Promise<void> | void;
export function assert(given: unknown, parameters?: Parameters<unknown[]>): MaybePromise<void> {
  const property = expectProperty("fc.assert", given);
  const resolved = resolveParameters(parameters);
  const { reporter, asyncReporter, noDefaultPlugins } = resolved;
  if (reporter && asyncReporter) throw new UsageError("fc.assert takes a reporter or an asyncReporter, not both.");
  if (asyncReporter && !property.isAsync()) throw needsAsync("an asyncReporter");
  // Made now, so that its stack points at the caller even after an await.
  const origin = new Error();
  const report = asyncReporter ?? reporter ?? ((details: Details) => throwIfFailed(details, origin));
  function* task(): Task<void> {
    yield* withPlugins(property, resolved, noDefaultPlugins ? undefined : report);
  }
  return start("fc.assert", property, task());
}

function throwIfFailed(details: Details, origin: Error): void {
  if (!details.failed) return;
  // A host would take frames in a message for the error's own stack. It shows those of the cause.
  const message = defaultReportMessage(details).replace(/\n?(\n +at .*:\d+:\d+\)?$)+(\n +… \d+ more)?/gm, "");
  const error = new Error(message, causeOf(details));
  throw Object.assign(error, { stack: dropOwnFrames(origin).stack?.replace(/^.*/, () => `Error: ${message}`) });
}

function expectProperty(name: string, property: unknown): Property {
  if (property instanceof Property) return property;
  throw invalid(name, "its first argument", "made by fc.property or fc.asyncProperty", property);
}

/** An async property promises a promise, even if no case reaches it. */
function start<T>(name: string, property: Property, task: Task<T>): MaybePromise<T> {
  if (!property.isAsync()) return run(task);
  const outer = currentCase();
  return expectAwait(name, (async () => run(task))(), outer);
}

function* withPlugins(
  property: Property,
  parameters: Resolved<unknown[]>,
  report?: (details: Details) => unknown,
): Task<Details> {
  const store = new Map() as PluginStore;
  const plugins = pluginsOf(parameters).map((plugin, index) => checkPlugin(plugin(index, store)));
  const errors: unknown[] = [];
  function* attempt(action: () => unknown): Task<void> {
    try {
      yield* wait(property.allowed(action(), "an async plugin or reporter"));
    } catch (thrown) {
      errors.push(thrown);
    }
  }

  let details!: Details;
  try {
    details = yield* detailsOf(property, parameters, plugins, store);
    for (const plugin of plugins) yield* attempt(() => plugin.onAllRunsComplete?.(details));
    yield* attempt(() => report?.(details));
  } finally {
    for (const plugin of plugins.toReversed()) yield* attempt(() => plugin.afterAll?.());
  }
  if (errors.length > 0) throw errors[0];
  return details;
}

function checkPlugin(plugin: PluginInstance<unknown[]>): PluginInstance<unknown[]> {
  if (!Reflect.get(plugin, "decorateGenerate")) return plugin;
  throw new UsageError("A plugin's decorateGenerate is not supported. Wrap the property's arbitraries instead.");
}

function* detailsOf(
  property: Property,
  parameters: Resolved<unknown[]>,
  plugins: PluginInstance<unknown[]>[],
  store: PluginStore,
): Task<Details> {
  const seed = settingsFromEnvironment().seed ?? parameters.seed ?? nestInCase()?.seed ?? freshSeed();
  const runConfiguration = { ...parameters, seed };
  const runCase = plugins.reduceRight<RunCase<unknown[]>>(
    (inner, plugin) => plugin.decorateRun?.(inner) ?? inner,
    (values) => property.run(values),
  );
  const cases = new Cases(property, runConfiguration, runCase);
  const args = cases.arguments(Boolean(store.get(UNBIASED)), plugins.length > 0 || cases.verbose > 0);
  const hasHidden = watchAnyHidden();
  let result: RunResult | undefined;
  try {
    result = yield* wait(Reflect.apply(runProperty, undefined, args) as MaybePromise<RunResult>);
  } catch (thrown) {
    if (thrown !== INTERRUPTION) throw thrown;
  }
  for (const warning of result?.warnings ?? []) console.warn(warning);

  const { counts, failure, failures, summary, verbose, isInterrupted } = cases;
  const mayBeInterrupted = counts.numRuns > 0 && !parameters.markInterruptAsFailure && !store.get(FAIL_ON_INTERRUPT);
  const details = {
    failed: Boolean(result?.report || failure || (isInterrupted && !mayBeInterrupted)),
    interrupted: isInterrupted,
    ...counts,
    numShrinks: result?.failure?.shrinks ?? Math.max(0, failures.length - 1),
    seed,
    counterexample: failure?.counterexample ?? null,
    counterexamplePath: failure ? "" : null,
    errorInstance: failure ? failure.error : null,
    failures: verbose > 0 ? failures : [],
    executionSummary: summary,
    verbose,
    runConfiguration,
  } as Details;
  if (result?.report) reports.set(details, result.report);
  if (hasHidden()) withHidden.add(details);
  return details;
}
