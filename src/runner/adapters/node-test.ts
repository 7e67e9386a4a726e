import { after, before, beforeEach, describe, type TestContext, test } from "node:test";
import { LONGEST_TIMER } from "../../lib/base/clock.js";
import { useAdapter } from "../../lib/engine/registry.js";
import { Adapter } from "./host/adapter.js";

export * from "../../lib/index.js";

/** The flags without which Node may not be able to load a test file. It passes on many others. */
const LOADING_FLAG =
  /^(--import|--require|-r|--conditions|-C|--env-file|--(experimental-)?loader|--experimental-(\w+-types|test-module-mocks))(=|$)/;

function loadingFlags(): string[] {
  const { execArgv } = process;
  const isValue = (word: string, i: number): boolean => !word.startsWith("-") && LOADING_FLAG.test(execArgv[i - 1]);
  return execArgv.filter((word, i) => LOADING_FLAG.test(word) || isValue(word, i));
}

// Enough to reach from an error to the body, which tells one failure from another.
Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 50);

useAdapter(
  new Adapter({
    test(name, modifier, run) {
      const options = { timeout: LONGEST_TIMER, ...(modifier && { [modifier]: true }) };
      void test(name, options, (t: TestContext & { filePath?: string }) => {
        const note = (text: string): void => {
          for (const line of text.split("\n")) t.diagnostic(line);
        };
        return run({
          key: t.signal,
          fileKey: process,
          path: t.filePath ?? process.argv[1],
          titles: [...(t.fullName === name ? [] : [t.fullName.slice(0, -` > ${name}`.length)]), name],
          skip: () => t.skip(),
          log: note,
          warn: note,
        });
      });
    },
    describe: (name, modifier, declare) => void describe(name, modifier ? { [modifier]: true } : {}, declare),
    beforeTest: (callback) => beforeEach(({ signal }) => callback(signal)),
    beforeAll: before,
    afterAll: after,
    command: (path, pattern) => ({
      words: ["node", ...loadingFlags(), "--test", `--test-name-pattern=${pattern}`, path],
    }),
    showsDiff: false,
  }),
);
