import { afterAll, beforeAll, beforeEach, describe, type RunnerTask, test } from "vitest";
import { useAdapter } from "../../lib/engine/registry.js";
import { Adapter } from "./host/adapter.js";

export * from "../../lib/index.js";

function titlesOf({ name, suite }: RunnerTask): string[] {
  return suite ? [...titlesOf(suite), name] : [name];
}

useAdapter(
  new Adapter({
    test(name, modifier, run) {
      (modifier ? test[modifier] : test)(name, { timeout: 0 }, ({ task, skip }) =>
        run({
          key: task,
          fileKey: task.file,
          path: task.file.filepath,
          titles: titlesOf(task),
          skip,
          log: console.log,
          warn: console.warn,
        }),
      );
    },
    describe: (name, modifier, declare) => (modifier ? describe[modifier] : describe)(name, declare),
    beforeTest: (callback) => beforeEach(({ task }) => callback(task)),
    beforeAll,
    afterAll,
    command: (path, pattern) => ({ words: ["npx", "vitest", "run", path, `-t=${pattern}`] }),
    showsDiff: true,
  }),
);
