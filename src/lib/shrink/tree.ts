import type { Leaf, Node, Plan, Span, Trace } from "../choice/trace.js";

/** A node that is to be replaced, and what takes its place. The edits of one attempt share a trace. */
export type Edit = readonly [node: Node, plans: readonly Plan[]];

/** The plan of a value whose every choice is the simplest. */
export const BLANK: Plan = { children: [] };

/** Works something out once for each trace. */
export function perTrace<T>(compute: (trace: Trace) => T): (trace: Trace) => T {
  const results = new WeakMap<Trace, T>();
  return (trace) => {
    if (!results.has(trace)) results.set(trace, compute(trace));
    return results.get(trace) as T;
  };
}

export function isSpan(node: Node | undefined): node is Span {
  return node !== undefined && "children" in node;
}

export function endOf(node: Node): number {
  return isSpan(node) ? node.end : node.start + 1;
}

export function contains(span: Span, node: Node): boolean {
  return span.start <= node.start && endOf(node) <= span.end;
}

export function isSimplest({ domain, value }: Leaf): boolean {
  return Object.is(value, domain.at(0));
}

export function isBlank({ leaves }: Trace, node: Node): boolean {
  for (let i = node.start; i < endOf(node); i++) if (!isSimplest(leaves[i])) return false;
  return true;
}

export function blank(node: Node): Plan {
  if (!isSpan(node)) return { value: node.domain.at(0) };
  return node.frozen ? node : BLANK;
}

/** Spans of one shape are likely to come from one generator, so that each can stand in for the other. */
export function shapeOf(span: Span): string {
  const [first] = span.children;
  if (!first) return span.kind;
  return `${span.kind} ${isSpan(first) ? shapeOf(first) : first.domain.kind}`;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): T[][] {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** About how many pairs a pass looks at, where a large case has millions. */
export const MAX_PAIRS = 30_000;

/** Each pair of places below `count`, neighbours first, as they are the likeliest to be related. */
export function* pairsBelow(count: number): Generator<[number, number]> {
  for (let gap = 1; gap < count && (gap - 1) * count < MAX_PAIRS; gap++) {
    for (let i = 0; i + gap < count; i++) yield [i, i + gap];
  }
}

/** The plan of the whole case that the edited nodes belong to. An edit hides those of its descendants. */
export function applyEdits(edits: readonly Edit[]): readonly Plan[] {
  const replacements = new Map(edits);
  const touched = new Set<Span>();
  let root = edits[0][0];
  while (root.parent) root = root.parent;
  for (const [node] of edits)
    for (let span = node.parent; span && !touched.has(span); span = span.parent) touched.add(span);
  // Looking up every node of a long list would cost more than running the case.
  const starts = new Uint8Array(endOf(root) + 1);
  for (const node of replacements.keys()) starts[node.start] = 1;
  for (const span of touched) starts[span.start] = 1;
  const copy = ({ children }: Span): Plan[] => {
    const plans = new Array<Plan>(children.length);
    let count = 0;
    for (const node of children) {
      const isSuspect = starts[node.start] === 1;
      const replacement = isSuspect ? replacements.get(node) : undefined;
      if (replacement) for (const plan of replacement) plans[count++] = plan;
      else if (isSuspect && isSpan(node) && touched.has(node))
        plans[count++] = { kind: node.kind, children: copy(node) };
      else plans[count++] = node;
    }
    plans.length = count;
    return plans;
  };
  return replacements.get(root) ?? copy(root as Span);
}

/** The edit that gives a span other children. */
export function refill(span: Span, children: readonly Plan[]): Edit {
  return [span, span.parent ? [{ kind: span.kind, children }] : children];
}
