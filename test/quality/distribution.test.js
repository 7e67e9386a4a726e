import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { replaying } from "../../src/lib/choice/replay.js";
import { Source } from "../../src/lib/choice/source.js";
import { RandomProvider } from "../../src/lib/random/provider.js";

/** The values that a run meets. The second argument keeps a small domain from being enumerated. */
function valuesOf(source, settings = {}) {
  const values = [];
  runProperty({ seed: 1, ...settings }, source, gen.string({ max: 9 }), (value) => void values.push(value));
  return values;
}
const share = (values, test) => values.filter(test).length / values.length;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const count = (value) => (Array.isArray(value) ? value.reduce((sum, part) => sum + count(part), 1) : 1);
const tree = gen.recursive(gen.int(), (self) => gen.array(self));

describe("plain values keep their share", () => {
  test.each([
    ["32-bit integers", gen.int(), -(2 ** 31), 2 ** 31, 0.015],
    ["safe integers", gen.int(0, Number.MAX_SAFE_INTEGER), 0, 2 ** 53, 0.015],
    ["integers to 100,000", gen.int(0, 99_999), 0, 1e5, 0.045],
    ["integers to 100", gen.int(0, 99), 0, 100, 0.07],
    ["floats from 0 to 1", gen.float({ min: 0, max: 1 }), 0, 1, 0.04],
    ["bigints", gen.bigint(0n, 10n ** 30n).map(Number), 0, 1e30, 0.012],
    ["times of one year", gen.date({ min: new Date(0), max: new Date(3e10) }).map(Number), 0, 3e10, 0.05],
  ])("every tenth of the %s", (_, source, min, max, least) => {
    const tenths = valuesOf(source).map((value) => Math.floor((10 * (value - min)) / (max - min)));
    for (let tenth = 0; tenth < 10; tenth++) expect(share(tenths, (each) => each === tenth)).toBeGreaterThan(least);
  });

  test("weights hold over a run, and a weight of 0 is never chosen", () => {
    const [a, b, c] = ["a", "b", "c"].map(gen.constant);
    const lists = gen.tuple(gen.array(gen.oneOf(a, b, c)), gen.array(gen.weighted([1, a], [0, b], [3, c])));
    expect(valuesOf(lists).flatMap(([, second]) => second)).not.toContain("b");
    const letters = valuesOf(gen.array(gen.weighted([1, a], [3, c]), { min: 10, max: 10 }), { runs: 3000 }).flat();
    expect(share(letters, (letter) => letter === "a")).toBeCloseTo(0.25, 1);
  });

  test.each([
    ["two different integers", gen.tuple(gen.int(), gen.int()), ([a, b]) => a !== b, 0.8],
    ["two different strings", gen.tuple(gen.string(), gen.string()), ([a, b]) => a !== b, 0.8],
    ["a finite float", gen.float(), Number.isFinite, 0.9],
    ["a list without repeats", gen.array(gen.int()), (xs) => xs.length > 1 && new Set(xs).size === xs.length, 0.25],
    ["an ASCII string", gen.string(), (s) => /^[ -~]+$/.test(s), 0.3],
    ["a date of our time", gen.date(), (d) => d > 0 && d.getUTCFullYear() < 2100, 0.6],
  ])("an assumption of %s mostly holds", (_, source, holds, least) => {
    expect(share(valuesOf(source), holds)).toBeGreaterThan(least);
  });

  test.each([
    [
      "every element",
      gen.array(
        gen.int().filter((n) => n > 100 && n % 3 === 1),
        { min: 20 },
      ),
    ],
    ["a long string", gen.array(gen.string().filter((s) => s.length > 20))],
    ["a rare branch", gen.array(gen.pick("abcdef").filter((letter) => letter === "e"))],
  ])("a filter on %s gets past the style of a case", (_, source) => {
    const { status, discards } = runProperty({ seed: 1, runs: 200 }, source, () => true);
    expect([status, discards < 20]).toEqual(["passed", true]);
  });
});

describe("few cases are repeats", () => {
  test.each([
    ["integers", gen.int(), 0.7],
    ["floats", gen.float(), 0.75],
    ["bigints", gen.bigint(), 0.7],
    ["dates", gen.date().map(Number), 0.9],
    ["strings", gen.string(), 0.75],
    ["lists", gen.array(gen.int()).map(String), 0.9],
  ])("of %s", (_, source, least) => {
    expect(new Set(valuesOf(source)).size / 1000).toBeGreaterThan(least);
  });

  test.each([1, 2, 3])("seed %i meets every one of 500 alternatives", (seed) => {
    const alternatives = Array.from({ length: 500 }, (_, i) => i);
    expect(new Set(valuesOf(gen.pick(alternatives), { seed })).size).toBe(500);
  });

  test.each([1, 2, 3])("seed %i meets every power of two and ten with its neighbours", (seed) => {
    const met = new Set(valuesOf(gen.int(), { seed }));
    const powers = [...Array(30).keys()].flatMap((n) => (n < 9 ? [2 ** (n + 1), 10 ** (n + 1)] : [2 ** (n + 1)]));
    expect(powers.flatMap((power) => [power - 1, power, power + 1]).filter((n) => !met.has(n))).toEqual([]);
  });
});

describe("size", () => {
  const nested = gen.array(gen.array(gen.array(gen.array(gen.int()))));

  test.each([
    ["a list", gen.array(gen.int())],
    ["a string", gen.string().map((s) => [...s])],
    ["nested lists", nested],
    ["a tree", tree],
    ["a list of trees", gen.array(tree)],
  ])("scales %s, and keeps it from exploding", (_, source) => {
    const [small, usual, large] = [10, 100, 400].map((size) => valuesOf(source, { size, runs: 400 }).map(count));
    expect(mean(usual)).toBeGreaterThan(2 * mean(small));
    expect(mean(large)).toBeGreaterThan(2 * mean(usual));
    expect(mean(usual)).toBeLessThan(500);
    expect(Math.max(...usual)).toBeLessThan(2500);
  });

  test("of 0 gives the least lengths", () => {
    const values = valuesOf(gen.tuple(gen.array(gen.int(), { min: 2 }), gen.string()), { size: 0 });
    expect(new Set(values.map(([xs, s]) => `${xs.length} ${s.length}`))).toEqual(new Set(["2 0"]));
  });

  test("starts small and grows", () => {
    const lengthsFor = (settings) => valuesOf(gen.array(gen.int()), settings).map((xs) => xs.length);
    const openings = Array.from({ length: 50 }, (_, seed) => lengthsFor({ seed, runs: 5 }));
    expect(Math.max(...openings.flat())).toBeLessThanOrEqual(30);
    const lengths = lengthsFor({});
    expect(Math.max(...lengths.slice(0, 5))).toBeLessThanOrEqual(30);
    expect(Math.max(...lengths)).toBeGreaterThan(60);
    expect(share(lengths, (length) => length <= 12)).toBeGreaterThan(0.65);
    expect(share(lengths, (length) => length > 100)).toBeLessThan(0.02);
  });
});

test("a case depends on its number alone, and its choices replay", () => {
  const parts = [gen.int(), gen.int(0, 9), gen.float(), gen.bigint(), gen.date(), gen.string(), gen.bool(), tree];
  const odd = gen.int().filter((n) => n % 2);
  const everything = gen.tuple(...[...parts, odd].map((part) => gen.array(part)), ...parts);
  const newSource = () => new Source(new RandomProvider("stream", 100, true));
  const used = newSource();
  for (let index = 0; index < 400; index++) {
    const fresh = newSource();
    for (const source of [used, fresh]) source.provider.begin(source, index);
    const value = used.draw(everything);
    fresh.draw(everything);
    expect(String(fresh.choices())).toBe(String(used.choices()));
    expect(replaying(used.choices()).draw(everything)).toEqual(value);
  }
});

test.each([
  ["floats", gen.float(), Number.isNaN],
  ["mapped floats", gen.float().map((x) => x), Number.isNaN],
  ["integers", gen.int(), (n) => n === 2 ** 31 - 1],
])("the last of 30 %s meets an edge value", (_, element, isEdge) => {
  const list = gen.array(element, { min: 30, max: 30 });
  const statuses = Array.from(
    { length: 20 },
    (_, seed) => runProperty({ seed, shrink: false }, list, (xs) => !isEdge(xs[29])).status,
  );
  expect(statuses).toEqual(Array(20).fill("failed"));
});

test("every NaN has the same bits, so that a case which looks at them replays", () => {
  const patterns = new Set();
  runProperty({ seed: 1, runs: 5000 }, gen.typedArray(Float64Array), (floats) => {
    const bits = new BigUint64Array(floats.buffer);
    for (const [i, value] of floats.entries()) if (Number.isNaN(value)) patterns.add(bits[i]);
  });
  expect(patterns.size).toBe(1);
});

test("a loop that waits for a different value ends", () => {
  const { status } = runProperty({ seed: 1 }, (t) => {
    for (const source of [gen.int(), gen.bool(), gen.string(), gen.float().map(String)]) {
      const first = t.draw(source);
      while (t.draw(source) === first);
    }
  });
  expect(status).toBe("passed");
});
