import * as proptest from "proptest";
import { expect, test } from "vitest";
import { proptestKit } from "../../bench/support/kits.js";
import { finding } from "../../bench/support/measure.js";
import planted from "../../bench/workloads/finding.js";
import { dates, floats, integers } from "../../bench/workloads/finding-numbers.js";
import { collections, strings } from "../../bench/workloads/finding-structures.js";

const kit = proptestKit(proptest);

/** For each bug, the percentage of seeds that find it in 1,000 cases. */
async function ratesOf(bugs, count) {
  const rates = {};
  for (const [name, bug] of Object.entries(bugs)) rates[name] = (await finding(kit, bug, { count })).found;
  return rates;
}

test("every seed finds every planted bug", async () => {
  const rates = await ratesOf(planted, 10);
  expect(Object.entries(rates).filter(([, rate]) => rate < 100)).toEqual([]);
});

test.each(Object.entries({ integers, floats, dates, strings, collections }))(
  "nearly every seed finds the further bugs in %s",
  async (_, bugs) => {
    const rates = await ratesOf(bugs, 8);
    const all = Object.values(rates);
    expect(Object.keys(rates).filter((name) => rates[name] === 0)).toEqual([]);
    expect(all.reduce((a, b) => a + b) / all.length).toBeGreaterThan(90);
  },
);
