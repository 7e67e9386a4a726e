import { LEAF_OR_NODE } from "../choice/domain.js";
import type { Part } from "../choice/edit.js";
import type { Random } from "../choice/random.js";
import { isSpan, type Node, perRecording, type Recording, type Span } from "../choice/recording.js";
import { type Mutation, type MutationContext, pickFrom } from "./mutate.js";

// Mutations of recursive values that keep whole subtrees, since a part of a valid value is often valid too.

const subtreesOf = perRecording(({ spans }): Span[] =>
  spans.filter(({ traits, start, end }) => traits.isRecursive && end > start),
);

/** What the nodes of one generator share. `lazy` ones are told apart by how many alternatives they have. */
function kindOf({ traits, recording, start }: Span): unknown {
  return traits.choosesLeaf ? traits : recording.choices[start].domain.size;
}

function subtreesLike(model: Span, recording: Recording): Span[] {
  const kind = kindOf(model);
  return subtreesOf(recording).filter((span) => kindOf(span) === kind);
}

const childrenIn = perRecording((recording): Map<Span, Span[]> => {
  const children = new Map(subtreesOf(recording).map((span): [Span, Span[]] => [span, []]));
  for (const span of children.keys()) {
    let above = span.parent;
    while (above && !(children.has(above) && kindOf(above) === kindOf(span))) above = above.parent;
    if (above) children.get(above)?.push(span);
  }
  return children;
});

/** The nearest subtrees of its own kind. */
export function childrenOf(node: Span): readonly Span[] {
  return childrenIn(node.recording).get(node) ?? [];
}

/** A copy of `node` with other parts in place of some of its descendants. */
function copyWith(node: Node, parts: ReadonlyMap<Node, Part>): Part {
  if (parts.has(node)) return parts.get(node);
  return isSpan(node) ? { traits: node.traits, parts: node.children.map((child) => copyWith(child, parts)) } : node;
}

/** The root is favoured: it stands in no context that could forbid a change. */
function anySubtree(recording: Recording, random: Random): Span | undefined {
  const subtrees = subtreesOf(recording);
  const subtree = pickFrom(random, subtrees);
  return subtree && random.chance(0.2) ? subtreesLike(subtree, recording)[0] : subtree;
}

function newLeaf({ traits }: Span): Part {
  return traits.choosesLeaf ? { traits, parts: [{ domain: LEAF_OR_NODE, value: 0 }, undefined] } : undefined;
}

/** A subtree of this case or another, or a new leaf. */
function otherSubtree(model: Span, { random, donor }: MutationContext): Part {
  if (random.chance(0.3)) return newLeaf(model);
  const others = subtreesLike(model, random.chance(0.3) ? model.recording : donor());
  return random.chance(0.3) ? others[0] : pickFrom(random, others);
}

function ofSubtree(change: (subtree: Span, context: MutationContext) => Part): Mutation {
  return (recording, context) => {
    const subtree = anySubtree(recording, context.random);
    return subtree && [[subtree, [change(subtree, context)]]];
  };
}

/** Puts so many nodes above a subtree, each copied from a donor. `sibling` gives their other children. */
function wrap(levels: number, sibling: (subtree: Span, context: MutationContext) => Part): Mutation {
  return ofSubtree((subtree, context) => {
    const { random } = context;
    let wrapped: Part = subtree;
    for (let level = 0; level < levels; level++) {
      const nodes = subtreesLike(subtree, context.donor()).filter((span) => childrenOf(span).length > 0);
      const node = pickFrom(random, nodes);
      if (!node) continue;
      const children = childrenOf(node);
      const parts = new Map<Node, Part>(children.map((child) => [child, sibling(subtree, context)]));
      wrapped = copyWith(node, parts.set(random.pick(children), wrapped));
    }
    return wrapped === subtree ? undefined : wrapped;
  });
}

export const TREE_MUTATIONS: readonly Mutation[] = [
  ofSubtree(otherSubtree),
  ofSubtree(newLeaf),
  ofSubtree(() => undefined),
  wrap(1, newLeaf),
  wrap(1, otherSubtree),
  wrap(2, otherSubtree),
  // Children that are alike keep a tree balanced.
  wrap(1, (subtree) => subtree),
  wrap(2, (subtree) => subtree),
];
