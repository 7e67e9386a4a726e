import type { Alphabet } from "./alphabet.js";
import type { Domain, Lengths } from "./domain.js";
import type { Random } from "./random.js";
import type { Source } from "./source.js";
import type { Traits } from "./traits.js";

/** Proposes the next few choices of a random case. `turn` counts the cases from 0. */
export type Proposal = (random: Random, turn: number) => readonly number[] | undefined;

/**
 * Decides the choices of a `Source`. Only `choose` is needed: the other methods tell a provider more about what is being
 * made, and `Source` describes them. They may steer which choices are made, but never what a recorded one means.
 */
export interface Provider {
  choose(domain: Domain, source: Source): number;
  /** `choose` for "one more element?", when a list has `count` and `planLength` asked for `planned`. */
  more?(domain: Domain, count: number, planned: number, source: Source): number;

  planValues?(domain: Domain, count: number, source: Source): number[] | undefined;
  planLength?(lengths: Lengths, alphabet: Alphabet | undefined, source: Source): number;
  planNodes?(available: number | undefined, recurs: boolean): number;
  steer?(proposal: Proposal): void;
  retry?(start: number, attempt: number): boolean;
  /** Whether `enter` and `leave` are wanted in this case, for values of more than one choice. They slow it down. */
  readonly followsSpans?: boolean;
  enter?(traits: Traits, size: number, source: Source): void;
  leave?(source: Source): void;
}

/** Takes the simplest value of every choice. */
export const SIMPLEST: Provider = { choose: (domain) => domain.at(0) };
