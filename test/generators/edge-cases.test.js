import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { simplest } from "./text-support.js";

class Point {
  constructor(x, name) {
    this.x = x;
    this.name = name;
  }
}

function casesOf(generator, runs) {
  const values = [];
  runProperty({ seed: 1, runs }, generator, (value) => void values.push(value));
  return values;
}

describe("withEdgeCases", () => {
  test("each has one of the first cases, and comes back later and within collections", () => {
    const numbers = gen.int().withEdgeCases(7_340_219, 0.5, 12_345_678);
    const values = casesOf(numbers, 600);
    expect(values.slice(1, 4)).toEqual([7_340_219, 0.5, 12_345_678]);
    expect(values.slice(100)).toEqual(expect.arrayContaining([7_340_219, 0.5, 12_345_678]));
    expect(values.slice(100).filter((n) => n === 0.5).length).toBeLessThan(40);
    expect(casesOf(gen.set(numbers), 100).some((set) => set.has(0.5) && set.has(7_340_219))).toBe(true);
    expect(new Set([1, 2, 3, 4, 5].map((seed) => numbers.example(seed))).size).toBeGreaterThan(3);
  });

  test("a filter that rejects one costs no case", () => {
    const others = gen
      .int()
      .withEdgeCases(7_340_219)
      .filter((n) => n !== 7_340_219);
    expect(runProperty({ seed: 1, runs: 50, maxDiscardRatio: 0 }, others, () => true).status).toBe("passed");
  });

  const nested = { a: [1, { b: ["xDROPx", 2.5] }, [[[[[[null]]]]]]] };
  const drops = (value) => JSON.stringify(value).includes("DROP");
  const entry = gen.record(
    { o: gen.int(), big: gen.option(gen.bigint()), map: gen.map(gen.string(), gen.bytes()) },
    { optional: ["o"] },
  );
  const tree = gen.lazy(() => gen.oneOf(gen.string(), gen.array(tree)));

  test.each([
    ["a number", gen.int(), 7_340_219, (n) => n >= 7_340_000 && n < 7_340_300, 7_340_000],
    ["a scaled number", gen.nat().map((n) => n / 100), 73_402.19, (x) => x >= 73_400 && x < 73_403, 73_400],
    ["a string", gen.string(), "Robert'); DROP 😀", drops, "DROP"],
    ["a string of one length", gen.string({ min: 7, max: 7 }), "😀DROPx", drops, "aaaDROP"],
    ["a tree", gen.json(), nested, drops, "DROP"],
    ["a lazy tree", tree, [[[[["a", "xDROP"]]]]], drops, "DROP"],
    [
      "an instance",
      gen.combine(gen.int(), gen.string(), (x, name) => new Point(x, name)),
      new Point(9, "xDROPx"),
      drops,
      new Point(0, "DROP"),
    ],
    [
      "a record",
      entry,
      { map: new Map([["DROP", Uint8Array.of(1)]]), big: 10n ** 30n },
      ({ map }) => map.has("DROP"),
      { big: undefined, map: new Map([["DROP", new Uint8Array()]]) },
    ],
    ["a value out of bounds", gen.int(0, 1e6), -5, (n) => n < 0, -5],
    ["one that gives way to ordinary values", gen.int(0, 1e6), -5, (n) => n < 0 || n >= 500, 500],
  ])("%s is found in the second case at the latest, and shrunk", (_, generator, edgeCase, isWanted, smallest) => {
    expect(simplest(generator.withEdgeCases(edgeCase), isWanted, { runs: 2 })).toStrictEqual(smallest);
  });

  test("a hidden one stays hidden", () => {
    const secrets = gen.string().hidden().withEdgeCases("hunter2");
    const { status, report } = runProperty({ seed: 1 }, secrets, (text) => text.length !== 7 || text[6] !== "2");
    expect(status).toBe("failed");
    expect(report).toContain("/* hidden */");
  });
});

describe("edgeCases", () => {
  test.each([
    [gen.int(-9, 9).withEdgeCases(5), [0, 5, 1, -1, -9, 9, -8, 8]],
    [gen.float({ min: 0, max: 2 }), [0, 1, Number.MIN_VALUE, 2]],
    [gen.uint64(), [0n, 1n, 2n ** 64n - 1n]],
    [gen.option(gen.pick("ab")), [undefined, "a", "b"]],
    [
      gen
        .int(0, 100)
        .filter((n) => n > 1)
        .map(String),
      ["100", "99"],
    ],
    [gen.array(gen.constant(7), { max: 4 }), [[], [7], [7, 7, 7, 7]]],
  ])("lists the simplest first: %#", (generator, expected) => {
    expect(generator.edgeCases()).toEqual(expected);
  });

  test("varies one part before two, and ends at the limit", () => {
    const pairs = gen.tuple(gen.bool(), gen.bool());
    expect(pairs.edgeCases(3).map(String)).toEqual(["false,false", "true,false", "false,true"]);
    expect(gen.anything().edgeCases()).toHaveLength(100);
    const leafLast = gen.lazy(() => gen.oneOf(gen.tuple(leafLast, leafLast), gen.bool()));
    expect(leafLast.edgeCases(5)).toContain(true);
    expect(() => pairs.edgeCases(-1)).toThrow("cannot list -1 values");
  });
});
