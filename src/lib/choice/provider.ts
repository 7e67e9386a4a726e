import type { Alphabet } from "./alphabet.js";
import type { Domain, Lengths } from "./domain.js";
import type { Random } from "./random.js";
import type { Traits } from "./traits.js";

/** Proposes the next few choices of a random case. `turn` counts the cases from 0. */
export type Proposal = (random: Random, turn: number) => readonly number[] | undefined;

/** How far a case has got. `Source` describes the fields. */
export interface Progress {
  readonly length: number;
  readonly values: Float64Array;
  readonly depth: number;
  readonly isPruning: boolean;
}

/**
 * Decides the choices of a `Source`. Only `choose` is needed: the other methods tell a provider more about what is being
 * made, and `Source` describes them. They may steer which choices are made, but never what a recorded one means.
 */
export interface Provider {
  choose(domain: Domain, progress: Progress): number;
  /** `choose` for "one more element?", when a list has `count` and `planLength` asked for `planned`. */
  more?(domain: Domain, count: number, planned: number, progress: Progress): number;
  planValues?(domain: Domain, count: number, progress: Progress): boolean;
  planLength?(lengths: Lengths, alphabet: Alphabet | undefined, progress: Progress): number;
  planNodes?(available: number | undefined, recurs: boolean): number;
  steer?(proposal: Proposal): void;
  retry?(start: number, attempt: number): boolean;
  /** Whether `enter` and `leave` are wanted in this case, for values of more than one choice. They slow it down. */
  readonly followsSpans?: boolean;
  enter?(traits: Traits, size: number, progress: Progress): void;
  leave?(progress: Progress): void;
}

/** Takes the simplest value of every choice. */
export const SIMPLEST: Provider = { choose: (domain) => domain.at(0) };
