import type { Domain } from "./domain.js";
import { Discard, type Drawable, Source } from "./source.js";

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
  readonly children: Node[];
  readonly parent: Span | undefined;
  readonly start: number;
  end: number;
  /** Whether it is a `FROZEN` span or lies within one. */
  readonly frozen: boolean;
}

export type Node = Leaf | Span;

/** A case as a tree. Leaves and spans are listed in the order in which they were made; each is a `Plan` too. */
export interface Trace {
  readonly root: Span;
  readonly leaves: Leaf[];
  readonly spans: Span[];
  /** How many values were made from choices that had made another kind of value. */
  misfits: number;
}

export function flatPlan(choices: readonly number[]): { value: number }[] {
  return choices.map((value) => ({ value }));
}

const TOO_LONG = new Discard("the case outgrew the one it was made from");
const STOP_AT_LEAF: Plan = { value: 0 };

interface Cursor {
  readonly plans: readonly Plan[];
  next: number;
}

/** Follows a plan, taking the simplest choice wherever it is silent, and builds the trace of what really happened. */
export class TracingSource extends Source {
  readonly trace: Trace;
  private span: Span = { kind: "case", children: [], parent: undefined, start: 0, end: 0, frozen: false };
  private cursor: Cursor;
  private readonly outerCursors: Cursor[] = [];

  constructor(
    plans: readonly Plan[],
    /** A case that needs more choices than this is discarded. */
    private readonly maxLength = Number.POSITIVE_INFINITY,
  ) {
    super();
    this.cursor = { plans, next: 0 };
    this.trace = { root: this.span, leaves: [], spans: [this.span], misfits: 0 };
  }

  choose(domain: Domain): number {
    if (this.length >= this.maxLength) throw TOO_LONG;
    let plan: Plan | undefined = this.cursor.plans[this.cursor.next++];
    while (plan && "children" in plan) plan = plan.children[0];
    const leaf = { value: plan ? domain.fit(plan.value) : domain.at(0), domain, parent: this.span, start: this.length };
    this.span.children.push(leaf);
    this.trace.leaves.push(leaf);
    return this.record(leaf.value);
  }

  override draw<T>(gen: Drawable<T>): T {
    this.open(gen.kind);
    try {
      return gen.generate(this);
    } finally {
      this.close();
    }
  }

  override open(kind: string): void {
    const { span: parent, length: start } = this;
    this.span = { kind, children: [], parent, start, end: start, frozen: parent.frozen || kind === FROZEN };
    parent.children.push(this.span);
    this.trace.spans.push(this.span);
    this.outerCursors.push(this.cursor);
    const plan: Plan | undefined = this.cursor.plans[this.cursor.next];
    if (!plan || !("children" in plan)) return;
    this.cursor.next++;
    this.cursor = { plans: (plan.kind ?? kind) === kind ? plan.children : this.adapt(plan, kind), next: 0 };
  }

  override close(): void {
    this.span.end = this.length;
    this.span = this.span.parent ?? this.span;
    this.cursor = this.outerCursors.pop() ?? this.cursor;
  }

  /** Ends the spans that are still open: the case itself, and any that a failure cut short. */
  finish(): Trace {
    for (let span: Span | undefined = this.span; span; span = span.parent) span.end = this.length;
    return this.trace;
  }

  /** A tree's leaves are bare at its greatest depth and wrapped above it, so one that moves may need the other form. */
  private adapt(plan: Fence, kind: string): readonly Plan[] {
    if (kind === "recursive") return [STOP_AT_LEAF, plan];
    const inner = plan.children.at(-1);
    if (inner && "children" in inner && inner.kind === kind) return inner.children;
    if (inner) this.trace.misfits++;
    return plan.children;
  }
}
