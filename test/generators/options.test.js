import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { domainOf, simplest } from "./text-support.js";

const share = (values, test) => values.filter(test).length / values.length;
const digit = gen.int(0, 9);

describe("distributions", () => {
  test("of floats", () => {
    const uniform = gen
      .array(gen.float({ min: -1e308, max: 1e308, distribution: "uniform" }))
      .sample(500, 1)
      .flat();
    for (const quarter of [-1, 0, 1]) {
      expect(share(uniform, (x) => x < quarter * 5e307)).toBeCloseTo(0.5 + quarter / 4, 1.3);
    }
    const pareto = gen.float({ distribution: "pareto" }).sample(5000, 1);
    expect(pareto.every(Number.isFinite)).toBe(true);
    for (const x of [0.5, 3]) expect(share(pareto, (value) => value < -x)).toBeCloseTo((x + 1) ** -1.161 / 2, 1.3);
  });

  const options = { min: 1, max: 20, distribution: "uniform" };
  test.each([
    ["array", gen.array(digit, options)],
    ["string", gen.string({ ...options, chars: gen.ascii() })],
    ["bytes", gen.bytes(options)],
    ["set", gen.set(gen.int(), options)],
    ["map", gen.map(gen.int(), digit, options)],
    ["mapBy", gen.mapBy(gen.int(), String, options)],
    ["dictionary", gen.dictionary(gen.int(), digit, options).map(Object.keys)],
    ["sparseArray", gen.sparseArray(digit, { ...options, maxLength: 1e9 }).map(Object.keys)],
    ["typedArray", gen.typedArray(Int8Array, options)],
    ["iterable", gen.iterable(digit, options)],
  ])("of the lengths of %s, beside another collection", (_, collections) => {
    const lengths = gen
      .tuple(gen.array(digit), collections)
      .sample(600, 1)
      .map(([, each]) => [...each].length);
    for (const most of [5, 10, 15]) expect(share(lengths, (length) => length <= most)).toBeCloseTo(most / 20, 0.85);
  });

  test("lengths with no max keep to the size, nested too", () => {
    const open = (element) => gen.array(element, { distribution: "uniform" });
    const flat = open(digit).sample(500, 1);
    expect(share(flat, ({ length }) => length > 50)).toBeCloseTo(0.5, 0.85);
    expect(
      open(open(open(digit)))
        .sample(50, 1)
        .every((cube) => cube.flat(2).length < 1000),
    ).toBe(true);
    expect(share(gen.bytes({ distribution: "pareto" }).sample(2000, 1), ({ length }) => length > 0)).toBeCloseTo(
      0.45,
      1,
    );
  });
});

test("option and nullable are empty as often as asked", () => {
  expect(share(gen.option(digit, { empty: 0.7 }).sample(2000, 1), (n) => n === undefined)).toBeCloseTo(0.7, 1);
  expect(share([digit].map(gen.nullable)[0].sample(2000, 1), (n) => n === null)).toBeCloseTo(0.2, 1);
  expect(domainOf(gen.nullable(gen.bool(), { empty: 0 }))).toEqual([false, true]);
  expect(domainOf(gen.nullable(gen.bool(), { empty: 1 }))).toEqual([null]);
});

describe("draw.reject", () => {
  const ordered = (values) =>
    gen.custom((draw) => {
      const pair = [draw(values), draw(values)];
      return pair[0] < pair[1] ? pair : draw.reject();
    });

  test("tries again, shrinks and is left out of a proof", () => {
    const isOrdered = ([a, b]) => a < b;
    const lists = gen.array(ordered(gen.int()));
    expect(
      runProperty({ seed: 1, runs: 100, maxDiscardRatio: 0 }, lists, (pairs) => pairs.every(isOrdered)).status,
    ).toBe("passed");
    expect(
      simplest(ordered(gen.int()), ([a]) => a > 9, { onValue: (pair) => expect(isOrdered(pair)).toBe(true) }),
    ).toEqual([10, 11]);
    expect(domainOf(ordered(gen.int(0, 2))).map(String)).toEqual(["0,1", "0,2", "1,2"]);
  });

  test("holds even if the function catches it, and rejecting everything is never green", () => {
    const swallowing = gen.custom((draw) => {
      try {
        return draw(gen.int()) + draw.reject();
      } catch {
        return 0;
      }
    });
    expect(() => swallowing.example()).toThrow("rejects everything");
  });

  test("a function with a parameter of its own still gets only draw", () => {
    expect(gen.custom((_draw, depth = 3) => depth).example()).toBe(3);
  });
});

test("a string of fixed length holds astral characters, and shrinks away from them", () => {
  const eight = gen.string({ min: 8, max: 8 });
  const onValue = (text) => expect(text.length === 8 && text.isWellFormed()).toBe(true);
  expect(simplest(eight, (text) => !text.slice(0, 4).isWellFormed(), { onValue })).toBe("aaa\u{10000}aaa");
  expect(simplest(eight, (text) => text.includes("b"))).toBe("aaaaaaab");
  expect(gen.string({ min: 2, max: 2 }).size).toBe(0xf800 ** 2 + 0x100000);
  expect(
    gen
      .string({ min: 8, max: 8, chars: gen.char() })
      .sample(300, 1)
      .every((text) => [...text].length === 8),
  ).toBe(true);
});

test("the trees of a collection share the size of one", () => {
  const nodes = (value) => (Array.isArray(value) ? value.reduce((sum, each) => sum + nodes(each), 1) : 0);
  const tree = gen.recursive(digit, (self) => gen.array(self));
  const mean = (generator) => nodes(generator.sample(500, 1)) / 500;
  expect(mean(gen.array(tree))).toBeLessThan(1.4 * mean(tree));
  expect(mean(gen.dictionary(gen.int(), tree).map(Object.values))).toBeLessThan(1.4 * mean(tree));
  expect(mean(gen.tuple(gen.array(gen.string()), tree).map(([, each]) => each))).toBeGreaterThan(0.7 * mean(tree));
});

test("long lists of numbers often begin or end with an extreme", () => {
  const long = (element) => gen.array(element, { min: 30 }).sample(600, 1);
  expect(share(long(gen.float()), (xs) => Number.isNaN(xs.at(-1)))).toBeGreaterThan(0.025);
  expect(share(long(gen.int()), (xs) => xs[0] === 2 ** 31 - 1)).toBeGreaterThan(0.025);
});

test.each([
  [() => gen.float({ min: 0, distribution: "uniform" }), "needs a finite min and max"],
  [() => gen.float({ distribution: "pareto", nan: true }), "gives finite numbers"],
  [() => gen.set(digit, { distribution: "normal" }), "gen.set: distribution must be"],
  [() => gen.subset([1], { distribution: "uniform" }), 'has no option "distribution"'],
  [() => gen.option(digit, { empty: 20 }), "empty must be from 0 to 1, not 20"],
  [() => gen.option(digit, 0.5), "{ empty: 0.5 }"],
  [() => gen.custom((draw) => draw.reject).example()(), "draw.reject was called after"],
])("%s is refused", (build, message) => {
  expect(build).toThrow(message);
});
