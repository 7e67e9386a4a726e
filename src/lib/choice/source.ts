import { UsageError } from "../base/usage.js";
import type { Alphabet } from "./alphabet.js";
import type { Discard } from "./discard.js";
import { type Domain, goingOn, type Lengths } from "./domain.js";
import type { Proposal, Provider } from "./provider.js";
import { END, type Mark, Recording } from "./recording.js";
import { Scope } from "./scope.js";
import { Traits } from "./traits.js";

export const MAX_CHOICES = 10_000_000;

/** What a source knows of a generator. */
export interface Drawable<T> {
  readonly traits: Traits;
  /** How many choice sequences it has: `Infinity` if endless, `NaN` if only enumerating can tell. */
  readonly size: number;
  generate(source: Source): T;
}

/** The case that a source serves, for a value that goes on making choices while the body runs. */
export interface Owner {
  readonly ended: boolean;
  drawUnlisted<T>(gen: Drawable<T>): T;
  /** Called when a value drawn with `drawUnlisted`, from choice `start` on, is used again. */
  reuse(gen: Drawable<unknown>, start: number): void;
}

/** Makes each value in the source's stead, to learn how it should be printed. */
export interface Observer {
  draw<T>(gen: Drawable<T>, source: Source): T;
  /** What to print for `value`, which was the latest draw, or the one at `index`. */
  printed(value: unknown, index?: number): unknown;
}

/** The values that filters turned down in one case, and tried again. */
export interface Rejections {
  count: number;
  /** How many choices they took in all. */
  choices: number;
  latest: Discard;
}

/** What generators draw from. It asks its provider for each choice, and records the answer. */
export class Source {
  /** How many choices this case has made. */
  length = 0;
  /** The choices: good up to `length`, and replaced when they outgrow it. */
  values = new Float64Array(64);
  /** How many recursive generators are open. */
  depth = 0;
  /** Whether a lazy value has spent its budget, so that its parts must look for choices that end it. */
  isPruning = false;
  /** Whether any value has asked to be printed in a way of its own. */
  hasStyles = false;
  owner: Owner | undefined = undefined;
  rejections: Rejections | undefined = undefined;
  readonly observer: Observer | undefined;
  /** The structure of the case. Kept only on request, since a passing case has no use for it. */
  private readonly marks: Mark[] | undefined;
  private readonly needsEverySpan: boolean;
  private hasSpans = false;
  private state: Scope | undefined = undefined;

  constructor(
    public provider: Provider,
    { keepsStructure, observer }: { keepsStructure?: boolean; observer?: Observer } = {},
  ) {
    this.marks = keepsStructure ? [] : undefined;
    this.observer = observer;
    this.needsEverySpan = keepsStructure === true || observer !== undefined;
    this.reset();
  }

  /** Starts a new case. */
  reset(): void {
    this.length = 0;
    this.depth = 0;
    this.state = undefined;
    this.rejections = undefined;
    if (this.marks !== undefined) this.marks.length = 0;
    this.hasSpans = this.needsEverySpan || this.provider.followsSpans === true;
  }

  choose(domain: Domain): number {
    return this.record(domain, this.provider.choose(domain, this));
  }

  /** Whether a list of `count` elements gets another. A fixed length takes no choice. */
  more(lengths: Lengths, count: number, planned: number): boolean {
    if (lengths.min === lengths.max) return count < lengths.min;
    const domain = goingOn(lengths, count);
    const value = this.provider.more?.(domain, count, planned, this) ?? this.provider.choose(domain, this);
    return this.record(domain, value) === 1;
  }

  /** Records a choice that the generator has made itself. */
  record(domain: Domain, value: number): number {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
    this.marks?.push(domain);
    return value;
  }

  /** Records the `count` choices of `planValues`, as `more` and `record` would one element at a time. */
  recordList(count: number, lengths: Lengths): void {
    const start = this.length;
    if (lengths.min === lengths.max) this.length += count;
    else {
      while (start + 2 * count > this.values.length) this.grow();
      const { values } = this;
      for (let i = count - 1; i >= 0; i--) {
        values[start + 2 * i + 1] = values[start + i];
        values[start + 2 * i] = 1;
      }
      this.length += 2 * count;
    }
    this.more(lengths, count, count);
  }

  /** Generators draw their parts through this, which puts the choices of each in a span. */
  draw<T>(gen: Drawable<T>): T {
    return this.hasSpans && (this.needsEverySpan || !gen.traits.isSingle) ? this.drawInSpan(gen) : gen.generate(this);
  }

  /** Opens a span that no one generator makes, such as a step of a state machine. */
  open(traits: Traits, size = Number.NaN): void {
    if (!this.hasSpans) return;
    this.provider.enter?.(traits, size, this);
    this.marks?.push(traits);
  }

  close(): void {
    if (!this.hasSpans) return;
    this.provider.leave?.(this);
    this.marks?.push(END);
  }

  /** The length that the provider would like a list to have, to be handed to `more`. A string gives its `alphabet`. */
  planLength(lengths: Lengths, alphabet?: Alphabet): number {
    // One length that V8 holds as a double would make every later index a double too.
    return Math.min(this.provider.planLength?.(lengths, alphabet, this) ?? 0, MAX_CHOICES + 1) | 0;
  }

  /**
   * Asks for all the choices of a list whose elements take one each. If the provider can make them at once, they stand
   * in `values` from `length` on, for the list to read and record.
   */
  planValues(domain: Domain, count: number): boolean {
    // Values that are not drawn have no span.
    if (this.needsEverySpan || count === 0 || this.provider.planValues === undefined) return false;
    while (this.length + count > this.values.length) this.grow();
    return this.provider.planValues(domain, count, this);
  }

  /**
   * How many of the `available` lazy values the provider lets one value hold; at the root, how many in all. A value
   * that `recurs` has no end of choice sequences.
   */
  planNodes(available: number | undefined, recurs: boolean): number {
    return this.provider.planNodes?.(available, recurs) ?? Number.POSITIVE_INFINITY;
  }

  /** Lets a generator aim a random case at a value that takes several choices. */
  steer(proposal: Proposal): void {
    this.provider.steer?.(proposal);
  }

  /**
   * Asks for another try at a rejected value, whose choices began at `start`. If granted, they are
   * forgotten, so a recording never holds a rejected value and replaying one never retries.
   */
  retry(start: number, attempt: number): boolean {
    const isGranted = this.provider.retry?.(start, attempt) ?? false;
    if (isGranted) this.rewind(start);
    return isGranted;
  }

  /** `retry` for a user's filter, which is counted. Throws `discard` if there is no other try. */
  reject(start: number, attempt: number, discard: Discard): void {
    const choices = this.length - start;
    if (!this.retry(start, attempt)) throw discard;
    this.rejections ??= { count: 0, choices: 0, latest: discard };
    this.rejections.count++;
    this.rejections.choices += choices;
    this.rejections.latest = discard;
  }

  /** Forgets the choices from `start` on, and whatever generators remember of them. */
  rewind(start: number): void {
    if (this.marks) dropChoices(this.marks, this.length - start);
    this.length = start;
    this.state?.rewind(start);
  }

  /** Made on first use, and new for each case. */
  get scope(): Scope {
    this.state ??= new Scope();
    return this.state;
  }

  /** A view of the choices from `start` on, good until the next one. */
  since(start: number): Float64Array {
    return this.values.subarray(start, this.length);
  }

  choices(): number[] {
    return Array.from(this.since(0));
  }

  /** The case so far. The source must keep its structure. */
  recording(): Recording {
    return new Recording((this.marks as Mark[]).slice(), this.values.slice(0, this.length));
  }

  private drawInSpan<T>(gen: Drawable<T>): T {
    this.open(gen.traits, gen.size);
    try {
      return this.observer === undefined ? gen.generate(this) : this.observer.draw(gen, this);
    } finally {
      this.close();
    }
  }

  private grow(): void {
    if (this.values.length >= MAX_CHOICES) {
      throw new UsageError("A case made more than 10,000,000 choices. Give its collections and loops a smaller bound.");
    }
    const grown = new Float64Array(Math.min(this.values.length * 4, MAX_CHOICES));
    grown.set(this.values);
    this.values = grown;
  }
}

/** Removes the last `count` choices and their spans. The spans that are still open stay. */
function dropChoices(marks: Mark[], count: number): void {
  let kept = marks.length;
  for (let at = kept - 1, depth = 0, left = count; at >= 0; at--) {
    if (marks[at] === END) depth++;
    else if (marks[at] instanceof Traits ? --depth < 0 : --left < 0) break;
    if (depth === 0) kept = at;
  }
  marks.length = kept;
}
