import { check, gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { replaying } from "../../src/lib/choice/replay.js";

const { array, lazy, oneOf, tuple } = gen;
const leaf = gen.int(0, 9);
const five = (child) => tuple(child, child, child, child, child);
const nodesOf = (tree) =>
  typeof tree === "object" && tree ? Object.values(tree).reduce((sum, child) => sum + nodesOf(child), 1) : 0;

const recursionFirst = oneOf(five(lazy(() => recursionFirst)), leaf);
const allLazy = oneOf(
  lazy(() => five(allLazy)),
  lazy(() => tuple(allLazy, allLazy)),
  lazy(() => lazy(() => leaf)),
);
const heavy = gen.weighted([1e6, five(lazy(() => heavy))], [1, leaf]);
const ping = lazy(() => five(pong));
const pong = lazy(() => oneOf(five(ping), array(ping, { min: 1 }), leaf));
const nullables = lazy(() => tuple(...Array(12).fill(gen.nullable(nullables))));
const optionals = lazy(() => gen.record({ a: optionals, b: optionals, c: optionals }, { optional: ["a", "b", "c"] }));
const collections = lazy(() =>
  gen.record({ list: array(collections), named: gen.dictionary(gen.string(), collections) }),
);
const byHand = lazy(() => gen.custom((draw) => (draw(gen.int(0, 3)) < 3 ? draw(five(byHand)) : 0)));
const counted = lazy(() => gen.int(0, 9).flatMap((count) => array(counted, { min: count, max: count })));
const afresh = () => oneOf(five(lazy(afresh)), leaf);
const mixed = lazy(() => gen.recursive(leaf, (self) => tuple(self, mixed, mixed)));

describe.each(
  Object.entries({
    recursionFirst,
    allLazy,
    heavy,
    ping,
    nullables,
    optionals,
    collections,
    byHand,
    counted,
    afresh: afresh(),
    mixed,
    recursive: gen.recursive(leaf, five),
  }),
)("%s", (_, trees) => {
  const largest = (size) => {
    let most = 0;
    const result = runProperty({ seed: 1, runs: 200, size }, trees, (tree) => {
      most = Math.max(most, nodesOf(tree));
    });
    expect(result).toMatchObject({ status: "passed", discards: 0 });
    return most;
  };

  test("ends by itself, within a budget that follows the size", () => {
    const [small, usual] = [largest(5), largest(100)];
    expect(usual).toBeGreaterThan(Math.max(small, 20));
    expect(usual).toBeLessThan(3000);
  });

  test("shrinks to a small tree", () => {
    const { failure } = runProperty({ seed: 1 }, trees, (tree) => nodesOf(tree) < 4);
    expect(nodesOf(failure.inputs[0])).toBeLessThanOrEqual(7);
  });
});

test("a value ends even when its shallowest form is deep", () => {
  const nest = (depth) => lazy(() => (depth === 0 ? leaf : tuple(nest(depth - 1))));
  const tree = lazy(() => oneOf(five(tree), nest(12)));
  expect(runProperty({ seed: 1, runs: 20, size: 5 }, tree, (value) => nodesOf(value) >= 12).status).toBe("passed");
});

test("a lazy list grows long", () => {
  const list = lazy(() => gen.weighted([1, gen.constant(null)], [50, tuple(leaf, list)]));
  expect(Math.max(...list.sample(300, 1).map(nodesOf))).toBeGreaterThan(25);
});

test("the leaves of a spent tree are as varied as any", () => {
  const tree = oneOf(five(lazy(() => tree)), gen.string());
  const leaves = tree.sample(100, 1).flat(Infinity);
  expect(leaves.filter((text) => text !== "").length / leaves.length).toBeGreaterThan(0.5);
});

test("a generator that cannot end is an error", () => {
  const line = lazy(() => tuple(line));
  const fork = lazy(() => oneOf(tuple(fork), five(fork)));
  const endless = () => tuple(lazy(endless));
  for (const subject of [line, fork, endless()]) {
    expect(() => subject.example(1)).toThrow("more than 500 levels deep");
    expect(() => check({ seed: 1 }, subject, () => true)).toThrow("more than 500 levels deep");
  }
});

test("replaying choices that have run out does not loop", () => {
  expect(() => replaying([]).draw(recursionFirst)).toThrow("more than 500 levels deep");
});

test("a lazy generator is proved if it is finite, and only then", () => {
  const upTo = (depth) =>
    lazy(() => (depth === 0 ? gen.bool() : oneOf(gen.bool(), tuple(upTo(depth - 1), upTo(depth - 1)))));
  expect(runProperty(upTo(2), () => true)).toMatchObject({ status: "proved", runs: 38 });
  const chain = lazy(() => gen.nullable(tuple(chain)));
  expect(runProperty({ seed: 1 }, chain, () => true)).toMatchObject({ status: "passed", runs: 1000 });
});
