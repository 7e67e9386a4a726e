import type { Domain } from "./domain.js";
import { Discard, type Drawable, MAX_CHOICES, Source } from "./source.js";
import { Suggestions } from "./suggestions.js";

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

/** A case as a tree. Leaves and spans are listed in the order in which they were made; each is a `Plan` too. */
export interface Trace {
  readonly root: Span;
  readonly leaves: Leaf[];
  readonly spans: Span[];
  readonly values: Float64Array;
  readonly weight: number;
}

export function flatPlan(choices: readonly number[]): Plan[] {
  return choices.map((value) => ({ value }));
}

const TOO_LONG = new Discard("the case outgrew the one it was made from");
const STOP_AT_LEAF: Plan = { value: 0 };

/** What a case asks of its source: a choice, to open a span of some kind, or (`undefined`) to close one. */
export type Request = Domain | string | undefined;

/**
 * Follows a plan, taking the simplest choice wherever it is silent, and logs what really happened.
 * Most candidates come to nothing, so the tree is built only when it is asked for.
 */
export class TracingSource extends Source {
  /** How many values were made from choices that had made another kind of value. */
  misfits = 0;
  hasFrozen = false;
  /**
   * How large the case is. A constant counts like a choice, or it would beat every branch listed before
   * it; taking a user's suggestion adds nothing, since that is meant to make the case simpler.
   */
  weight = 0;
  private readonly log: Request[];
  private logged = 0;
  private next = 0;
  /** For each open span, the plans to go back to if it is fenced, and the place in them. */
  private readonly outerPlans: (readonly Plan[] | undefined)[] = [];
  private readonly outerNexts: number[] = [];
  private opened = 0;

  constructor(
    private plans: readonly Plan[],
    /** A case that needs more choices than this is discarded. */
    private readonly maxLength = Number.POSITIVE_INFINITY,
  ) {
    super();
    // A long case would spend most of its time growing these. Each number in a list is a span too.
    const expected = Number.isFinite(maxLength) ? Math.min(maxLength, MAX_CHOICES) : 0;
    if (expected > this.values.length) this.values = new Float64Array(expected);
    this.log = new Array(Math.min(3 * expected, MAX_CHOICES));
  }

  choose(domain: Domain): number {
    if (this.length >= this.maxLength) throw TOO_LONG;
    let plan: Plan | undefined = this.plans[this.next++];
    while (plan && "children" in plan) plan = plan.children[0];
    const value = plan ? domain.fit(plan.value) : domain.at(0);
    if (value === 0 || !(domain instanceof Suggestions)) this.weight++;
    this.log[this.logged++] = domain;
    return this.record(value);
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
    this.log[this.logged++] = kind;
    this.hasFrozen ||= kind === FROZEN;
    const plan: Plan | undefined = this.plans[this.next];
    const isFenced = plan !== undefined && "children" in plan;
    this.outerPlans[this.opened] = isFenced ? this.plans : undefined;
    this.outerNexts[this.opened++] = this.next + 1;
    if (!isFenced) return;
    this.plans = (plan.kind ?? kind) === kind ? plan.children : this.adapt(plan, kind);
    this.next = 0;
  }

  override close(): void {
    if (typeof this.log[this.logged - 1] === "string") this.weight++;
    this.log[this.logged++] = undefined;
    const outer = this.outerPlans[--this.opened];
    if (outer === undefined) return;
    this.plans = outer;
    this.next = this.outerNexts[this.opened];
  }

  get requests(): readonly Request[] {
    this.log.length = this.logged;
    return this.log;
  }

  /** The choices so far, without a copy. */
  get recorded(): Float64Array {
    return this.values.subarray(0, this.length);
  }

  trace(): Trace {
    const root: Span = { kind: "case", children: [], parent: undefined, start: 0, end: this.length, frozen: false };
    const [leaves, spans]: [Leaf[], Span[]] = [[], [root]];
    let parent = root;
    for (const request of this.requests) {
      const start = leaves.length;
      if (request === undefined) {
        parent.end = start;
        parent = parent.parent ?? root;
      } else if (typeof request === "string") {
        const frozen = parent.frozen || request === FROZEN;
        const span: Span = { kind: request, children: [], parent, start, end: this.length, frozen };
        spans.push(span);
        adopt(parent, span);
        parent = span;
      } else {
        leaves.push({ value: this.values[start], domain: request, parent, start });
        adopt(parent, leaves[start]);
      }
    }
    return { root, leaves, spans, values: this.recorded, weight: this.weight };
  }

  /** A tree's leaves are bare at its greatest depth and wrapped above it, so one that moves may need the other form. */
  private adapt(plan: Fence, kind: string): readonly Plan[] {
    if (kind === "recursive") return [STOP_AT_LEAF, plan];
    const inner = plan.children.at(-1);
    if (inner && "children" in inner && inner.kind === kind) return inner.children;
    if (inner) this.misfits++;
    return plan.children;
  }
}

/** Most spans have one child, and pushing onto an empty array would make room for seventeen. */
function adopt(parent: Span, child: Node): void {
  if (parent.children.length === 0) parent.children = [child];
  else parent.children.push(child);
}
