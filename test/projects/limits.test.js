import { describe, expect, test } from "vitest";
import { POLL_MS, Watchdog } from "../../src/runner/pool/watchdog.js";
import { inline, NODE, start } from "../support/cli.js";

const DEPTH = "function depth() { try { return 1 + depth(); } catch { return 0; } }";

describe.concurrent.each(["threads", "processes"])("in %s", (pool) => {
  test("the stack is as deep as Node's, and --max-memory outranks NODE_OPTIONS", async () => {
    const { stdout } = await start(NODE, ["-p", `${DEPTH} depth()`]).done;
    const app = inline(`import { getHeapStatistics } from "node:v8";
      ${DEPTH}
      const ratio = depth() / ${stdout};
      property("stack", () => ratio > 0.8 && ratio < 1.2);
      property("heap", () => getHeapStatistics().heap_size_limit < 2 ** 29);
      property("other options", () => process.env.NODE_OPTIONS.includes("--no-warnings"));`);
    const env = { NODE_OPTIONS: "--max_old_space_size=2048 --no-warnings" };
    const { properties } = await app.json("--pool", pool, "--max-memory", 64, { env });
    expect(properties.map(({ status }) => status)).toEqual(["proved", "proved", "proved"]);
  });
});

test("with a timeout of 0, no task is taken to hang", () => {
  const verdictAfterAnHour = (timeout) => {
    const watchdog = new Watchdog();
    return Array.from({ length: 3_600_000 / POLL_MS }, () => watchdog.poll([1, timeout, 0])).at(-1);
  };
  expect([verdictAfterAnHour(0), verdictAfterAnHour(6000)]).toEqual([undefined, 6000]);
});
