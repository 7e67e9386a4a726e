import type { Scope } from "../../../lib/engine/registry.js";

/** Another test runner, as an adapter needs it. */
export interface Host {
  /** Declares a test that has no time limit. */
  test(name: string, modifier: Scope["modifier"], run: (test: RunningTest) => Promise<void>): void;
  describe(name: string, modifier: Scope["modifier"], declare: () => void): void;
  /** Calls back before each test of the block that is being declared, outer blocks first, with the test's `key`. */
  beforeTest(callback: (key: object) => void): void;
  beforeAll(hook: () => Promise<void>): void;
  afterAll(hook: () => Promise<void>): void;
  /** The command that runs the tests of a file whose names match a pattern, and the `NODE_OPTIONS` that it needs. */
  command(path: string, pattern: string): { words: string[]; nodeOptions?: string };
  /** Whether it prints the difference of an error's `expected` and `actual`. */
  showsDiff: boolean;
}

export interface RunningTest {
  /** Stands for this test. */
  key: object;
  /** Stands for this load of its file, since a host may keep an adapter loaded from one file to the next. */
  fileKey: object;
  path: string;
  /** The names of the blocks around it, and then its own. */
  titles: string[];
  skip(): void;
  log(text: string): void;
  warn(text: string): void;
}
