import type { Target } from "../worker/protocol.js";
import type { Waiting } from "./errand.js";
import type { Lane, Order, Response } from "./lane.js";

// Several files share one round trip to a worker, which goes on from each that its head start gets through.

export interface Dispatcher {
  /** What has a worker leave its file. */
  leaving: Order;
  onLeave(target: Target, response: Response<unknown>): void;
  putBack(waiting: Waiting): void;
  /** Does something that needs no lane, once the idle lanes have been given work. */
  defer(task: () => unknown): void;
}

/** The listing of a file, or the leaving of one. */
type Step = { order: Order; waiting?: Waiting; left?: Target };

/** Sends the listings of some errands, and does the work of those that get a response. */
export async function runBatch(lane: Lane, errands: readonly Waiting[], dispatcher: Dispatcher): Promise<void> {
  const steps = errands.flatMap((waiting, i): Step[] => {
    const left = i === 0 ? lane.target : errands[i - 1].target;
    const step = { order: waiting.listing as Order, waiting };
    return left ? [{ order: dispatcher.leaving, left }, step] : [step];
  });
  const responses = await lane.requestAll(
    steps.map(({ order }) => order),
    (index) => steps[index].waiting?.onStart?.(),
  );
  lane.pace = responses.filter((response) => response?.reply?.isFileDone).length;

  for (let i = steps.length - 1; i >= 0; i--) {
    const { waiting } = steps[i];
    // One whose reply was lost goes alone next time, or what comes after it could make it run for ever.
    if (waiting && !responses[i])
      dispatcher.putBack(i < responses.length ? { ...waiting, listing: undefined } : waiting);
  }
  const deliver = async (): Promise<void> => {
    for (const [i, response] of responses.entries()) {
      if (!response) continue;
      const { waiting, left } = steps[i];
      if (left) dispatcher.onLeave(left, response);
      await waiting?.work(lane, response);
    }
  };
  if (responses.at(-1)?.reply?.isFileDone) dispatcher.defer(deliver);
  else await deliver();
}
