import { afterAll, beforeAll, beforeEach, describe, type RunnerTask, type TestContext, test } from "vitest";
import { Adapter } from "./adapter.js";
import type { RunningTest } from "./host.js";

export function titlesOf({ name, suite }: RunnerTask): string[] {
  return suite ? [...titlesOf(suite), name] : [name];
}

export function runningTest({ task, skip }: Pick<TestContext, "task" | "skip">): RunningTest {
  return {
    key: task,
    fileKey: task.file,
    path: task.file.filepath,
    titles: titlesOf(task),
    skip,
    log: console.log,
    warn: console.warn,
  };
}

/** Serves both `proptest/vitest` and `proptest/fast-check/vitest`, which one file may mix. */
export const adapter = new Adapter({
  test(name, modifier, run) {
    (modifier ? test[modifier] : test)(name, { timeout: 0 }, ({ task, skip }) => run(runningTest({ task, skip })));
  },
  describe: (name, modifier, declare) => (modifier ? describe[modifier] : describe)(name, declare),
  beforeTest: (callback) => beforeEach(({ task }) => callback(task)),
  beforeAll,
  afterAll,
  command: (path, pattern) => ({ words: ["npx", "vitest", "run", path, `-t=${pattern}`] }),
  showsDiff: true,
});
