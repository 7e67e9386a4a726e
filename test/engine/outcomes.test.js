import { fileURLToPath } from "node:url";
import { gen, runProperty } from "proptest";
import { expect, test } from "vitest";
import { inline } from "../support/cli.js";

/** A run of ten cases, of which the first `passing` pass. */
function statusWith(settings, passing) {
  let i = 0;
  return runProperty({ seed: 1, runs: 10, shrink: false, ...settings }, gen.int(), () => i++ < passing).status;
}

test("each count is inclusive", () => {
  const statuses = (settings) => [3, 4, 5].map((passing) => statusWith(settings, passing));
  expect(statuses({ minSuccess: 4 })).toEqual(["failed", "passed", "passed"]);
  expect(statuses({ maxSuccess: 4 })).toEqual(["passed", "passed", "failed"]);
  expect(statuses({ maxFailure: 6 })).toEqual(["failed", "passed", "passed"]);
  expect(statuses({ minSuccess: 4, maxSuccess: 4 })).toEqual(["failed", "passed", "failed"]);
  expect(statuses({ minSuccess: 1, maxFailure: 5 })).toEqual(["failed", "failed", "passed"]);
});

test("counts are of `runs` cases, however small the domain", () => {
  expect(runProperty({ minSuccess: 1000 }, gen.bool(), () => true)).toMatchObject({ status: "passed", runs: 1000 });
  expect(runProperty({ seed: 1, maxFailure: 1 }, gen.bool(), (heads) => heads).status).toBe("failed");
});

test("a count cannot be combined with a variant, and --prove does not change its meaning", async () => {
  const { errors, named } = await inline(`property.some("some", { minSuccess: 5 }, gen.int(), () => true);
    property("counted", { minSuccess: 5 }, gen.bool(), () => true);`).json("--prove");
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining("cannot be combined with .some")]);
  expect(named.counted).toMatchObject({
    status: "passed",
    runs: 1000,
    notProved: expect.stringContaining("random cases"),
  });
});

test("onCase gets every input as it was generated, discarded ones too", () => {
  const [seen, heard] = [[], []];
  const settings = { seed: 1, runs: 50, examples: [[[7]]], onCase: (inputs) => heard.push(inputs) };
  const { discards } = runProperty(settings, gen.array(gen.int()), (xs, t) => {
    const flag = t.draw(gen.bool());
    seen.push([[...xs], flag]);
    if (seen.length > 1) xs.push("changed");
    t.assume(flag || seen.length === 1);
  });
  expect(heard).toEqual(seen);
  expect(heard).toHaveLength(51 + discards);
  expect(discards).toBeGreaterThan(0);
});

test("onFailure hears each failing call, and onFinalFailure the last, once", async () => {
  const [calls, failures, finals] = [[], [], []];
  const into = (list) => async (inputs, error) => list.push([...inputs, await error.message]);
  await runProperty({ seed: 1, onFailure: into(failures), onFinalFailure: into(finals) }, gen.int(), async (n) => {
    if (n < 1000) return;
    calls.push([n, `${n} is large`]);
    throw new Error(`${n} is large`);
  });
  expect(failures).toEqual(calls);
  expect(finals).toEqual([[1000, "1000 is large"]]);
});

test("a callback that throws is not ignored", () => {
  const onCase = () => JSON.parse("{");
  expect(() => runProperty({ onCase }, gen.int(), () => true)).toThrow(SyntaxError);
});

test("giving up names the assumption even if it discarded only once, late in the run", () => {
  let i = 0;
  const { status, report } = runProperty({ maxDiscardRatio: 0 }, gen.int(), (_, t) => t.assume(i++ !== 100));
  expect(status).toBe("gave-up");
  expect(report).toContain(`at ${fileURLToPath(import.meta.url)}:`);
});

test("a check within a body follows the run's seed, and is a proof only if it is one itself", async () => {
  const app = inline(`import { check as inner, runProperty as innerRun } from "proptest";
    import fc from "proptest/fast-check";
    property("sampled", () => inner(gen.int(), () => true));
    property("of fast-check", () => fc.assert(fc.property(fc.integer(), () => true)));
    prove("asked", gen.bool(), () => inner(gen.int(), () => true));
    prove("whole", gen.bool(), () => inner(gen.bool(), () => true));
    property("seeds", () => {
      const own = [1, 2].map(() => innerRun(gen.bool(), () => true).seed);
      throw new Error([...own, fc.check(fc.property(fc.nat(), () => true)).seed].join());
    });`);
  const { named } = await app.json("--seed", "1");
  const statuses = ["sampled", "of fast-check", "asked", "whole"].map((name) => named[name].status);
  expect(statuses).toEqual(["passed", "passed", "passed", "proved"]);
  expect(named.asked.notProved).toContain("another property on random cases");
  const seedsOf = async (seed) => (await app.json("--seed", seed, "--grep", "seeds")).named.seeds.failure.message;
  const { message } = named.seeds.failure;
  expect(new Set(message.match(/\d+/g)).size).toBe(3);
  expect([await seedsOf("1"), await seedsOf("2")].map((other) => other === message)).toEqual([true, false]);
});
