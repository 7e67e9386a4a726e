import { isThenable } from "../../base/task.js";
import { snapshot } from "../../value/snapshot.js";
import type { RunningCase } from "./running.js";
import { describeArguments, describeOutcome, type Outcome } from "./scheduled-task.js";
import type { TaskQueue } from "./task-queue.js";

/**
 * When a call starts, once the one before it has. The middle two need no turn of the scheduler, and so also overlap code
 * that awaits nothing but microtasks. The order is a stored format.
 */
export const TIMINGS = ["when all have returned", "at once", "when one returns", "at a turn"] as const;

export interface Call {
  readonly name: string;
  readonly args: readonly unknown[];
  readonly timing: (typeof TIMINGS)[number];
}

/** A call that has returned. `start` and `end` count the history's events. */
export interface Operation extends Pick<Call, "name" | "args"> {
  readonly title: string;
  readonly start: number;
  readonly end: number;
  /** Missing if an injected fault made it reject: it may then take effect at any later time, or never. */
  readonly outcome: Outcome | undefined;
}

/** Makes the calls, and gives them in the order in which they returned. Values are kept as they were at the time. */
export function recordHistory(
  t: RunningCase,
  queue: TaskQueue,
  real: object,
  calls: readonly Call[],
  concurrency: number,
): Promise<Operation[]> {
  const history: Operation[] = [];
  const originals = snapshot(calls);
  let [clock, inFlight] = [0, 0];

  function begin(index: number, resume: () => void): void {
    const { name, args } = calls[index];
    const title = `${index + 1}. ${name}`;
    const text = t.transcript ? describeArguments(args) : "";
    const [start, faults] = [clock++, queue.faults];
    t.transcript?.add({ kind: "start", label: title, text });
    inFlight++;
    const finish = (ok: boolean, value: unknown): void => {
      inFlight--;
      t.transcript?.add({ kind: "end", label: title, text: text + describeOutcome({ ok, value }) });
      const outcome = ok || queue.faults === faults ? { ok, value: snapshot(value) } : undefined;
      history.push({ title, name, args: originals[index].args, start, end: clock++, outcome });
    };
    const finishLater = (ok: boolean) => (value: unknown) => {
      finish(ok, value);
      resume();
    };
    try {
      const result: unknown = Reflect.apply(Reflect.get(real, name), real, args);
      if (isThenable(result)) result.then(finishLater(true), finishLater(false));
      else finish(true, result);
    } catch (thrown) {
      finish(false, thrown);
    }
  }

  // An async function would resume some microtasks after a call returns, and so later than a real caller does.
  function* callAll(resume: () => void): Generator<void> {
    for (const [index, { timing }] of calls.entries()) {
      let isDue = timing !== "at a turn";
      if (!isDue) {
        queue.turn().then(() => {
          isDue = true;
          resume();
        });
      }
      const others =
        timing === "when all have returned" ? 0 : Math.max(0, timing === "when one returns" ? inFlight - 1 : inFlight);
      while (!isDue || inFlight > Math.min(others, concurrency - 1)) yield;
      begin(index, resume);
    }
    while (inFlight > 0) yield;
  }

  return new Promise((resolve) => {
    // A thenable may call back before `then` has returned.
    let isCalling = false;
    const resume = (): void => {
      if (isCalling || t.aborted) return;
      isCalling = true;
      if (caller.next().done) resolve(history);
      isCalling = false;
    };
    const caller = callAll(resume);
    resume();
  });
}
