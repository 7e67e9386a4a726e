import type { Case } from "../../lib/choice/token.js";
import type { Counts } from "../../lib/engine/tally.js";

/**
 * A worker keeps a journal of what it is doing, in a place that outlives it. The supervisor reads it
 * to tell a hang from work, and to learn which case a dead worker was running.
 *
 * It is a row of numbers: a header, then the choices of the current case.
 */
export const HEADER = {
  serial: 0,
  /** How many requests the worker has begun. */
  requests: 1,
  /** In a head start: which of the file's properties is running, counting from 1, and its timeout. Otherwise 0. */
  property: 2,
  timeout: 3,
  state: 4,
  successes: 5,
  failures: 6,
  discards: 7,
  example: 8,
  length: 9,
} as const;
export const HEADER_LENGTH = 10;

export const STATE = {
  /** Loading, in a `beforeAll`, or making a case's arguments. */
  outside: 0,
  inCase: 1,
  /** Running cases so quick that noting each would slow them down. */
  racing: 2,
} as const;

/** How often a racing worker shows that it is alive. */
export const BEAT_MS = 100;

/** Stores `numbers` in the journal, starting at index `at`. It must be done by the time it returns. */
export type JournalSink = (numbers: Float64Array, at: number) => void;

export interface JournalEntry {
  /** As in the header. */
  property: number;
  state: number;
  /** Of the cases that the job has finished. */
  counts: Counts;
  case?: Case;
}

export function readEntry(numbers: ArrayLike<number>): JournalEntry {
  const [property, state, successes, failures, discards, example, length] = (
    ["property", "state", "successes", "failures", "discards", "example", "length"] as const
  ).map((field) => numbers[HEADER[field]] ?? 0);
  const entry = { property, state, counts: { successes, failures, discards } };
  if (state !== STATE.inCase) return entry;
  const choices = Array.from({ length }, (_, i) => numbers[HEADER_LENGTH + i]);
  return { ...entry, case: { choices, ...(example >= 0 && { example }) } };
}
