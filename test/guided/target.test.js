import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { inline } from "../support/cli.js";

const sum = (xs) => xs.reduce((a, b) => a + b, 0);
const SEEDS = Array.from({ length: 20 }, (_, i) => i + 1);

describe.each([
  ["a large sum", [gen.array(gen.int(0, 1000), { max: 50 })], sum, 49_000],
  ["one point of a plane", [gen.int(), gen.int()], (x, y) => -Math.abs(x - 123_456_789) - Math.abs(y + 777_001), 0],
  ["a fraction", [gen.float({ min: -100, max: 100 })], (x) => -((x - 31.4159) ** 2), -1e-9],
  ["a text", [gen.string({ max: 40 })], (text) => text.match(/[a-m][n-z]/g)?.length ?? 0, 15],
])("climbing to %s", (_, gens, scoreOf, goal) => {
  const finds = (climbs) =>
    SEEDS.filter(
      (seed) =>
        runProperty({ seed, shrink: false }, ...gens, (...args) => {
          const score = scoreOf(...args.slice(0, -1));
          if (climbs) args.at(-1).target(score);
          return score < goal;
        }).status === "failed",
    ).length;

  test("succeeds in an ordinary run, where chance seldom does", () => {
    expect(finds(true)).toBeGreaterThanOrEqual(16);
    expect(finds(false)).toBeLessThanOrEqual(4);
  });
});

test("each label has its best score, with the inputs as they were made, in as many cases as ever", async () => {
  let calls = 0;
  const result = await runProperty(
    { seed: 1 },
    gen.array(gen.int(0, 9), { min: 2, max: 2 }),
    gen.int().hidden(),
    async (xs, _, t) => {
      calls++;
      const n = t.draw(gen.int(0, 1e6));
      t.target(sum(xs) - Math.abs(n - 4321));
      t.target(n - sum(xs.splice(0)), "other");
    },
  );
  expect([result.runs, calls]).toEqual([1000, 1000]);
  expect(result.targets).toEqual([
    { label: "", score: 18, inputs: ["[9, 9]", expect.stringMatching(/hidden/), "4321"] },
    { label: "other", score: 1e6, inputs: ["[0, 0]", expect.stringMatching(/hidden/), "1000000"] },
  ]);
});

test("a discarded case has no score, and a climb along an assumption does not give up", () => {
  const { status, targets } = runProperty({ seed: 1 }, gen.int(), (n, t) => {
    t.target(n);
    t.assume(n <= 5_000_017);
  });
  expect([status, targets[0].score]).toEqual(["passed", 5_000_017]);
});

test("an exhaustive argument still gets each of its values", () => {
  const seen = new Set();
  runProperty({ seed: 1, runs: 100 }, gen.int(1, 100).exhaustive(), gen.int(), (n, _, t) => {
    seen.add(n);
    t.target(n);
  });
  expect(seen.size).toBe(100);
});

test.each([
  [[Number.NaN], /finite number, not NaN/],
  [["1"], /finite number/],
  [[1, 2], /label must be a string/],
])("t.target(...%j) is refused", (args, message) => {
  expect(() => runProperty(gen.int(), (_, t) => t.target(...args))).toThrow(message);
});

describe("the command", () => {
  const app = inline(`property("near", gen.int(), gen.array(gen.nat(), { max: 3 }), (n, xs, t) => {
      t.target(-Math.abs(n - 987654321), "closeness");
    });
    property("long", { runs: 1200 }, gen.array(gen.int(0, 99)), (xs, t) => {
      // Slow enough for a second worker to join in.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.5);
      t.target(xs.reduce((hash, x) => (hash * 31 + x) % 1000003, 0));
    });`);
  const gist = ({ properties }) => properties.map(({ name, runs, targets }) => ({ name, runs, targets }));

  test("climbs in the same way on any number of workers", async () => {
    const [one, three] = await Promise.all([1, 3].map((workers) => app.json("--seed", 5, "--workers", workers)));
    expect(gist(three)).toEqual(gist(one));
    expect(one.named.long.runs).toBe(1200);
    expect(one.named.near.targets).toMatchObject([{ label: "closeness", score: 0 }]);
  });

  test("merges shards into the best of their climbs, and prints it", async () => {
    const shard = (i) => app.run("--seed", 5, "--shard", `${i}/2`, "--reporter", `json=${i}.json`);
    await Promise.all([1, 2].map(shard));
    const scores = [1, 2].map((i) => JSON.parse(app.read(`${i}.json`)).properties.at(-1).targets[0].score);
    const { stdout } = await app.run("merge", "1.json", "2.json");
    expect(stdout).toMatch(/near {2}1,000 cases.*\n +best closeness: 0, at 987654321, \[/);
    expect(stdout).toMatch(new RegExp(`long {2}1,200 cases.*\\n +best score: ${Math.max(...scores)}, at \\[`));
  });
});
