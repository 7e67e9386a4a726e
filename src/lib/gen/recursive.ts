import { LEAF_OR_NODE } from "../choice/domain.js";
import { Traits } from "../choice/traits.js";
import { checkCount, checkFunction, checkOptions } from "./arguments.js";
import { expectGen, Gen } from "./gen.js";
import { MAX_DEPTH, tooDeep } from "./lazy.js";
import { sumOf } from "./size.js";

const RECURSIVE = new Traits({ isRecursive: true, choosesLeaf: true });

declare const SELF: unique symbol;

/** Marks the places in a branch's type where a smaller tree goes. */
export interface Self {
  readonly [SELF]?: true;
}

/** A smaller tree, as a branch sees it: with the type of a leaf, since the type of the whole is not known yet. */
export type Subtree<Leaf> = Leaf extends null | undefined ? Leaf | Self : Leaf & Self;

/** A leaf, or a branch with a tree at each place marked `Self`. */
export type Tree<Leaf, Branch> = Leaf | Grown<Branch, Leaf, Branch>;

// Short tuples are spelt out, because TypeScript expands a mapped tuple at once and would never finish.
type Grown<Part, L, B> = Part extends unknown
  ? typeof SELF extends keyof Part
    ? L | Grown<Unmarked<B>, L, B>
    : Part extends readonly [infer P]
      ? [Grown<P, L, B>]
      : Part extends readonly [infer P, infer Q]
        ? [Grown<P, L, B>, Grown<Q, L, B>]
        : Part extends readonly [infer P, infer Q, infer R]
          ? [Grown<P, L, B>, Grown<Q, L, B>, Grown<R, L, B>]
          : Part extends readonly (infer Item)[]
            ? Grown<Item, L, B>[]
            : Part extends Map<infer Key, infer Value>
              ? Map<Grown<Key, L, B>, Grown<Value, L, B>>
              : Part extends Set<infer Item>
                ? Set<Grown<Item, L, B>>
                : Part extends Opaque
                  ? Part
                  : { [Key in keyof Part]: Grown<Part[Key], L, B> }
  : never;

type Unmarked<T> = T extends unknown ? (typeof SELF extends keyof T ? never : T) : never;
type Opaque = string | number | bigint | boolean | Date | RegExp | ArrayBufferView | ((...args: never[]) => unknown);

/**
 * A tree: a value from `leaf`, or one from `branch`, which gets a generator of smaller trees.
 * `maxDepth` limits how many branches may nest. Shrinks towards a leaf.
 *
 * The recursive type is inferred. Name it, as in `gen.recursive<Expr>(…)`, if `branch` looks inside the smaller trees.
 */
export function recursive<Leaf, Branch>(
  leaf: Gen<Leaf>,
  branch: (self: Gen<Subtree<Leaf>>) => Gen<Branch>,
  options?: { maxDepth?: number },
): Gen<Tree<Leaf, Branch>>;
export function recursive<T>(leaf: Gen<T>, branch: (self: Gen<T>) => Gen<T>, options?: { maxDepth?: number }): Gen<T>;
export function recursive<T>(
  leaf: Gen<T>,
  branch: (self: Gen<T>) => Gen<T>,
  options: { maxDepth?: number } = {},
): Gen<T> {
  expectGen(leaf, "gen.recursive: the leaf");
  checkFunction("gen.recursive", "the branch", branch);
  checkOptions("gen.recursive", options, ["maxDepth"]);
  const { maxDepth = Number.POSITIVE_INFINITY } = options;
  checkCount("gen.recursive", "maxDepth", maxDepth);
  const build = (self: Gen<T>): Gen<T> => expectGen(branch(self), "gen.recursive: the branch");
  // A copy for each generator, by which mutations tell one kind of tree from another.
  const traits = RECURSIVE.with({});

  if (maxDepth >= MAX_DEPTH) {
    const self: Gen<T> = level(traits, leaf, () => node, Number.POSITIVE_INFINITY);
    const node = build(self);
    return self;
  }
  let tree = leaf;
  for (let depth = 0; depth < maxDepth; depth++) {
    const node = build(tree);
    tree = level(traits, leaf, () => node, sumOf([leaf, node]));
  }
  return tree;
}

function level<T>(traits: Traits, leaf: Gen<T>, node: () => Gen<T>, size: number): Gen<T> {
  return new Gen(traits, size, (source) => {
    if (source.choose(LEAF_OR_NODE) === 0) return source.draw(leaf);
    if (source.depth >= MAX_DEPTH) throw tooDeep();
    source.depth++;
    try {
      return source.draw(node());
    } finally {
      source.depth--;
    }
  });
}
