import type { Target } from "../protocol.js";
import type { Lane, Order, Response } from "./lane.js";

/** A piece of work that needs a lane with its file loaded. */
export interface Errand {
  target: Target;
  /** Lower goes first, within its file. */
  order: number;
  /** Whether any worker may take it at once. */
  open?: boolean;
  /**
   * The request that the work begins with, if that may be sent in a batch. After an uneventful reply the work must need
   * nothing more of the file, or the batch would change the order of its properties.
   */
  opening?: Order;
  /** `shift` moves the start by so many milliseconds, for work that was heard of only when its whole batch had ended. */
  onStart?(shift: number): void;
}

/** `opened` is the response to the errand's `opening`, if that has been sent. */
export type Work<T> = (lane: Lane, opened?: Response<unknown>) => Promise<T>;

export interface Waiting extends Errand {
  since: number;
  work: Work<void>;
  cancel(): void;
}
