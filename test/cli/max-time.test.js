import { expect, test } from "vitest";
import { inline } from "../support/cli.js";

test("--max-time shows in every report, and shards that ran out of it merge into no proof", async () => {
  const app = inline(`import { claim } from "proptest";
    const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    // Only the second shard's inputs are slow.
    const slowAbove = (n) => (n >= 500 ? sleep(50) : undefined);
    prove("must", gen.int(0, 999), slowAbove);
    property("may", gen.int(0, 999), slowAbove);
    property("random", { runs: 1e9, timeout: 1 }, gen.int(), () => sleep(20));
    property("vacuous", { runs: 2000, warnings: "fail" }, gen.int(), () => claim.test("never", false).implies(() => claim.test("no", false)));
    property("warns", { runs: 2000 }, gen.int(), (n) => void (process.exitCode = 1 + (Math.abs(n) % 200)));`);
  const flags = ["--seed", 1, "--prove", "--max-time", "0.3s", "--timeout", 0];
  await Promise.all([1, 2].map((i) => app.run(...flags, "--shard", `${i}/2`, "--reporter", `json=shard-${i}.json`)));
  const formats = ["pretty", "junit", "tap"];
  const { named, status } = await app.json(
    "merge",
    "shard-*.json",
    ...formats.flatMap((name) => ["--reporter", `${name}=${name}`]),
  );
  expect(named).toMatchObject({
    must: { status: "gave-up", stoppedEarly: true, reason: expect.stringContaining("before the proof was complete") },
    may: { status: "passed", stoppedEarly: true, notProved: expect.stringContaining("maxTime") },
    random: { status: "passed", stoppedEarly: true },
    vacuous: { status: "failed", failure: { command: expect.stringContaining("--seed 1 --replay") } },
    warns: { warnings: [expect.stringContaining("exitCode")] },
  });
  expect(status).toBe(1);
  for (const name of formats) expect(app.read(name), name).toMatch(/random.*\n?.*stopped by maxTime/i);
});

test("--max-time needs a unit", async () => {
  const { status, stderr } = await inline("").run("--max-time", 30);
  expect([status, stderr]).toEqual([2, expect.stringContaining("--max-time must be a duration")]);
});
