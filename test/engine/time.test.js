import { setTimeout as sleep, setImmediate as turn } from "node:timers/promises";
import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";

describe("maxTime", () => {
  test.for([1, 5])("stops the cases, %i at a time, and says so", async (concurrency) => {
    const result = await runProperty({ runs: 1e9, maxTime: 30, concurrency }, gen.int(), () => sleep(1));
    expect(result).toMatchObject({ status: "passed", stoppedEarly: true });
    expect(result.runs).toBeGreaterThan(0);
  });

  test("is never a proof, and never a pass of no cases", async () => {
    expect(await runProperty({ maxTime: 1 }, gen.int(0, 99), () => sleep(5))).toMatchObject({
      status: "passed",
      runs: 1,
    });
    const discards = async (_, t) => t.assume(await sleep(5));
    expect(await runProperty({ maxTime: 1 }, gen.int(), discards)).toMatchObject({ status: "gave-up", runs: 0 });
  });

  test("changes nothing in a run that ends in time", () => {
    const result = runProperty({ maxTime: 1e6 }, gen.int(0, 99), () => true);
    expect(result).toMatchObject({ status: "proved", runs: 100 });
    expect(result).not.toHaveProperty("stoppedEarly");
  });
});

describe("concurrency", () => {
  /** Cases end out of order. */
  const dawdle = async (n) => {
    for (let i = Math.abs(n % 7); i >= 0; i--) await turn();
  };

  test.for([
    ["sampled", gen.int()],
    ["enumerated", gen.tuple(gen.int(0, 19), gen.bool()).map(([n]) => n)],
  ])("keeps so many %s cases in flight, and no more", async ([, values]) => {
    let [running, most] = [0, 0];
    await runProperty({ seed: 1, runs: 100, concurrency: 8 }, values, async (n, t) => {
      most = Math.max(most, ++running);
      t.cleanup(() => running--);
      await dawdle(n);
    });
    expect([most, running]).toEqual([8, 0]);
  });

  test.for([
    ["the earliest failure", {}, gen.int(), (n) => n % 41 !== 40],
    ["discards and labels", {}, gen.int(), (n, t) => (n % 3 ? t.classify(n > 0, "positive") : t.discard())],
    ["a tolerance that runs out", { maxFailure: 20 }, gen.int(), (n) => n % 2 === 0],
    ["too many discards", { maxDiscardRatio: 1 }, gen.int(), (n, t) => t.assume(n % 4 === 0)],
    ["a proof", {}, gen.int(0, 99).filter((n) => n % 9), () => true],
    ["a proof whose body draws", {}, gen.int(0, 9), (n, t) => void (n > 2 && t.draw(gen.int(0, n)))],
    ["a domain that proves too large", {}, gen.int(0, 9), (n, t) => void (n > 5 && t.draw(gen.int()))],
  ])("gives the result of one at a time: %s", async ([, settings, values, body]) => {
    const run = (concurrency) =>
      runProperty({ seed: 1, runs: 200, concurrency, ...settings }, values, async (n, t) =>
        dawdle(n).then(() => body(n, t)),
      );
    const { report, ...expected } = await run(1);
    expect(await run(10)).toMatchObject(expected);
  });

  test("leaves a sync body sync", () => {
    expect(runProperty({ concurrency: 10 }, gen.int(), () => true).status).toBe("passed");
  });
});

test("a timeout of 0 is no limit", async () => {
  expect((await runProperty({ timeout: 0 }, gen.constant(0), () => sleep(20))).status).toBe("proved");
});
