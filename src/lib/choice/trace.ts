import type { Domain } from "./domain.js";

/** The kind of a span whose choices the shrinker must leave as they are. */
export const FROZEN = "frozen";

/** Choices to follow. A nested list fences off one value's choices, so that editing them cannot shift the rest. */
export type Plan = { readonly value: number } | Fence;

export interface Fence {
  readonly children: readonly Plan[];
  /** The kind of value that these choices made, if they made one. */
  readonly kind?: string;
}

/** One choice that was made. */
export interface Leaf {
  readonly value: number;
  readonly domain: Domain;
  readonly parent: Span;
  /** Its place among the leaves. */
  readonly start: number;
}

/** The choices that made one value: the leaves from `start` up to `end`. */
export interface Span {
  readonly kind: string;
  children: Node[];
  readonly parent: Span | undefined;
  readonly start: number;
  end: number;
  /** Whether it is a `FROZEN` span or lies within one. */
  readonly frozen: boolean;
}

export type Node = Leaf | Span;

/** What a case asks of its source: a choice, to open a span of some kind, or (`undefined`) to close one. */
export type Request = Domain | string | undefined;

interface Tree {
  readonly leaves: Leaf[];
  readonly spans: Span[];
}

/**
 * A case as a tree. Leaves and spans are listed in the order in which they were made; each is a `Plan` too.
 * A search goes through many cases without looking into them, so the tree is built on first use.
 */
export class Trace {
  private built: Tree | undefined;

  constructor(
    private readonly requests: readonly Request[],
    readonly values: Float64Array,
    readonly weight: number,
  ) {}

  get root(): Span {
    return this.spans[0];
  }

  get leaves(): Leaf[] {
    return this.tree.leaves;
  }

  get spans(): Span[] {
    return this.tree.spans;
  }

  /** That of one choice, for which no tree is needed. */
  domainAt(place: number): Domain {
    let count = 0;
    return this.requests.find((request) => typeof request === "object" && count++ === place) as Domain;
  }

  private get tree(): Tree {
    this.built ??= treeOf(this.requests, this.values);
    return this.built;
  }
}

function treeOf(requests: readonly Request[], values: Float64Array): Tree {
  const root: Span = { kind: "case", children: [], parent: undefined, start: 0, end: values.length, frozen: false };
  const [leaves, spans]: [Leaf[], Span[]] = [[], [root]];
  let parent = root;
  for (const request of requests) {
    const start = leaves.length;
    if (request === undefined) {
      parent.end = start;
      parent = parent.parent ?? root;
    } else if (typeof request === "string") {
      const frozen = parent.frozen || request === FROZEN;
      const span: Span = { kind: request, children: [], parent, start, end: values.length, frozen };
      spans.push(span);
      adopt(parent, span);
      parent = span;
    } else {
      leaves.push({ value: values[start], domain: request, parent, start });
      adopt(parent, leaves[start]);
    }
  }
  return { leaves, spans };
}

/** Most spans have one child, and pushing onto an empty array would make room for seventeen. */
function adopt(parent: Span, child: Node): void {
  if (parent.children.length === 0) parent.children = [child];
  else parent.children.push(child);
}

export function flatPlan(choices: readonly number[]): Plan[] {
  return choices.map((value) => ({ value }));
}
