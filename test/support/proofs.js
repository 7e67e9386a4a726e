import { gen } from "proptest";

export const range = (min, max) => Array.from({ length: max - min + 1 }, (_, i) => min + i);
export const sorted = (values) => values.map((value) => JSON.stringify(value) ?? "undefined").sort();

function lists(elements, min, max) {
  const all = [[]];
  for (const list of all) if (list.length < max) for (const element of elements) all.push([...list, element]);
  return all.filter((list) => list.length >= min);
}

function trees(depth) {
  const smaller = depth > 0 ? trees(depth - 1) : [];
  return [0, 1, ...smaller.flatMap((left) => smaller.map((right) => [left, right]))];
}

const lazyTrees = (depth) =>
  depth > 0
    ? gen.oneOf(
        gen.int(0, 1),
        gen.lazy(() => gen.tuple(lazyTrees(depth - 1), lazyTrees(depth - 1))),
      )
    : gen.int(0, 1);
const ids = gen.unique(gen.int(1, 3));
const isDistinct = (list) => new Set(list).size === list.length;

/** Finite generators, each with its values as plain loops make them. */
export const DOMAINS = {
  constant: [gen.constant(7), [7]],
  "int across zero": [gen.int(-3, 9), range(-3, 9)],
  "int at the end of the safe range": [gen.int(2 ** 53 - 4, 2 ** 53 - 1), range(2 ** 53 - 4, 2 ** 53 - 1)],
  "bigint far from zero": [
    gen.bigint(2n ** 64n - 3n, 2n ** 64n + 3n).map(String),
    range(-3, 3).map((n) => String(2n ** 64n + BigInt(n))),
  ],
  "bigint across zero": [gen.bigint(-4n, 2n).map(Number), range(-4, 2)],
  float: [gen.float({ min: 1, max: 1 + 3 * Number.EPSILON }), range(0, 3).map((n) => 1 + n * Number.EPSILON)],
  date: [gen.date({ min: new Date(-2), max: new Date(3) }).map(Number), range(-2, 3)],
  string: [gen.string({ max: 3, chars: gen.char("aZé") }), lists([..."aZé"], 0, 3).map((list) => list.join(""))],
  array: [gen.array(gen.int(0, 2), { min: 1, max: 4 }), lists([0, 1, 2], 1, 4)],
  "array of one length": [gen.array(gen.bool(), { min: 5, max: 5 }), lists([false, true], 5, 5)],
  "array of arrays": [
    gen.array(gen.array(gen.bool(), { max: 2 }), { max: 2 }),
    lists(lists([false, true], 0, 2), 0, 2),
  ],
  record: [
    gen.record({ a: gen.option(gen.bool()), b: gen.oneOf(gen.constant("x"), gen.int(1, 3)) }),
    [undefined, false, true].flatMap((a) => ["x", 1, 2, 3].map((b) => ({ a, b }))),
  ],
  filter: [gen.int(0, 99).filter((n) => n % 7 === 3), range(0, 99).filter((n) => n % 7 === 3)],
  "filter inside an array": [gen.array(gen.int(0, 3).filter(Boolean), { max: 3 }), lists([1, 2, 3], 0, 3)],
  flatMap: [
    gen.int(0, 20).flatMap((a) => gen.int(0, a).map((b) => [a, b])),
    range(0, 20).flatMap((a) => range(0, a).map((b) => [a, b])),
  ],
  recursive: [gen.recursive(gen.int(0, 1), (self) => gen.tuple(self, self), { maxDepth: 2 }), trees(2)],
  lazy: [lazyTrees(2), trees(2)],
  custom: [gen.custom((draw) => range(0, draw(gen.int(0, 2))).map(() => draw(gen.bool()))), lists([false, true], 1, 3)],
  set: [gen.set(gen.int(1, 3)).map((set) => [...set]), lists([1, 2, 3], 0, 3).filter(isDistinct)],
  permutation: [gen.permutation([1, 2, 3, 4]), lists([1, 2, 3, 4], 4, 4).filter(isDistinct)],
  unique: [gen.tuple(ids, ids), lists([1, 2, 3], 2, 2).filter(isDistinct)],
  stringMatching: [gen.stringMatching(/^(?!b)[abc]d?$/), ["a", "ad", "c", "cd"]],
};
