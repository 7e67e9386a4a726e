import { groupBy } from "../base/group.js";
import type { Part } from "../choice/edit.js";
import { asksForMore } from "../choice/lists.js";
import { type Choice, isSpan, type Node, type Span } from "../choice/recording.js";
import { fingerprint } from "../value/hash.js";

export function isSimplest({ domain, value }: Choice): boolean {
  return Object.is(value, domain.at(0));
}

/** Whether every choice of a node is the simplest. */
export function isBlank({ recording, start, end }: Node): boolean {
  const { choices } = recording;
  for (let i = start; i < end; i++) if (!isSimplest(choices[i])) return false;
  return true;
}

/** What makes a node its simplest: a gap, unless it has to stay. */
export function blank(node: Node): Part {
  return node.isFrozen || asksForMore(node) ? node : undefined;
}

/** The fingerprint of some nodes that follow each other. */
export function keyOf(nodes: readonly Node[]): number {
  return nodes.length === 0 ? 0 : fingerprint(nodes[0].recording.values, nodes[0].start, nodes[nodes.length - 1].end);
}

/** Spans of one shape are likely to come from one generator, so that each can stand in for the other. */
export function shapeOf({ traits, children: [first] }: Span): string {
  return `${traits.id} ${isSpan(first) ? shapeOf(first) : first?.domain.kind}`;
}

/** The items that share a key, in the order in which the keys first come. */
export function groupsOf<T>(items: Iterable<T>, keyOf: (item: T) => unknown): T[][] {
  return [...groupBy(items, keyOf).values()];
}

/** About how many pairs a pass looks at, where a large case has millions. */
export const MAX_PAIRS = 30_000;

/** Each pair of places below `count`, neighbours first, as they are the likeliest to be related. */
export function* pairsBelow(count: number): Generator<[number, number]> {
  for (let gap = 1; gap < count && (gap - 1) * count < MAX_PAIRS; gap++) {
    for (let i = 0; i + gap < count; i++) yield [i, i + gap];
  }
}
