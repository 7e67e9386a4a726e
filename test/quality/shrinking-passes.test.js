// Passes cover for each other, so a whole shrink can end well with one of them broken. Here each runs alone.
import { gen } from "proptest";
import { expect, test } from "vitest";
import { PASSES } from "../../src/lib/shrink/passes/index.js";
import { listed, shrinkFrom } from "../support/shrink.js";

const nat = gen.int(0, 1e6);
const list = gen.array(nat);
const negations = gen.recursive(nat, (self) => gen.tuple(self));
const negated = (times, n) => [...Array(times).fill(1), 0, n];
const evaluate = (tree) => (Array.isArray(tree) ? -evaluate(tree[0]) : tree);

test.each([
  [
    "deleteAndAdjust",
    "rescue",
    gen.tuple(list, nat),
    [...listed([5, 6, 900, 7]), 2],
    ([xs, i]) => xs[i] !== 900,
    [[900, 7], 0],
  ],
  ["lowerTogether", "main", gen.tuple(nat, nat), [500_000, 500_003], ([a, b]) => a < 10 || b - a !== 3, [10, 13]],
  ["reorderParts", "rescue", list, listed([30, 10, 40, 20]), (xs) => xs.length < 4, [10, 20, 30, 40]],
  ["hoistSubtrees", "main", negations, negated(5, 7), (tree) => Math.abs(evaluate(tree)) !== 7, 7],
  ["hoistSubtrees", "rescue", negations, negated(5, 7), (tree) => evaluate(tree) !== -7, [7]],
])("%s, as a %s pass", (name, group, generator, choices, holds, expected) => {
  const passes = { opening: [], main: [], rescue: [], [group]: PASSES[group].filter((pass) => pass.name === name) };
  expect(shrinkFrom(choices, generator, holds, { passes }).value).toEqual(expected);
});
