import type { Alphabet } from "./alphabet.js";
import { Candidates } from "./candidates.js";
import { Discard } from "./discard.js";
import { type Domain, type Lengths, MAY_GO_ON, MUST_GO_ON, MUST_STOP } from "./domain.js";
import { ANY_TRAITS } from "./edit.js";
import type { Progress, Proposal, Provider } from "./provider.js";
import { ANY_DOMAIN, END, GAP, type Mark, type Recording } from "./recording.js";
import { Renumbering } from "./references.js";
import { Traits } from "./traits.js";

const TOO_LARGE = new Discard("limit", "mutation that outgrew its limits");

/** How an open span reads the recording: not at all, from the span around it, or from one or two spans of its own. */
const [IN_GAP, UNBOUNDED, OWN_SPAN, INNER_SPAN] = [-1, 0, 1, 2];

/**
 * Plays an edited recording, for the shrinker and the fuzzer. A generator reads only the span that stands in its place,
 * so an edit to one value cannot shift the choices of the next. Where the recording is silent, `fallback` decides. So
 * any edit gives values that are valid for their generators.
 */
export class MutationProvider implements Provider {
  readonly followsSpans = true;
  /** How many values were made from the span of another kind of value. */
  misfits = 0;
  private readonly marks: readonly Mark[];
  private readonly values: Float64Array;
  /** The next mark, and the next value. */
  private at = 0;
  private valueAt = 0;
  private readonly open: number[] = [];
  private readonly renumbering = new Renumbering();
  private isInGap = false;
  private isLeafNext = false;
  /** How many choices had been made when the recording last gave one. */
  private lastRead = 0;

  constructor(
    { marks, values }: Recording,
    private readonly fallback: Provider,
    /** A case that makes more choices, or nests more recursive values, is discarded. */
    private readonly limits: { length: number; depth: number },
  ) {
    this.marks = marks;
    this.values = values;
  }

  choose(domain: Domain, progress: Progress): number {
    if (domain.kind === "more") return this.more(domain, 1, 0, progress);
    this.checkLimits(progress);
    const value = this.isInGap ? undefined : this.read(domain);
    if (value === undefined) return this.fallback.choose(domain, progress);
    this.lastRead = progress.length + 1;
    return domain.fit(value);
  }

  more(domain: Domain, count: number, planned: number, progress: Progress): number {
    this.checkLimits(progress);
    // The last element may have needed less than the recording had for it.
    if (!this.isInGap && count > 0) while (!this.isAtEdge()) this.skip();
    if (this.isInGap || !(this.isAtMore() || this.marks[this.at] === ANY_DOMAIN)) {
      return this.fallback.more?.(domain, count, planned, progress) ?? this.fallback.choose(domain, progress);
    }
    const value = domain.fit(this.values[this.valueAt]);
    // A list that has to go on keeps its end for later, and one that has to stop drops its other elements.
    if (value === 0) while (!this.isAtEnd() && !(this.isAtMore() && this.values[this.valueAt] === 0)) this.skip();
    if (!this.isAtEnd() && (value === 0 || this.values[this.valueAt] !== 0)) this.skip();
    return value;
  }

  enter(traits: Traits): void {
    const reach = this.isInGap ? IN_GAP : this.match(traits);
    this.open.push(reach);
    this.isInGap = reach === IN_GAP;
  }

  leave(): void {
    const { open } = this;
    for (let spans = open.pop() ?? 0; spans > 0; spans--) this.skipToEnd();
    this.isInGap = open.length > 0 && open[open.length - 1] === IN_GAP;
  }

  planLength(lengths: Lengths, alphabet: Alphabet | undefined, progress: Progress): number {
    return !this.isInGap && this.isAtMore() ? 0 : (this.fallback.planLength?.(lengths, alphabet, progress) ?? 0);
  }

  planNodes(available: number | undefined, recurs: boolean): number {
    const rest = available === Number.POSITIVE_INFINITY ? undefined : available;
    return (this.isInGap ? this.fallback.planNodes?.(rest, recurs) : available) ?? Number.POSITIVE_INFINITY;
  }

  steer(proposal: Proposal): void {
    if (this.isInGap) this.fallback.steer?.(proposal);
  }

  /** A value that came from the recording is not tried again: the edit has simply failed. */
  retry(start: number, attempt: number): boolean {
    return start >= this.lastRead && (this.fallback.retry?.(start, attempt) ?? false);
  }

  private checkLimits({ length, depth }: Progress): void {
    if (length >= this.limits.length || depth > this.limits.depth) throw TOO_LARGE;
  }

  /** The recording's value for a choice, if it has one. A span in a choice's place gives its first. */
  private read(domain: Domain): number | undefined {
    if (this.isLeafNext) {
      this.isLeafNext = false;
      return 0;
    }
    const { valueAt } = this;
    const mark = this.marks[this.at];
    if (mark !== domain && this.isAtEdge()) return undefined;
    this.skip();
    // A stray number must not bring in a value that only `shrinkWith` knows.
    const isStray = domain.kind === "candidate" && !(mark instanceof Candidates);
    return this.valueAt > valueAt && !isStray ? this.renumbering.follow(domain, mark, this.values[valueAt]) : undefined;
  }

  /** Steps into the recording's span for a value with these traits. */
  private match(traits: Traits): number {
    const mark = this.marks[this.at];
    if (!(mark instanceof Traits)) {
      if (mark === GAP) this.at++;
      return mark === GAP || this.isAtEdge() ? IN_GAP : UNBOUNDED;
    }
    const fits = mark.id === traits.id || mark === ANY_TRAITS;
    // A tree's leaves are bare at its greatest depth and wrapped above it, so one that moves may need the other form.
    this.isLeafNext = !fits && traits.choosesLeaf;
    if (this.isLeafNext) return UNBOUNDED;
    this.at++;
    if (fits || this.isAtEnd()) return OWN_SPAN;
    if (this.enterLastChild(traits)) return INNER_SPAN;
    this.misfits++;
    return OWN_SPAN;
  }

  private enterLastChild(traits: Traits): boolean {
    const first = [this.at, this.valueAt];
    let last = first;
    for (; !this.isAtEnd(); this.skip()) last = [this.at, this.valueAt];
    const mark = this.marks[last[0]];
    const fits = mark instanceof Traits && mark.id === traits.id;
    [this.at, this.valueAt] = fits ? [last[0] + 1, last[1]] : first;
    return fits;
  }

  private isAtEnd(): boolean {
    return this.at >= this.marks.length || this.marks[this.at] === END;
  }

  private isAtMore(): boolean {
    const mark = this.marks[this.at];
    return mark === MAY_GO_ON || mark === MUST_GO_ON || mark === MUST_STOP;
  }

  /** Whether the marks of an element, a span or the case end here. */
  private isAtEdge(): boolean {
    return this.isAtEnd() || this.isAtMore();
  }

  /** Passes over one choice or gap, or a whole span. */
  private skip(): void {
    const mark = this.marks[this.at++];
    if (mark instanceof Traits) this.skipToEnd();
    else if (mark !== GAP) this.valueAt++;
  }

  private skipToEnd(): void {
    while (!this.isAtEnd()) this.skip();
    this.at++;
  }
}
