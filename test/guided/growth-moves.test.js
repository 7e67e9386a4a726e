import { expect, test } from "vitest";
import { applyEdits } from "../../src/lib/choice/edit.js";
import { Random } from "../../src/lib/choice/random.js";
import { Player } from "../../src/lib/guided/player.js";
import { REPAIRS, relate } from "../../src/lib/guided/repair.js";
import { ShapePool } from "../../src/lib/guided/shapes.js";
import { TREE_MUTATIONS } from "../../src/lib/guided/trees.js";
import { gen } from "../../src/lib/index.js";

const tree = gen.recursive(gen.constant(0), (self) => gen.tuple(gen.int(), self, self));
const leaf = (key) => [key, 0, 0];
const choicesOf = (node) => (node ? [1, node[0], ...choicesOf(node[1]), ...choicesOf(node[2])] : [0]);

function recordingOf(values, choices) {
  const source = new Player("", 3).follow(choices);
  source.draw(values);
  return source.recording();
}

/** What the mutations make of a value, over many tries. */
function mutantsOf(mutations, values, choices) {
  const recording = recordingOf(values, choices);
  const player = new Player("", 3);
  const context = { random: new Random(""), donor: () => recording };
  return mutations
    .flatMap((mutation) => Array.from({ length: 100 }, () => mutation(recording, context)))
    .filter((edits) => edits?.length)
    .map((edits) => player.play(applyEdits(edits)).draw(values));
}

test("a repair puts the keys of a tree in the order of a search tree, or of either heap", () => {
  const repaired = mutantsOf(REPAIRS, tree, choicesOf([50, leaf(90), leaf(70)]));
  expect(repaired).toContainEqual([70, leaf(50), leaf(90)]);
  expect(repaired).toContainEqual([50, leaf(70), leaf(90)]);
  expect(repaired).toContainEqual([90, leaf(70), leaf(50)]);
});

test("sorting moves equal integers apart, within their range", () => {
  expect(mutantsOf(REPAIRS, gen.array(gen.int(0, 9)), [1, 9, 1, 9, 1, 9, 0])).toContainEqual([7, 8, 9]);
});

test("a repair makes numbers refer to earlier elements, and keeps those that do", () => {
  const repaired = mutantsOf(REPAIRS, gen.array(gen.int()), [1, 0, 1, 500, 1, 1, 1, -7, 0]);
  expect(repaired).toContainEqual([0, 0, 1, 2]);
});

test("a loose number is set at or beside one in a tree", () => {
  const keys = mutantsOf([relate], gen.tuple(tree, gen.int()), [...choicesOf(leaf(7000)), 0]).map(([, key]) => key);
  expect(keys).toEqual(expect.arrayContaining([6999, 7000, 7001]));
});

test("a tree grows by a node above a subtree, with a leaf or a copy beside it", () => {
  const grown = mutantsOf(TREE_MUTATIONS, tree, choicesOf(leaf(77)));
  expect(grown).toContainEqual([77, leaf(77), leaf(77)]);
  expect(grown).toContainEqual([77, 0, leaf(77)]);
});

test("the pool keeps new shapes alone, and prefers rare ones", () => {
  const pool = new ShapePool(new Random(""));
  const add = (node) => pool.add(recordingOf(tree, choicesOf(node)));
  expect([leaf(10), leaf(20), leaf(1), [10, 0, leaf(10)]].map(add)).toEqual([true, false, true, true]);
  const rarityOf = (node) => pool.rarityOf(recordingOf(tree, choicesOf(node)));
  expect(rarityOf(leaf(2))).toBeGreaterThan(rarityOf(leaf(10)));
});
