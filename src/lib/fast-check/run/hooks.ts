import { run, type Task, wait } from "../../base/task.js";
import { checkFunction } from "../../gen/arguments.js";
import { isFailure, resultOfThrow } from "./property.js";
import type { CaseResult, RunCase, UniversalPlugin } from "./types.js";

interface Hooks {
  /** May return a function to call after the case. */
  before?: () => unknown;
  after?: () => unknown;
}

/** Calls each `before` in order until one throws, and every `after` in reverse. The first failure is kept. */
export function withHooks<Ts>(hooks: readonly Hooks[], inner: RunCase<Ts>): RunCase<Ts> {
  function* task(values: Ts): Task<CaseResult> {
    let result: CaseResult = null;
    function* attempt(hook: () => unknown): Task<unknown> {
      try {
        return yield* wait(hook());
      } catch (thrown) {
        if (!isFailure(result)) result = resultOfThrow(thrown);
        return undefined;
      }
    }
    const owed: unknown[] = [];
    for (const { before, after } of hooks) owed.push(after, before && !result && (yield* attempt(before)));
    result ??= yield* wait(inner(values));
    for (const hook of owed.reverse()) if (typeof hook === "function") yield* attempt(hook as () => unknown);
    return result;
  }
  return (values) => run(task(values));
}

const NEIGHBOURS = Symbol();

/** Hooks that stand side by side in a run's plugins act as one, so that an `afterEach` runs though a `beforeEach` threw. */
function pluginOf(hooks: Hooks): UniversalPlugin {
  return (index, store) => {
    const group = store.get<{ first: number; all: Hooks[] }>(NEIGHBOURS);
    if (group && group.first + group.all.length === index) {
      group.all.push(hooks);
      return {};
    }
    const all = [hooks];
    store.set(NEIGHBOURS, { first: index, all });
    return { decorateRun: (inner) => withHooks(all, inner) };
  };
}

/** A plugin that calls `hook` before each case. If the hook returns a function, that is called after the case. */
export function beforeEach(hook: () => unknown): UniversalPlugin {
  checkFunction("fc.beforeEach", "its argument", hook);
  return pluginOf({ before: hook });
}

/** A plugin that calls `hook` after each case, however it ended. */
export function afterEach(hook: () => unknown): UniversalPlugin {
  checkFunction("fc.afterEach", "its argument", hook);
  return pluginOf({ after: hook });
}
