import type { Node, Plan, Span, Trace } from "../choice/trace.js";
import type { Task } from "../task.js";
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

export const listsOf = perTrace(({ spans }: Trace): List[] => {
  const asksForMore = (node: Node): boolean => !isSpan(node) && node.domain.kind === "more";
  return spans.filter((span) => !span.frozen && span.children.some(asksForMore)).flatMap(listsIn);
});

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
  for (const [i, node] of children.entries()) {
    if (isSpan(node) || node.domain.kind !== "more") {
      elements.at(-1)?.push(node);
      continue;
    }
    if (start < 0) start = i;
    if (node.value === 0) end(i);
    else {
      elements.push([node]);
      if (node.domain.size === 1) min++;
    }
  }
  if (start >= 0) end(children.length);
  return lists;
}

export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** Offers `handle` a range, and then the halves of each that it could not deal with: the later half first. */
export function* divide(from: number, to: number, handle: (from: number, to: number) => Task<boolean>): Task<void> {
  if (from === to || (yield* handle(from, to)) || to - from === 1) return;
  const middle = (from + to) >> 1;
  yield* divide(middle, to, handle);
  yield* divide(from, middle, handle);
}

/** Removes as many of `count` places as `attempt` allows. It gets all those that are to go, in order. */
export function* prune(count: number, attempt: (gone: number[]) => Task<boolean>): Task<void> {
  let gone: number[] = [];
  yield* divide(0, count, function* (from, to) {
    const more = upTo(to - from)
      .map((i) => from + i)
      .concat(gone);
    if (!(yield* attempt(more))) return false;
    gone = more;
    return true;
  });
}

export function without(nodes: readonly Node[]): Edit[] {
  return nodes.map((node) => [node, []]);
}
