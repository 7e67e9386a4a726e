import type { Case } from "../../lib/choice/token.js";
import type { Counts } from "../../lib/engine/result.js";

/**
 * A task keeps a journal of what it is doing, in a place that outlives its worker. The pool reads it
 * to tell a hang from work, and to learn which case a dead worker was running.
 *
 * It is a row of numbers: a header, the end of what the current case wrote to the console, and its choices.
 */
export const HEADER = {
  serial: 0,
  /** The time allowed for each case. */
  timeout: 1,
  state: 2,
  successes: 3,
  failures: 4,
  discards: 5,
  example: 6,
  length: 7,
  /** How much the case has written. The output wraps round. */
  written: 8,
} as const;
export const HEADER_LENGTH = 9;
export const OUTPUT_LENGTH = 2000;
export const CHOICES_AT = HEADER_LENGTH + OUTPUT_LENGTH;

export const STATE = {
  /** Loading, in a `beforeAll`, or making a case's arguments. */
  outside: 0,
  inCase: 1,
  /** Running cases so quick that noting each would slow them down. */
  unlogged: 2,
} as const;

/** How often a worker that logs no cases shows that it is alive. */
export const BEAT_MS = 100;

/** Stores `numbers` in the journal, starting at index `at`. It must be done by the time it returns. */
export type JournalSink = (numbers: Float64Array, at: number) => void;

export interface JournalEntry {
  /** Of the cases that the job has finished. */
  counts: Counts;
  case?: Case;
  output?: string;
}

export function readEntry(numbers: ArrayLike<number>): JournalEntry {
  const [state, successes, failures, discards, example, length, written] = (
    ["state", "successes", "failures", "discards", "example", "length", "written"] as const
  ).map((field) => numbers[HEADER[field]] ?? 0);
  const entry = { counts: { successes, failures, discards } };
  if (state !== STATE.inCase) return entry;
  const choices = Array.from({ length }, (_, i) => numbers[CHOICES_AT + i]);
  const lost = Math.max(0, written - OUTPUT_LENGTH);
  const units = Array.from({ length: written - lost }, (_, i) => numbers[HEADER_LENGTH + ((lost + i) % OUTPUT_LENGTH)]);
  const output = (lost > 0 ? "…" : "") + String.fromCharCode(...units);
  return { ...entry, output, case: { choices, ...(example >= 0 && { example }) } };
}
