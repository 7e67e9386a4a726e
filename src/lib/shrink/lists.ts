import type { Task } from "../base/task.js";
import type { Leaf, Node, Plan, Span, Trace } from "../choice/trace.js";
import { type Edit, isSpan, perTrace, refill } from "./tree.js";

/** A span that asks "one more?": a collection, a string, the steps of a state machine. */
export interface List {
  readonly span: Span;
  /** Each is its "one more" choice and what follows that. */
  readonly elements: readonly (readonly Node[])[];
  /** How many elements it must have. */
  readonly min: number;
  /** The edit that gives it other elements. */
  to(elements: readonly (readonly Plan[])[]): Edit;
}

export function asksForMore(node: Node): node is Leaf {
  return !isSpan(node) && node.domain.kind === "more";
}

export const listsOf = perTrace(({ spans }: Trace): List[] =>
  spans.filter((span) => !span.frozen && span.children.some(asksForMore)).flatMap(listsIn),
);

/** One span can hold several lists, one after another. */
function listsIn(span: Span): List[] {
  const { children } = span;
  const lists: List[] = [];
  let [elements, min, start]: [Node[][], number, number] = [[], 0, -1];
  const end = (stop: number): void => {
    const head = start;
    const to = (others: readonly (readonly Plan[])[]): Edit => {
      const plans: Plan[] = children.slice(0, head);
      for (const element of others) for (const plan of element) plans.push(plan);
      return refill(span, plans.concat(children.slice(stop)));
    };
    lists.push({ span, elements, min, to });
    [elements, min, start] = [[], 0, -1];
  };
  for (let i = 0, next = 1; i < children.length; i = next++) {
    const node = children[i];
    if (!asksForMore(node)) continue;
    if (start < 0) start = i;
    if (node.value === 0) end(i);
    else {
      while (next < children.length && !asksForMore(children[next])) next++;
      elements.push(children.slice(i, next));
      if (node.domain.size === 1) min++;
    }
  }
  if (start >= 0) end(children.length);
  return lists;
}

export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** Offers `handle` a range, and then the halves of each that it could not deal with. Wide ranges come first. */
export function* divide(count: number, handle: (from: number, to: number) => Task<boolean>): Task<void> {
  const queue = count > 0 ? [[0, count]] : [];
  for (const [from, to] of queue) {
    if ((yield* handle(from, to)) || to - from === 1) continue;
    const middle = (from + to) >> 1;
    queue.push([middle, to], [from, middle]);
  }
}

/**
 * Removes as many places as `attempt` allows; it gets all those that are to go, in order. Neighbours
 * with equal keys are alike, so if one of them has to stay, the others are not tried.
 */
export function* prune(keys: readonly unknown[], attempt: (gone: number[]) => Task<boolean>): Task<void> {
  let gone: number[] = [];
  function* remove(from: number, to: number): Task<boolean> {
    const more = upTo(to - from)
      .map((i) => from + i)
      .concat(gone)
      .sort((a, b) => a - b);
    if (!(yield* attempt(more))) return false;
    gone = more;
    return true;
  }
  yield* divide(keys.length, function* (from, to) {
    if (yield* remove(from, to)) return true;
    if (!isUniform(keys, from, to)) return false;
    if (to - from === 1 || !(yield* remove(--to, to + 1))) return true;
    for (let width = 2 ** Math.floor(Math.log2(to - from)); width >= 1; width /= 2) {
      if (width <= to - from && (yield* remove(to - width, to))) to -= width;
    }
    return true;
  });
}

export function isUniform(keys: readonly unknown[], from: number, to: number): boolean {
  for (let i = from + 1; i < to; i++) if (keys[i] !== keys[from]) return false;
  return true;
}

export function without(nodes: readonly Node[]): Edit[] {
  return nodes.map((node) => [node, []]);
}
