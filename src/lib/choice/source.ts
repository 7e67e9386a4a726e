import { Escape } from "../base/brand.js";
import { UsageError } from "../base/usage.js";
import type { Alphabet } from "./alphabet.js";
import { type Branches, type Domain, goingOn, type IntegerRange, LEAF_OR_NODE, type Lengths } from "./domain.js";
import type { FloatRange } from "./floats.js";
import type { Random } from "./random.js";
import { Scope } from "./scope.js";

export const MAX_CHOICES = 10_000_000;

/** What a source knows of a generator. */
export interface Drawable<T> {
  /** Values of one kind can stand in for each other: the shrinker swaps them, and random runs repeat them. */
  readonly kind: string;
  /** How many choice sequences it has: `Infinity` if endless, `NaN` if only enumerating can tell. */
  readonly size: number;
  generate(source: Source): T;
}

/** A generator whose value is one choice from `domain`, as it stands. */
export interface Atom extends Drawable<number> {
  readonly domain: Domain;
}

/** Thrown to abandon a case. Not an `Error`, because a stack would cost more than the case. */
export class Discard extends Escape {
  constructor(
    readonly reason: string,
    /** Made where the user wrote the filter or assumption. */
    readonly origin?: Error,
  ) {
    super();
  }
}

/** Proposes the next few choices of a random case; `undefined` leaves them to chance. */
export type Proposal = (random: Random) => readonly number[] | undefined;

/** How a report prints a value, if not in the usual way. */
export type Style = "hidden" | ((value: unknown) => string);

/** The case that a source serves, for a value that goes on making choices while the body runs. */
export interface Owner {
  readonly ended: boolean;
  drawUnlisted<T>(gen: Drawable<T>): T;
  /** Hears that a value drawn with `drawUnlisted`, from choice `start` on, has been used again. */
  reuse(gen: Drawable<unknown>, start: number): void;
}

/**
 * Where a generator's choices come from, and the record of those made. A source has to implement
 * `choose` alone; the other methods tell it more about a choice, for those that can use it.
 */
export abstract class Source {
  /** How many choices this case has made. */
  length = 0;
  /** How many recursive generators are open. */
  depth = 0;
  /** Whether a lazy value has spent its budget, so that its parts must look for choices that end it. */
  isPruning = false;
  /** Whether the values are being made for a report. */
  readonly isNarrating: boolean = false;
  /** Whether any value has asked to be printed in a way of its own. */
  hasStyles = false;
  /** Counts the random cases, from 0. */
  turn = 0;
  owner: Owner | undefined = undefined;
  private memory: Scope | undefined = undefined;
  /** The record: good up to `length`, and replaced when it grows. */
  values = new Float64Array(64);

  /** Makes one choice and records it. */
  abstract choose(domain: Domain): number;

  integer(range: IntegerRange): number {
    return this.choose(range);
  }

  float(range: FloatRange): number {
    return this.choose(range);
  }

  char(alphabet: Alphabet): number {
    return this.choose(alphabet);
  }

  branch(branches: Branches): number {
    return this.choose(branches);
  }

  /** Whether a recursive value goes one level deeper. */
  descend(): boolean {
    return this.choose(LEAF_OR_NODE) === 1;
  }

  /** The length that this source would like a collection to have, to be handed back to `more`. Not a choice. */
  planLength(_lengths: Lengths): number {
    return 0;
  }

  /** `planLength` for a string whose characters come from `alphabet`. */
  planText(lengths: Lengths, _alphabet: Alphabet): number {
    return this.planLength(lengths);
  }

  /** How many of the `available` lazy values this source would let one value hold; at the root, how many in all. */
  planNodes(_available: number | undefined): number {
    return Number.POSITIVE_INFINITY;
  }

  /** Says that the value being drawn has turned out to have no end of choice sequences. */
  endless(): void {}

  /** Whether a collection of `count` elements gets another. A fixed length takes no choice. */
  more(lengths: Lengths, count: number, _planned: number): boolean {
    return lengths.min === lengths.max ? count < lengths.min : this.choose(goingOn(lengths, count)) === 1;
  }

  /** Makes the choices of a whole list, so that a source can make them at once. Gives its length. */
  drawAtoms(element: Atom, lengths: Lengths, planned: number): number {
    let count = 0;
    for (; this.more(lengths, count, planned); count++) this.draw(element);
    return count;
  }

  /** Generators draw their parts through this, so that a source can see where each value begins and ends. */
  draw<T>(gen: Drawable<T>): T {
    return gen.generate(this);
  }

  /** Opens a group of choices that no one generator makes, such as a step of a state machine. */
  open(_kind: string): void {}

  close(): void {}

  /** Lets a generator aim a random case at a value that takes several choices. */
  steer(_proposal: Proposal): void {}

  /**
   * Asks for another try at a rejected value, whose choices began at `start`. If granted, they are
   * forgotten, so a record never holds a rejected value and replaying one never retries.
   */
  retry(_start: number, _attempt: number): boolean {
    return false;
  }

  /** Forgets the choices from `start` on, and whatever generators remember of them. */
  protected rewind(start: number): void {
    this.length = start;
    this.memory?.rewind(start);
  }

  /** Made on first use, and new for each case. */
  get scope(): Scope {
    this.memory ??= new Scope();
    return this.memory;
  }

  /** Goes on with a case that `other` began. */
  inherit(other: Source): void {
    this.memory = other.memory;
    this.owner = other.owner;
    this.hasStyles = other.hasStyles;
  }

  /** Says how to print the value that the running generator is about to return. */
  restyle(_style: Style): void {
    this.hasStyles = true;
  }

  /** Hears of a value that was given, as an example, in place of one from `gen`. */
  given(_gen: Drawable<unknown>, _value: unknown): void {
    this.hasStyles = true;
  }

  /** What to print for `value`, which was the latest draw, or the one at `index`. */
  faceOf(value: unknown, _index?: number): unknown {
    return value;
  }

  /** The source that a body's draw of so many possible values should use. `label` names the draw in errors. */
  sourceFor(_size: number, _label?: string): Source {
    return this;
  }

  choices(): number[] {
    return Array.from(this.recordedSince(0));
  }

  /** A view of the record, good until the next choice. */
  recordedSince(start: number): Float64Array {
    return this.values.subarray(start, this.length);
  }

  /** Starts a new case. */
  reset(): void {
    this.length = 0;
    this.depth = 0;
    this.memory = undefined;
  }

  record(value: number): number {
    if (this.length === this.values.length) this.grow(this.length + 1);
    this.values[this.length++] = value;
    return value;
  }

  protected grow(needed: number): void {
    if (needed > MAX_CHOICES) {
      throw new UsageError("A case made more than 10,000,000 choices. Give its collections and loops a smaller bound.");
    }
    const grown = new Float64Array(Math.min(needed * 4, MAX_CHOICES));
    grown.set(this.values);
    this.values = grown;
  }
}
