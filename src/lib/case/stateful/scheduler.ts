import { isThenable } from "../../base/task.js";
import { checkOptions, invalid } from "../../gen/arguments.js";
import type { RunningCase } from "./running.js";
import { queueOf } from "./task-queue.js";
import { type WrapOptions, wrap } from "./wrap.js";

/** Holds back the results of promises, and releases them one at a time in an order that shrinks and replays. */
export interface Scheduler {
  /** Settles as `work` does, but only when its turn comes. A function is not called until then. */
  schedule<T>(work: PromiseLike<T> | (() => T), label?: string): Promise<Awaited<T>>;
  /** Wraps a function so that each call runs at once and has its result scheduled. */
  scheduleFunction<Args extends unknown[], T>(
    fn: (...args: Args) => T,
    label?: string,
  ): (...args: Args) => Promise<Awaited<T>>;
  /** Gives `object` with every async method scheduled: a call takes effect at one turn, and returns at a later one. */
  wrap<T extends object>(object: T, options?: WrapOptions<T>): T;
  /** Releases tasks until none is left, those that are scheduled meanwhile included. */
  waitAll(): Promise<void>;
  /** Releases tasks until `promise` settles, and settles as it does. */
  waitFor<T>(promise: PromiseLike<T>): Promise<T>;
}

/** The options of `t.scheduler`. */
export interface SchedulerOptions {
  /** After how many milliseconds in which nothing can be released the case fails as a deadlock. 1,000 by default. */
  deadlockAfter?: number;
}

export function scheduler(t: RunningCase, options: SchedulerOptions = {}): Scheduler {
  checkOptions("t.scheduler", options, ["deadlockAfter"]);
  const queue = queueOf(t);
  const { deadlockAfter = queue.deadlockAfter } = options;
  if (!(typeof deadlockAfter === "number" && deadlockAfter > 0)) {
    throw invalid("t.scheduler", "deadlockAfter", "a number of milliseconds above 0", deadlockAfter);
  }
  queue.deadlockAfter = deadlockAfter;

  return {
    schedule<T>(work: PromiseLike<T> | (() => T), label?: string) {
      if (isThenable(work)) return queue.hold({ name: label ?? "promise" }, () => work as PromiseLike<T>);
      if (typeof work !== "function") throw invalid("schedule", "its argument", "a promise or a function", work);
      return queue.hold({ name: label ?? (work.name || "task") }, () => undefined).then(() => work()) as Promise<
        Awaited<T>
      >;
    },
    scheduleFunction(fn, label) {
      if (typeof fn !== "function") throw invalid("scheduleFunction", "its argument", "a function", fn);
      const name = label ?? (fn.name.replace(/^bound /, "") || "call");
      return function (this: unknown, ...args) {
        return queue.hold({ name, args }, () => fn.apply(this, args));
      };
    },
    wrap: (object, options) => wrap(queue, object, options),
    waitAll: () => queue.until(() => queue.isIdle),
    waitFor<T>(promise: PromiseLike<T>) {
      if (!isThenable(promise)) throw invalid("waitFor", "its argument", "a promise", promise);
      return queue.waitFor(promise, "the promise given to waitFor");
    },
  };
}
