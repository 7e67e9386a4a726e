import { afterMicrotasks, LONGEST_TIMER, startTimer, stopTimer } from "../../base/clock.js";
import { isThenable } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import { Branches } from "../../choice/domain.js";
import { Traits } from "../../choice/traits.js";
import { checkOptions, invalid } from "../../gen/arguments.js";
import { count } from "../../value/text.js";
import type { RunningCase } from "./running.js";
import { ScheduledTask } from "./scheduled-task.js";

const TURN = new Traits();

/** Holds back the results of promises, and releases them one at a time in an order that shrinks and replays. */
export interface Scheduler {
  /** Settles as `work` does, but only when its turn comes. A function is not called until then. */
  schedule<T>(work: PromiseLike<T> | (() => T), label?: string): Promise<Awaited<T>>;
  /** Wraps a function so that each call runs at once and has its result scheduled. */
  scheduleFunction<Args extends unknown[], T>(
    fn: (...args: Args) => T,
    label?: string,
  ): (...args: Args) => Promise<Awaited<T>>;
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

interface Wait {
  isOver(): boolean;
  resolve(): void;
  reject(error: unknown): void;
}

const queues = new WeakMap<RunningCase, TaskQueue>();

/** A case has one order of events, so all its schedulers share one queue. */
export function scheduler(t: RunningCase, options: SchedulerOptions = {}): Scheduler {
  checkOptions("t.scheduler", options, ["deadlockAfter"]);
  const queue = queues.get(t) ?? new TaskQueue(t);
  queues.set(t, queue);
  const { deadlockAfter = queue.deadlockAfter } = options;
  if (!(typeof deadlockAfter === "number" && deadlockAfter > 0)) {
    throw invalid("t.scheduler", "deadlockAfter", "a number of milliseconds above 0", deadlockAfter);
  }
  queue.deadlockAfter = deadlockAfter;

  return {
    schedule<T>(work: PromiseLike<T> | (() => T), label?: string) {
      if (isThenable(work)) return queue.hold(label ?? "promise", () => work as PromiseLike<T>);
      if (typeof work !== "function") throw invalid("schedule", "its argument", "a promise or a function", work);
      return queue.hold(label ?? (work.name || "task"), () => undefined).then(() => work()) as Promise<Awaited<T>>;
    },
    scheduleFunction(fn, label) {
      if (typeof fn !== "function") throw invalid("scheduleFunction", "its argument", "a function", fn);
      const name = label ?? (fn.name.replace(/^bound /, "") || "call");
      return function (this: unknown, ...args) {
        return queue.hold(name, () => fn.apply(this, args), args);
      };
    },
    waitAll: () => queue.until(() => queue.isIdle),
    waitFor<T>(promise: PromiseLike<T>) {
      if (!isThenable(promise)) throw invalid("waitFor", "its argument", "a promise", promise);
      const outcome = Promise.resolve(promise);
      let isSettled = false;
      const settle = (): void => {
        isSettled = true;
        queue.wake();
      };
      outcome.then(settle, settle);
      return queue.until(() => isSettled).then(() => outcome);
    },
  };
}

/**
 * Takes one turn at a time, each when the code under test has run as far as it can. Which tasks a
 * turn chooses among never depends on how fast they settle, so real timers and I/O inside one replay.
 */
class TaskQueue {
  deadlockAfter = 1000;
  /** Oldest first, so that the simplest order is first in, first out. */
  private readonly pending: ScheduledTask[] = [];
  private waits: Wait[] = [];
  private scheduled = 0;
  /** The task whose turn has come, while its result is still on the way. */
  private chosen: ScheduledTask | undefined = undefined;
  private isAwake = false;
  private isOver = false;
  private watchdog: unknown = undefined;

  constructor(private readonly t: RunningCase) {
    t.cleanup(() => this.conclude());
  }

  get isIdle(): boolean {
    return this.pending.length === 0;
  }

  hold<T>(name: string, start: () => T | PromiseLike<T>, args?: readonly unknown[]): Promise<Awaited<T>> {
    // Hooks and cleanups may still call what was wrapped.
    if (this.isOver || this.t.aborted) return new Promise((resolve) => resolve(start() as Awaited<T>));
    const task = new ScheduledTask(++this.scheduled, name, args, this.t.transcript);
    this.pending.push(task);
    task.start(start, () => this.wake());
    task.hasInnerTasks = this.scheduled > task.id;
    this.wake();
    return task.promise as Promise<Awaited<T>>;
  }

  until(isOver: () => boolean): Promise<void> {
    if (this.isOver) return Promise.resolve();
    this.wake();
    return new Promise((resolve, reject) => this.waits.push({ isOver, resolve, reject }));
  }

  wake(): void {
    if (this.isAwake || this.isOver) return;
    this.isAwake = true;
    this.stopWatchdog();
    afterMicrotasks(() => {
      this.isAwake = false;
      try {
        if (!this.isOver) this.takeTurn();
      } catch (thrown) {
        this.abort(thrown);
      }
    });
  }

  private takeTurn(): void {
    const over = this.waits.filter((wait) => wait.isOver());
    this.waits = this.waits.filter((wait) => !over.includes(wait));
    for (const wait of over) wait.resolve();
    if (over.length > 0 || (this.waits.length > 0 && this.releaseNext())) this.wake();
    else if (this.waits.length > 0 || !this.isIdle) this.watch();
  }

  private releaseNext(): boolean {
    this.chosen ??= this.choose();
    const task = this.chosen;
    if (!task?.isSettled) return false;
    this.chosen = undefined;
    this.pending.splice(this.pending.indexOf(task), 1);
    task.release();
    return true;
  }

  private choose(): ScheduledTask | undefined {
    const { t } = this;
    const ready = this.pending.filter((task) => task.isSettled || !task.hasInnerTasks);
    if (ready.length === 0) return undefined;
    t.options.beforeDraw?.(ready.length, "the scheduler");
    const { source } = t;
    // A fresh roll at each turn would hold a task back for k turns once in 2^k cases; a lasting one does so once in k.
    source.steer((random) => {
      for (const task of ready) task.urgency ??= random.fraction();
      const most = ready.reduce((a, b) => ((b.urgency ?? 0) > (a.urgency ?? 0) ? b : a));
      return [ready.indexOf(most)];
    });
    const start = source.length;
    const branches = new Branches(ready.length);
    const task = ready[source.choose(branches)];
    const turn = { traits: TURN, size: ready.length, generate: () => task.title };
    task.entryAt = t.transcript?.entries.length;
    t.noteInput("release", turn, start, task.title);
    return task;
  }

  private watch(): void {
    const timer = startTimer(
      // One more turn of the event loop, in case the whole process was held up and results are queued.
      () => afterMicrotasks(() => this.watchdog === timer && this.abort(this.explainStall())),
      Math.min(this.deadlockAfter, LONGEST_TIMER),
    );
    this.watchdog = timer;
  }

  private stopWatchdog(): void {
    if (this.watchdog !== undefined) stopTimer(this.watchdog);
    this.watchdog = undefined;
  }

  private explainStall(): Error {
    const { chosen, pending, waits } = this;
    const time = count(this.deadlockAfter, "ms", "ms");
    const orSlow = "If it is only slow, raise deadlockAfter.";
    if (waits.length === 0) {
      return new UsageError(
        `Nothing has released ${list(pending)} for ${time}. Await scheduled work through waitFor(promise). ${orSlow}`,
      );
    }
    const others = pending.filter((task) => task !== chosen);
    if (chosen && others.length > 0) {
      return new UsageError(
        `It is the turn of ${chosen.title}, which has not settled in ${time} while ${list(others)} waited. ` +
          `If it depends on another task, schedule only the operations inside it. ${orSlow}`,
      );
    }
    const stuck = pending.length > 0 ? list(pending) : "the promise given to waitFor";
    const error = new Error(`No task is left to release, and ${stuck} has not settled in ${time}. ${orSlow}`);
    return Object.assign(error, { name: "Deadlock" });
  }

  /** Fails whatever the body is waiting for, so that the case ends now and not at its timeout. */
  private abort(thrown: unknown): void {
    this.isOver = true;
    this.t.caught(thrown);
    for (const waiting of this.waits.length > 0 ? this.waits : this.pending) waiting.reject(thrown);
  }

  private conclude(): void {
    this.isOver = true;
    this.stopWatchdog();
    if (this.t.status !== "passed") return;
    if (this.waits.length > 0) throw new UsageError("The body ended during waitAll or waitFor. Is an await missing?");
    if (this.isIdle) return;
    throw new UsageError(`The body ended before ${list(this.pending)} had been released. End it with await waitAll().`);
  }
}

const MAX_LISTED = 5;

function list(tasks: readonly ScheduledTask[]): string {
  const titles = tasks.slice(0, MAX_LISTED).map((task) => task.title);
  return titles.join(", ") + (tasks.length > MAX_LISTED ? ` and ${tasks.length - MAX_LISTED} more` : "");
}
