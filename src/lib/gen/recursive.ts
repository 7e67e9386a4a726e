import { UsageError } from "../usage.js";
import { checkCount, checkOptions } from "./arguments.js";
import { expectGen, Gen } from "./gen.js";
import { sumOf } from "./size.js";

const MAX_DEPTH = 500;

/**
 * A tree: a value from `leaf`, or one from `branch`, which gets a generator of smaller trees.
 * `maxDepth` limits how many branches may nest. Shrinks towards a leaf.
 */
export function recursive<T>(
  leaf: Gen<T>,
  branch: (self: Gen<T>) => Gen<T>,
  options: { maxDepth?: number } = {},
): Gen<T> {
  expectGen(leaf, "gen.recursive: the leaf");
  checkOptions("gen.recursive", options, ["maxDepth"]);
  const { maxDepth = Number.POSITIVE_INFINITY } = options;
  checkCount("gen.recursive", "maxDepth", maxDepth);
  const build = (self: Gen<T>): Gen<T> => expectGen(branch(self), "gen.recursive: the branch");

  if (maxDepth >= MAX_DEPTH) {
    const self: Gen<T> = level(leaf, () => node, Number.POSITIVE_INFINITY);
    const node = build(self);
    return self;
  }
  let tree = leaf;
  for (let depth = 0; depth < maxDepth; depth++) {
    const node = build(tree);
    tree = level(leaf, () => node, sumOf([leaf, node]));
  }
  return tree;
}

function level<T>(leaf: Gen<T>, node: () => Gen<T>, size: number): Gen<T> {
  return new Gen("recursive", size, (source) => {
    if (!source.descend()) return source.draw(leaf);
    if (source.depth >= MAX_DEPTH) throw new UsageError(`A recursive value is more than ${MAX_DEPTH} levels deep.`);
    source.depth++;
    try {
      return source.draw(node());
    } finally {
      source.depth--;
    }
  });
}
