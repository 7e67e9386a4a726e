import type { Domain } from "./domain.js";
import { Discard, type Drawable, Source } from "./source.js";

/** Choices to follow. A nested list fences off one value's choices, so that editing them cannot shift the rest. */
export type Plan = { readonly value: number } | { readonly children: readonly Plan[] };

/** One choice that was made. */
export interface Leaf {
  readonly value: number;
  readonly domain: Domain;
  readonly parent: Span;
}

/** The choices that made one value. */
export interface Span {
  readonly kind: string;
  readonly children: (Leaf | Span)[];
  readonly parent?: Span;
}

/** A case as a tree. Leaves and spans are listed in the order in which they were made; each is a `Plan` too. */
export interface Trace {
  readonly root: Span;
  readonly leaves: Leaf[];
  readonly spans: Span[];
}

export function flatPlan(choices: readonly number[]): Plan[] {
  return choices.map((value) => ({ value }));
}

const TOO_LONG = new Discard("the case outgrew the one it was made from");

/** Follows a plan, taking the simplest choice wherever it is silent, and builds the trace of what really happened. */
export class TracingSource extends Source {
  readonly trace: Trace;
  private span: Span = { kind: "case", children: [] };
  private cursor: { readonly plans: readonly Plan[]; next: number };
  private readonly outerCursors: (typeof this.cursor)[] = [];

  constructor(
    plans: readonly Plan[],
    /** A case that needs more choices than this is discarded. */
    private readonly maxLength = Number.POSITIVE_INFINITY,
  ) {
    super();
    this.cursor = { plans, next: 0 };
    this.trace = { root: this.span, leaves: [], spans: [this.span] };
  }

  choose(domain: Domain): number {
    if (this.length >= this.maxLength) throw TOO_LONG;
    let plan: Plan | undefined = this.cursor.plans[this.cursor.next++];
    while (plan && "children" in plan) plan = plan.children[0];
    const leaf = { value: plan ? domain.fit(plan.value) : domain.at(0), domain, parent: this.span };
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
    const span = { kind, children: [], parent: this.span };
    this.span.children.push(span);
    this.trace.spans.push(span);
    this.span = span;
    this.outerCursors.push(this.cursor);
    const plan: Plan | undefined = this.cursor.plans[this.cursor.next];
    if (!plan || !("children" in plan)) return;
    this.cursor.next++;
    this.cursor = { plans: plan.children, next: 0 };
  }

  override close(): void {
    this.span = this.span.parent ?? this.span;
    this.cursor = this.outerCursors.pop() ?? this.cursor;
  }
}
