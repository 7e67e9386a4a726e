import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";

const settings = { seed: 1, runs: 200 };
const list = gen.array(gen.int());
const uniform = gen.int({ min: 0, max: 1e6, distribution: "uniform" });
const kindsOf = ({ warnings }) => warnings.map((text) => /\(warnings\.(\w+)\)$/.exec(text)[1]);
const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

describe("a pass that means little names its cause", () => {
  test.each([
    [
      "many discards",
      uniform,
      (n, t) => t.assume(n % 10 === 0),
      /^The assumption at .+ discarded most cases: (8|9)\d%/,
    ],
    ["a wasteful filter", uniform.filter((n) => n % 40 === 0), () => true, /^The filter at .+ rejected most values/],
    ["tiny cases", list, (xs, t) => t.assume(xs.length < 3), /^The assumption at .+ accepted mostly tiny/],
    ["tiny values", list.filter((xs) => xs.length < 3), () => true, /^The filter at .+ accepted mostly tiny/],
    ["one case", list, (xs, t) => t.assume(xs.length === 0), /^The assumption at .+ let only 1 distinct input through/],
  ])("%s", (_, values, body, message) => {
    const { status, warnings } = runProperty(settings, values, body);
    expect(status).toBe("passed");
    expect(warnings.find((text) => message.test(text))).toContain("health.test.js:");
  });

  test("and obeys the setting", () => {
    const under = (warnings) => runProperty({ ...settings, warnings }, uniform, (n, t) => t.assume(n % 10 === 0));
    expect(kindsOf(under("warn"))).toEqual(["discards"]);
    expect(under({ discards: "off" })).toMatchObject({ status: "passed", warnings: [] });
    expect(under("fail")).toMatchObject({ status: "failed", failure: { inputs: [] } });
  });
});

test.each([
  ["no discard", [list], () => true],
  ["a few discards", [list], (xs, t) => t.assume(xs.length > 0)],
  ["half discarded", [list, gen.int()], (_, n, t) => t.assume(n % 2)],
  ["only large cases", [list], (xs, t) => t.assume(xs.length > 5)],
  [
    "a filter on each element",
    [
      gen.array(
        uniform.filter((n) => n % 4 === 0),
        { min: 20 },
      ),
    ],
    () => true,
  ],
  ["a proof", [gen.int(0, 99)], (n, t) => t.assume(n === 7)],
])("a healthy property is quiet: %s", (_, gens, body) => {
  expect(runProperty(settings, ...gens, body).warnings).toEqual([]);
});

describe("a slow generator", () => {
  const slow = gen.int().map((n) => pause(4) && n);

  test("draws a warning, which never fails the property", () => {
    const result = runProperty({ runs: 21, warnings: "fail" }, slow, () => true);
    expect([result.status, kindsOf(result)]).toEqual(["passed", ["slowGenerator"]]);
  });

  test("is no concern beside a slower body", () => {
    expect(runProperty({ runs: 11 }, slow, () => void pause(20)).warnings).toEqual([]);
  });
});
