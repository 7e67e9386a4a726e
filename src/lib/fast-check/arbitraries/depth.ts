import { checkCount, invalid } from "../../gen/arguments.js";
import { branching } from "../../gen/choice.js";
import type { Gen } from "../../gen/gen.js";
import { type Arbitrary, around } from "../arbitrary.js";
import { type DepthSize, rankOf } from "./size.js";

/** A count that several arbitraries can share. */
export interface DepthContext {
  /** How many of them are in the middle of making a value. */
  depth: number;
}

/** Names a `DepthContext`. */
export type DepthIdentifier = DepthContext;

/** The options that limit recursion through a choice. */
export interface DepthConstraints {
  /** How slowly the first alternative grows likelier with depth. */
  depthSize?: DepthSize;
  /** At this depth, only the first alternative is taken. */
  maxDepth?: number;
  /** Arbitraries with the same identifier count their depth together. */
  depthIdentifier?: DepthIdentifier | string;
}

export const DEPTHS: readonly string[] = ["depthSize", "maxDepth", "depthIdentifier"];

const named = new Map<string, DepthContext>();

/** An identifier that is like no other. */
export function createDepthIdentifier(): DepthIdentifier {
  return { depth: 0 };
}

/** The count that an identifier names, or a new one if there is no identifier. */
export function getDepthContextFor(identifier: DepthIdentifier | string | undefined): DepthContext {
  if (typeof identifier !== "string") return identifier ?? createDepthIdentifier();
  if (!named.has(identifier)) named.set(identifier, createDepthIdentifier());
  return named.get(identifier) as DepthContext;
}

/** Beyond this, the other alternatives have no chance worth telling apart. */
const GREATEST_FAVOUR = 1e9;

/** A weighted choice that turns to its first alternative as it nests. */
export function nesting<T>(
  name: string,
  alternatives: readonly { arbitrary: Gen<T>; weight: number }[],
  { depthSize, maxDepth, depthIdentifier }: DepthConstraints,
): Arbitrary<T> {
  checkCount(name, "maxDepth", maxDepth ?? 0);
  const scale = typeof depthSize === "number" ? depthSize : 2 ** rankOf(name, depthSize, maxDepth !== undefined);
  if (!(scale >= 0)) throw invalid(name, "depthSize", "a size, or a number from 0 on", depthSize);
  const context = getDepthContextFor(depthIdentifier);
  const possible = alternatives.filter(({ weight }) => weight > 0);
  const gens = possible.map(({ arbitrary }) => arbitrary);
  const total = possible.reduce((sum, { weight }) => sum + weight, 0);

  const levelAt = (depth: number): Gen<T> => {
    if (maxDepth !== undefined && depth >= maxDepth) return branching([alternatives[0].arbitrary]);
    const favour = Math.min((1 + 1 / scale) ** (2 * depth), GREATEST_FAVOUR);
    const weights = possible.map((each) => each.weight + (each === alternatives[0] ? total * (favour - 1) : 0));
    return branching(gens, weights);
  };
  const levels = [levelAt(0)];
  const isShared = depthIdentifier !== undefined && levels[0].size < Number.POSITIVE_INFINITY;
  return around(
    levels[0],
    (source) => {
      const depth = context.depth++;
      try {
        levels[depth] ??= levelAt(depth);
        return levels[depth].generate(source);
      } finally {
        context.depth = depth;
      }
    },
    isShared ? Number.NaN : levels[0].size,
  );
}
