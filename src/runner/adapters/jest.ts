import { createRequire } from "node:module";
import vm from "node:vm";
import { LONGEST_TIMER } from "../../lib/base/clock.js";
import { UsageError } from "../../lib/base/usage.js";
import { useAdapter } from "../../lib/engine/registry.js";
import { Adapter } from "./host/adapter.js";

export * from "../../lib/index.js";

type Declare = (name: string, body: () => unknown, timeout?: number) => void;

/** The part of `@jest/globals` that is used, spelt out so that nobody needs Jest's types. */
interface Globals extends Record<"beforeEach" | "beforeAll" | "afterAll", (hook: () => unknown) => void> {
  test: Declare & Record<"skip" | "only", Declare>;
  describe: Globals["test"];
  expect: { getState(): { testPath: string } };
}

/** A test or a block, as Jest's runner holds it. */
interface Entry {
  name: string;
  parent?: Entry;
}

/** Jest's public API gives neither the names around a test one by one, nor a way to skip one that has begun. */
function runnerState(): { currentlyRunningTest: Entry } {
  const key = Object.getOwnPropertySymbols(globalThis).find(({ description }) => description === "JEST_STATE_SYMBOL");
  if (!key) throw new UsageError("proptest/jest works only inside Jest, with its default runner, jest-circus.");
  return Reflect.get(globalThis, key);
}

/** Jest gives this module to whoever requires it, whether or not it is installed or the globals are injected. */
function jest(): Globals {
  runnerState();
  return createRequire(import.meta.url)("@jest/globals");
}

function titlesOf({ name, parent }: Entry): string[] {
  return parent ? [...titlesOf(parent), name] : [];
}

useAdapter(
  new Adapter({
    test(name, modifier, run) {
      const { test, expect } = jest();
      const body = (): Promise<void> => {
        const entry = runnerState().currentlyRunningTest;
        return run({
          key: entry,
          fileKey: runnerState(),
          path: expect.getState().testPath,
          titles: titlesOf(entry),
          // The runner would go on to mark it as done.
          skip: () => Object.defineProperty(entry, "status", { get: () => "skip", set() {} }),
          log: console.log,
          warn: console.warn,
        });
      };
      (modifier ? test[modifier] : test)(name, body, LONGEST_TIMER);
    },
    describe: (name, modifier, declare) => (modifier ? jest().describe[modifier] : jest().describe)(name, declare),
    beforeTest: (callback) => jest().beforeEach(() => callback(runnerState().currentlyRunningTest)),
    beforeAll: (hook) => jest().beforeAll(hook),
    afterAll: (hook) => jest().afterAll(hook),
    command: (path, pattern) => ({
      words: ["npx", "jest", "--runTestsByPath", path, `-t=${pattern}`],
      nodeOptions: "SourceTextModule" in vm ? "--experimental-vm-modules" : undefined,
    }),
    // That of its own `expect` is a part of the message.
    showsDiff: false,
  }),
);
