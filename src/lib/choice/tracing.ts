import { Suggestions } from "./candidates.js";
import type { Domain } from "./domain.js";
import { Discard, type Drawable, MAX_CHOICES, Source } from "./source.js";
import { type Fence, FROZEN, type Plan, type Request, Trace } from "./trace.js";

const TOO_LONG = new Discard("the case outgrew the one it was made from");
const STOP_AT_LEAF: Plan = { value: 0 };

/** Follows a plan, taking the simplest choice wherever it is silent, and logs what really happened. */
export class TracingSource extends Source {
  /** How many values were made from choices that had made another kind of value. */
  misfits = 0;
  hasFrozen = false;
  /**
   * How large the case is. A constant counts like a choice, or it would beat every branch listed before
   * it; taking a user's suggestion adds nothing, since that is meant to make the case simpler.
   */
  weight = 0;
  private log: Request[];
  private logged = 0;
  /** Whether a trace holds the log and the record. */
  private isTraced = false;
  private next = 0;
  /** For each open span, the plans to go back to if it is fenced, and the place in them. */
  private readonly outerPlans: (readonly Plan[] | undefined)[] = [];
  private readonly outerNexts: number[] = [];
  private opened = 0;

  constructor(
    private plans: readonly Plan[],
    /** A case that needs more choices than this is discarded. */
    private readonly maxLength = Number.POSITIVE_INFINITY,
    /** A source that has served its case. Getting fresh memory would take longer than a long case does. */
    spent?: TracingSource,
  ) {
    super();
    this.log = [];
    if (spent && !spent.isTraced) {
      // A swap, since a value of the old case may yet be used.
      [this.log, spent.log, spent.logged] = [spent.log, this.log, 0];
      [this.values, spent.values, spent.length] = [spent.values, this.values, 0];
    }
    // A long case would spend most of its time growing these. Each number in a list is a span too.
    const expected = Number.isFinite(maxLength) ? Math.min(maxLength, MAX_CHOICES) : 0;
    if (expected > this.values.length) this.values = new Float64Array(expected);
    if (2 * expected > this.log.length) this.log = new Array(Math.min(3 * expected, MAX_CHOICES));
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

  /** It shares the log, so it must be used at once if the case is to go on. */
  trace(): Trace {
    this.isTraced = true;
    return new Trace(this.requests, this.recorded, this.weight);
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
