import * as proptest from "proptest";
import { expect, test } from "vitest";
import { proptestKit } from "../../bench/support/kits.js";
import { geometricMean, shrinking } from "../../bench/support/measure.js";
import challenge from "../../bench/workloads/shrinking.js";
import problems from "./shrinking-problems.js";

const SEEDS = Number(process.env.SHRINK_SEEDS ?? 3);

test("the Shrinking Challenge ends at the minimum, in few calls", async () => {
  const calls = [];
  for (const [name, workload] of Object.entries(challenge)) {
    const row = await shrinking(proptestKit(proptest), workload, { count: 3 * SEEDS });
    expect(row, name).toMatchObject({ found: 100, minimal: 100 });
    calls.push(row.calls);
  }
  expect(geometricMean(calls)).toBeLessThan(75);
});

test.each(Object.keys(problems))("%s", async (name) => {
  const [gens, body, minimum] = problems[name];
  for (let seed = 1; seed <= SEEDS; seed++) {
    // The limit on attempts catches a pass that gets there by creeping.
    const { failure, report } = await proptest.runProperty({ seed, runs: 20_000, shrink: 5000 }, ...gens, body);
    expect(report).not.toContain("stopped early");
    if (typeof minimum === "function") expect(minimum(...failure.inputs), report).toBe(true);
    else expect(failure.inputs, `seed ${seed}`).toEqual(minimum);
  }
});
