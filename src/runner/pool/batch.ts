import type { Target } from "../protocol.js";
import type { Waiting } from "./errand.js";
import type { Lane, Order, Response } from "./lane.js";

// A round trip to a worker takes as long as a quick property does, so several errands share one.

export interface Dispatcher {
  /** What has a worker leave its file. */
  leaving: Order;
  onLeave(target: Target, response: Response<unknown>): void;
  putBack(waiting: Waiting): void;
}

/** An errand's opening, or the leaving of a file. */
type Step = { order: Order; waiting?: Waiting; left?: Target; since?: number };

/** Sends the openings of some errands, and does the work of those that get a response. */
export async function runBatch(lane: Lane, errands: readonly Waiting[], dispatcher: Dispatcher): Promise<void> {
  const steps = errands.flatMap((waiting, i): Step[] => {
    const left = i === 0 ? lane.target : errands[i - 1].target;
    const step = { order: waiting.opening as Order, waiting };
    return left && left !== waiting.target ? [{ order: dispatcher.leaving, left }, step] : [step];
  });
  const reach = (index: number): void => {
    if (steps[index].since === undefined) steps[index].waiting?.onStart?.(0);
    steps[index].since ??= performance.now();
  };
  reach(0);
  const responses = await lane.requestAll(
    steps.map(({ order }) => order),
    reach,
  );
  const end = performance.now();

  for (let i = steps.length - 1; i >= 0; i--) {
    const { waiting } = steps[i];
    // One whose reply was lost goes alone next time, or what comes after it could make it run for ever.
    if (waiting && !responses[i])
      dispatcher.putBack(i < responses.length ? { ...waiting, opening: undefined } : waiting);
  }
  for (const [i, response] of responses.entries()) {
    if (!response) continue;
    const { waiting, left, since = end } = steps[i];
    if (left) dispatcher.onLeave(left, response);
    waiting?.onStart?.(response.reply ? end - since - response.reply.durationMs : 0);
    await waiting?.work(lane, response);
  }
}
