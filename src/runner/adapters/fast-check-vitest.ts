import type { RunnerTask, TestAPI, TestContext } from "vitest";
import * as vitest from "vitest";
import { freshSeed } from "../../lib/choice/random.js";
import { parseArguments } from "../../lib/engine/body.js";
import type { Declared } from "../../lib/engine/registry.js";
import { DEFAULTS, settingsFromEnvironment } from "../../lib/engine/settings.js";
import type { GeneratorValue } from "../../lib/fast-check/arbitraries/drawing.js";
import type { Generators } from "../../lib/fast-check/arbitrary.js";
import fc from "../../lib/fast-check/index.js";
import { Cases } from "../../lib/fast-check/run/cases.js";
import { type Resolved, resolveParameters } from "../../lib/fast-check/run/parameters.js";
import { pluginsOf } from "../../lib/fast-check/run/plugins.js";
import { Property, type Returned } from "../../lib/fast-check/run/property.js";
import type { Parameters } from "../../lib/fast-check/run/types.js";
import type { Gen } from "../../lib/gen/gen.js";
import { adapter, runningTest, titlesOf } from "./host/vitest.js";

export { fc };

/** Declares a test that runs a property. `timeout` is for the whole test, which has no limit by default. */
export type DeclareProp<Args extends unknown[]> = (
  name: string,
  predicate: (...values: Args) => Returned | PromiseLike<Returned>,
  timeout?: number,
) => void;

/** What `test` has here beyond Vitest's. */
export interface WithProp extends Record<Modifier, Test> {
  /** Takes a list of arbitraries, one for each argument of the predicate, or a record of them for its one argument. */
  prop<Ts extends [unknown] | unknown[]>(
    arbitraries: Generators<Ts>,
    parameters?: Parameters<NoInfer<Ts>>,
  ): DeclareProp<Ts>;
  prop<Ts>(arbitraries: Generators<Ts>, parameters?: Parameters<NoInfer<Ts>>): DeclareProp<[Ts]>;
  /** As in Vitest. */
  skipIf(condition: unknown): Test;
  /** As in Vitest. */
  runIf(condition: unknown): Test;
}

/** Vitest's `test`, with `prop`, and with `g` in the context of a test. */
export type Test = WithProp & TestAPI<{ g: GeneratorValue }>;

type Modifier = "only" | "skip" | "todo" | "fails" | "concurrent" | "sequential";
type Declare = (name: unknown, ...args: unknown[]) => unknown;
type Body = (context: TestContext) => unknown;

const MODIFIERS: unknown[] = ["only", "skip", "todo", "fails", "concurrent", "sequential"];
const FACTORIES: unknown[] = ["skipIf", "runIf", "extend"];

/** Vitest's `test`. `test.prop` declares a property, and `g` in a plain test's context draws random values. */
export const test: Test = extended(vitest.test as Declare, []);
/** The same as `test`. */
export const it: Test = extended(vitest.it as Declare, []);

function extended(declare: Declare, modifiers: unknown[]): Test {
  return new Proxy(declare, {
    apply: (_, self, [name, ...args]) =>
      declare.call(self, name, ...args.map((arg) => (typeof arg === "function" ? withDraws(arg) : arg))),
    get(_, key) {
      if (key === "prop") return propOf(declare, modifiers);
      const member = Reflect.get(declare, key);
      if (member && MODIFIERS.includes(key)) return extended(member, [...modifiers, key]);
      return FACTORIES.includes(key)
        ? (...args: unknown[]) => extended(member.apply(declare, args), modifiers)
        : member;
    },
  }) as unknown as Test;
}

/** Gives a plain test `g`. As a fixture, it would oblige every test to destructure its context. */
function withDraws(body: Body): Body {
  const run: Body = (context) => {
    let g: GeneratorValue | undefined;
    if (!Object.hasOwn(context, "g"))
      Object.defineProperty(context, "g", { get: () => (g ??= seededDraws(context)), configurable: true });
    return body(context);
  };
  // Vitest finds the fixtures that a test needs in its source.
  return Object.assign(run, { toString: () => body.toString() });
}

function seededDraws({ onTestFailed }: TestContext): GeneratorValue {
  const seed = settingsFromEnvironment().seed ?? resolveParameters().seed ?? freshSeed();
  const [g] = fc.sample(fc.gen(), { seed, numRuns: 1 });
  onTestFailed(({ task }) => {
    const [error] = task.result?.errors ?? [];
    if (!error) return;
    const message = `${error.message}\n\ng drew ${g}. Reproduce with PROPTEST_SEED=${seed}.`;
    Object.assign(error, { message, stack: error.stack?.replace(error.message, () => message) });
  });
  return g;
}

function propOf(declare: Declare, modifiers: unknown[]) {
  return (
    arbitraries: Gen<unknown>[] | Record<string, Gen<unknown>>,
    given: Parameters<unknown> = {},
  ): DeclareProp<unknown[]> =>
    (name, predicate, timeout) => {
      const isList = Array.isArray(arbitraries);
      const gens = isList ? arbitraries : [fc.record(arbitraries, { noNullPrototype: true })];
      const parameters = (
        isList ? given : { ...given, examples: given.examples?.map((example) => [example]) }
      ) as Parameters<unknown[]>;
      const modifier = modifiers.includes("skip") || modifiers.includes("todo") ? "skip" : undefined;
      // Its generators, body and settings are filled in when it runs, since the global parameters may change until then.
      const declared = { name, modifier, origin: new Error(), expectation: "all", mustProve: false } as Declared;
      const runSaving = adapter.runnerOf(declared);

      const run: Body = async (context) => {
        const property = new Property("test.prop", [...gens, predicate], true);
        repeatHooks(property, context);
        const resolved = resolveParameters(parameters);
        // Where the test has no time limit, each case has one.
        const limit = resolved.timeout ?? (timeout ? Number.POSITIVE_INFINITY : undefined);
        if (needsAssert(resolved) || modifiers.includes("fails") || hasNamesake(context.task)) {
          return fc.assert<unknown[]>(property as never, { ...parameters, timeout: limit ?? DEFAULTS.timeout });
        }
        const [settings, ...rest] = new Cases(property, resolved).arguments(false, false);
        Object.assign(declared, parseArguments("test.prop", [{ ...settings, timeout: limit }, ...rest]));
        return runSaving(runningTest(context));
      };
      // With no parameter in its source, a test asks for no fixture.
      declare(name, { timeout: timeout ?? 0 }, Object.assign(run, { toString: () => "() => {}" }));
    };
}

/** Whether a run asks for what only `fc.assert` has: plugins, reporters or a list of its cases. */
function needsAssert(parameters: Resolved<unknown[]>): boolean {
  const { reporter, asyncReporter, noDefaultPlugins, verbose } = parameters;
  return (
    pluginsOf({ ...parameters, timeout: undefined }).length > 0 ||
    Boolean(reporter || asyncReporter || noDefaultPlugins || verbose)
  );
}

/** Saved failures go by name, so tests that share one can have none. */
function hasNamesake(task: RunnerTask, within: RunnerTask = task.file): boolean {
  if (within.type === "suite") return within.tasks.some((each) => hasNamesake(task, each));
  return within !== task && within.name === task.name && String(titlesOf(within)) === String(titlesOf(task));
}

/** Vitest runs its `beforeEach` hooks before the first case, and `afterEach` after the last. This runs them in between. */
function repeatHooks(property: Property, context: TestContext): void {
  // Before 4.1, Vitest does not give out its hooks.
  const hooksOf = vitest.TestRunner?.getSuiteHooks;
  const { suite, file } = context.task;
  const suites = [];
  for (let each = suite; each; each = each.suite) suites.unshift(each);
  const hooks = hooksOf ? [file, ...suites].map((each) => ({ ...hooksOf(each), suite: each })) : [];
  const bound = (kind: "beforeEach" | "afterEach"): (() => unknown)[] =>
    hooks.flatMap((each) => (each[kind] ?? []).map((hook) => () => hook(context, each.suite)));
  const [before, after] = [bound("beforeEach"), bound("afterEach").reverse()];
  if (before.length + after.length === 0) return;

  const cleanups: unknown[] = [];
  const cleanUp = async (): Promise<void> => {
    for (const cleanup of cleanups.splice(0).reverse()) if (typeof cleanup === "function") await cleanup();
  };
  context.onTestFinished(cleanUp);
  let cases = 0;
  property.beforeEach(async (previous) => {
    if (cases++ > 0) {
      for (const hook of after) await hook();
      await cleanUp();
      for (const hook of before) cleanups.push(await hook());
    }
    await previous();
  });
}
