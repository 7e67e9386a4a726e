// Passing properties with an empty body. `units` counts what was generated, so that a library
// gains nothing by producing smaller values.
const exactly = (n) => ({ min: n, max: n });
const nodes = (tree) => (Array.isArray(tree) ? 1 + nodes(tree[0]) + nodes(tree[1]) : 1);

export default {
  intPair: { gen: (k) => k.tuple(k.int(), k.int()), units: () => 1 },
  intArray100: { gen: (k) => k.array(k.int(), exactly(100)), units: (xs) => xs.length },
  mappedIntArray100: {
    gen: (k) =>
      k.array(
        k.int().map((n) => n >> 1),
        exactly(100),
      ),
    units: (xs) => xs.length,
  },
  floatArray100: { gen: (k) => k.array(k.float(), exactly(100)), units: (xs) => xs.length },
  string32: { gen: (k) => k.alphaNumeric(exactly(32)), units: (s) => s.length },
  record: {
    gen: (k) =>
      k.record({
        id: k.int(),
        name: k.alphaNumeric(exactly(8)),
        admin: k.bool(),
        score: k.float(),
        tags: k.array(k.int(0, 99), exactly(3)),
      }),
    units: () => 1,
  },
  dependent: {
    gen: (k) => k.flatMap(k.int(5, 15), (n) => k.array(k.int(0, n), exactly(n))).filter((xs) => xs[0] !== 3),
    units: (xs) => xs.length,
  },
  tree: { gen: (k) => k.recursive(k.int(), (tree) => k.tuple(tree, tree)), units: nodes },
};
