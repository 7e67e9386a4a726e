import { Discard } from "../choice/discard.js";
import type { Source } from "../choice/source.js";

/** Below the random source's own limit on retries, and long enough for it to change its style on the way. */
const ROUND = 60;

/** `source.retry`, for a caller that sets its own limit on the tries. `attempt` counts from 1. */
export function insist(source: Source, start: number, attempt: number): boolean {
  return source.retry(start, 1 + ((attempt - 1) % ROUND));
}

/** Thrown where no value can be made, and caught at the nearest choice that can be changed: a branch, or a length. */
export class DeadEnd extends Discard {}

/** Whether `thrown` is a dead end, and the choices from `start` on have been forgotten for another try. */
export function backtrack(source: Source, thrown: unknown, start: number, attempt: number): boolean {
  return thrown instanceof DeadEnd && insist(source, start, attempt);
}
