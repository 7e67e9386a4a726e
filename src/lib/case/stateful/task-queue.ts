import { afterMicrotasks, LONGEST_TIMER, startTimer, stopTimer } from "../../base/clock.js";
import { UsageError } from "../../base/usage.js";
import { Branches } from "../../choice/domain.js";
import { FAULT, TURN } from "../../choice/turns.js";
import { noteChoice, type RunningCase } from "./running.js";
import { ScheduledTask, type Work } from "./scheduled-task.js";
import { explainStall, list } from "./stall.js";

/** How often a call fails, at each of its two chances. A random case keeps to one of these rates. */
const FAULT_RATES = [0, 0.02, 0.05, 0.15, 0.4];

interface Wait {
  /** What it waits for, if that is a promise. */
  subject?: string;
  isOver(): boolean;
  resolve(): void;
  reject(error: unknown): void;
}

const queues = new WeakMap<RunningCase, TaskQueue>();

/** A case has one order of events, so all its schedulers share one queue. */
export function queueOf(t: RunningCase): TaskQueue {
  const queue = queues.get(t) ?? new TaskQueue(t);
  queues.set(t, queue);
  return queue;
}

/**
 * The wrapped methods that have been seen to wait for other calls, as a lock's does, and not for a timer or I/O. Only a
 * long wait tells the two apart, so later cases are spared it. They make their methods anew, so the key is the text.
 */
const blocking = new Set<string>();

const keyOf = ({ name, method }: Work): string => `${name} ${method}`;

/**
 * Takes one turn at a time, each when the code under test has run as far as it can. Which tasks a
 * turn chooses among never depends on how fast they settle, so real timers and I/O inside one replay.
 */
export class TaskQueue {
  deadlockAfter = 1000;
  /** How many injected faults have reached the code under test. */
  faults = 0;
  private faultRate: number | undefined = undefined;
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

  /** Starts some work, and holds back its result. */
  hold<T>(work: Work, start: () => T | PromiseLike<T>): Promise<Awaited<T>> {
    return this.add(work, start, (task) => this.start(task, start));
  }

  /** `hold`, for work that does not start until it has had a turn. */
  defer<T>(work: Work, start: () => T | PromiseLike<T>): Promise<Awaited<T>> {
    return this.add(work, start, (task) => (task.effect = start));
  }

  /** Resolves at a turn of its own, which has no number and no bar in the timeline. */
  turn(): Promise<unknown> {
    const task = new ScheduledTask(0, { name: "the next call" }, undefined);
    this.pending.push(task);
    this.start(task, () => undefined);
    // Whoever waits is told if the queue aborts.
    return task.promise.catch(() => undefined);
  }

  until(isOver: () => boolean, subject?: string): Promise<void> {
    if (this.isOver) return Promise.resolve();
    this.wake();
    return new Promise((resolve, reject) => this.waits.push({ subject, isOver, resolve, reject }));
  }

  waitFor<T>(promise: PromiseLike<T>, subject: string): Promise<T> {
    const outcome = Promise.resolve(promise);
    let isSettled = false;
    const settle = (): void => {
      isSettled = true;
      this.wake();
    };
    outcome.then(settle, settle);
    return this.until(() => isSettled, subject).then(() => outcome);
  }

  private add<T>(
    work: Work,
    start: () => T | PromiseLike<T>,
    begin: (task: ScheduledTask) => void,
  ): Promise<Awaited<T>> {
    // Hooks and cleanups may still call what was wrapped.
    if (this.isOver || this.t.aborted) return new Promise((resolve) => resolve(start() as Awaited<T>));
    const task = new ScheduledTask(++this.scheduled, work, this.t.transcript);
    this.pending.push(task);
    begin(task);
    this.wake();
    return task.promise as Promise<Awaited<T>>;
  }

  private start(task: ScheduledTask, start: () => unknown): void {
    const { scheduled } = this;
    task.start(start, () => this.wake());
    task.mayBlock = this.scheduled > scheduled || (blocking.size > 0 && blocking.has(keyOf(task.work)));
  }

  /** The wrapped calls that are taking effect. No turn is taken meanwhile, or real I/O would decide the order of effects. */
  private get busy(): ScheduledTask[] {
    return this.pending.filter((task) => task.work.method && !task.effect && !task.isSettled && !task.mayBlock);
  }

  private wake(): void {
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
    if (this.busy.length > 0) return false;
    const task = this.chosen ?? this.choose();
    if (!task) return false;
    if (!this.chosen) {
      if (task.effect) return this.takeEffect(task, task.effect);
      task.entryAt = this.t.transcript?.entries.length;
      const input = task.fault ? `${task.title} ${task.fault}` : task.title;
      noteChoice(this.t, task.id > 0 ? "release" : "unlisted", input, task.title);
    }
    this.chosen = task.isSettled ? undefined : task;
    if (this.chosen) return false;
    this.pending.splice(this.pending.indexOf(task), 1);
    if (task.fault) this.faults++;
    task.release();
    return true;
  }

  private takeEffect(task: ScheduledTask, effect: () => unknown): true {
    noteChoice(this.t, "unlisted", task.title);
    if (task.isLate) this.t.transcript?.note(`${task.title} takes effect`);
    for (const other of this.pending) if (other.id < task.id || task.isLate) other.isLate = true;
    task.effect = undefined;
    task.urgency = undefined;
    this.start(task, effect);
    return true;
  }

  private choose(): ScheduledTask | undefined {
    const { source, options } = this.t;
    const ready = this.pending.filter((task) => task.isSettled || !task.mayBlock);
    if (ready.length === 0) return undefined;
    options.beforeDraw?.(ready.length, "the scheduler");
    // A fresh roll at each turn would hold a task back for k turns once in 2^k cases; a lasting one does so once in k.
    source.steer((random) => {
      for (const task of ready) task.urgency ??= random.fraction();
      const most = ready.reduce((a, b) => ((b.urgency ?? 0) > (a.urgency ?? 0) ? b : a));
      return [ready.indexOf(most)];
    });
    source.open(TURN);
    const task = ready[source.choose(new Branches(ready.length))];
    if (task.work.faults && task.outcome?.ok !== false && this.drawFault()) task.injectFault();
    source.close();
    return task;
  }

  private drawFault(): boolean {
    const { source, options } = this.t;
    options.beforeDraw?.(FAULT.size, "the scheduler");
    source.steer((random) => {
      this.faultRate ??= FAULT_RATES[random.below(FAULT_RATES.length)];
      return [Number(random.chance(this.faultRate))];
    });
    return source.choose(FAULT) === 1;
  }

  private watch(): void {
    const timer = startTimer(
      // One more turn of the event loop, in case the whole process was held up and results are queued.
      () => afterMicrotasks(() => this.watchdog === timer && this.onStall()),
      Math.min(this.deadlockAfter, LONGEST_TIMER),
    );
    this.watchdog = timer;
  }

  private onStall(): void {
    const { busy, chosen, pending, waits, deadlockAfter } = this;
    if (busy.length === 0 || waits.length === 0) {
      this.abort(explainStall(pending, chosen, waits, deadlockAfter));
      return;
    }
    for (const task of busy) {
      task.mayBlock = true;
      blocking.add(keyOf(task.work));
    }
    this.wake();
  }

  private stopWatchdog(): void {
    if (this.watchdog !== undefined) stopTimer(this.watchdog);
    this.watchdog = undefined;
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
