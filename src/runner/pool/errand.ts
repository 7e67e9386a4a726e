import type { ListRequest, Target } from "../worker/protocol.js";
import type { Lane, Order, Response } from "./lane.js";

export type Listing = Order & { request: ListRequest };

/** A piece of work that needs a lane with its file loaded. */
export interface Errand {
  target: Target;
  /** Lower goes first, within its file. */
  order: number;
  /** Whether any worker may take it at once. */
  open?: boolean;
  /** The request that lists the file, for the errand that does so. It may be sent in a batch, with other files. */
  listing?: Listing;
  onStart?(): void;
}

/** `listed` is the response to the errand's `listing`, if that has been sent. */
export type Work<T> = (lane: Lane, listed?: Response<unknown>) => Promise<T>;

export interface Waiting extends Errand {
  since: number;
  work: Work<void>;
  cancel(): void;
}
