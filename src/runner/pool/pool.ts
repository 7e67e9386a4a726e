import { HEADER, HEADER_LENGTH, type JournalEntry, readEntry } from "../worker/journal.js";
import type { Reply, Runner, Target, WorkerTask } from "../worker/protocol.js";
import type { Executor } from "./executor.js";
import { POLL_MS, Watchdog } from "./watchdog.js";

/** A worker died or hung. `entry` is the last thing in its task's journal. */
export interface WorkerCrash {
  kind: "crash" | "timeout";
  cause: string;
  /** Other tasks died with this one, so the blame may lie with any of them. */
  isShared: boolean;
  entry: JournalEntry;
}

export type Response<T = unknown> = { reply: Reply<T>; crash?: never } | { reply?: never; crash: WorkerCrash };

/** Rejects the work that a stopped pool will not do. */
export class Cancelled {}

/** Answers the calls of one task. `started` is called once it is seen to have a worker. */
export type Handlers = Partial<Omit<Runner, "leaving" | "left">> & { started?(): void };

/** An answer that means "nothing more to do" to any call, and "stop" to a task that has not asked. */
const NO_WORK: never[] = [];

interface Watched {
  target: Target;
  isLeaving(): boolean;
  poll(): void;
  interrupt(): void;
  cancelIfQueued(): void;
}

/** Runs tasks on an executor: it answers their calls, and ends those that hang. */
export class Pool {
  isStopped = false;
  private isInterrupted = false;
  /** In the order in which the executor starts them. */
  private readonly tasks = new Set<Watched>();
  private readonly crashes: WorkerCrash[] = [];
  private readonly waiting: (() => void)[] = [];
  private readonly timer = setInterval(() => this.poll(), POLL_MS);

  constructor(
    private readonly executor: Executor,
    /** Called with what a task's `afterAll` hooks did. */
    readonly onLeave: (target: Target, response: Response) => void,
  ) {}

  /** Whether another task would find a worker at once. */
  get hasRoom(): boolean {
    return this.tasks.size < this.executor.size;
  }

  /** Whether a task is waiting for a worker. */
  get hasQueue(): boolean {
    return this.tasks.size > this.executor.size;
  }

  /** The cause of a crash that took several workers with it, if running their work again did not bring it back. */
  get unexplainedCrash(): string | undefined {
    return this.crashes.every(({ isShared }) => isShared) ? this.crashes[0]?.cause : undefined;
  }

  /** Resolves when the task is over: with a crash, if one came before it began to leave its file. */
  run(task: WorkerTask, handlers: Handlers): Promise<WorkerCrash | undefined> {
    // The failure that stops a run under `--bail` is still explained.
    if (task.target.isTraced ? this.isInterrupted : this.isStopped) return Promise.reject(new Cancelled());
    return new Promise((resolve, reject) => {
      const watchdog = new Watchdog();
      let [hasStarted, isAsking, isLeaving] = [false, false, false];
      /** Answers the call that the task waits on, without its handler. */
      let cutShort: ((answer: unknown) => void) | undefined;
      // A handler may be async, and the next call or a crash must not overtake it.
      let handled: Promise<unknown> = Promise.resolve();
      const inTurn = (action: () => unknown): void => {
        handled = handled.then(action).catch(reject);
      };
      const end = (kill: boolean): boolean => {
        if (!this.tasks.delete(watched)) return false;
        submitted.end(kill);
        for (const wake of this.waiting.splice(0)) wake();
        return true;
      };
      const crashed = (death: Omit<WorkerCrash, "entry">): void => {
        const crash = { ...death, entry: readEntry(submitted.journal()) };
        if (!end(true)) return;
        if (crash.kind === "crash") this.crashes.push(crash);
        if (isLeaving) this.onLeave(task.target, { crash });
        inTurn(() => resolve(isLeaving ? undefined : crash));
      };
      const runner = {
        ...handlers,
        leaving() {
          isLeaving = true;
        },
        left: (reply: Reply, isSpent: boolean) => {
          this.onLeave(task.target, { reply });
          end(isSpent);
          resolve(undefined);
        },
      };
      const submitted = this.executor.submit(task, {
        onCall: ({ method, args, isAwaited }) => {
          hasStarted = true;
          isAsking ||= isAwaited;
          inTurn(async () => {
            const answer = await new Promise((resolve, reject) => {
              cutShort = resolve;
              Promise.resolve(Reflect.apply(runner[method] as () => unknown, runner, args)).then(resolve, reject);
              if (this.isInterrupted) resolve(NO_WORK);
            });
            if (!isAwaited || !this.tasks.has(watched)) return;
            isAsking = false;
            submitted.answer(answer);
          });
        },
        onDeath: (cause, isShared) => crashed({ kind: "crash", cause, isShared }),
      });
      const watched: Watched = {
        target: task.target,
        isLeaving: () => isLeaving,
        interrupt() {
          if (isAsking) cutShort?.(NO_WORK);
          else if (!isLeaving) submitted.answer(NO_WORK);
        },
        poll() {
          if (isAsking) return watchdog.reset();
          const header = submitted.journal(HEADER_LENGTH);
          if (!hasStarted && header[HEADER.serial]) handlers.started?.();
          hasStarted ||= Boolean(header[HEADER.serial]);
          const allowed = watchdog.poll(header);
          if (allowed !== undefined)
            crashed({ kind: "timeout", cause: `It did not finish within ${allowed} ms.`, isShared: false });
        },
        cancelIfQueued: () => {
          if (task.target.isTraced && !this.isInterrupted) return;
          if (!hasStarted && !submitted.journal(HEADER_LENGTH)[HEADER.serial] && end(true)) reject(new Cancelled());
        },
      };
      this.tasks.add(watched);
    });
  }

  /** Resolves when some task has ended. */
  nextEnd(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** Cancels the tasks that have not begun. The last goes first, so that none takes the worker of another. */
  stop(): void {
    this.isStopped = true;
    for (const task of [...this.tasks].reverse()) task.cancelIfQueued();
  }

  /** Has each task drop its work and go on to its `afterAll` hooks. */
  interrupt(): void {
    this.isInterrupted = true;
    this.stop();
    for (const task of this.tasks) task.interrupt();
  }

  /** The tasks that are not over. */
  get unfinished(): { target: Target; isLeaving: boolean }[] {
    return Array.from(this.tasks, ({ target, isLeaving }) => ({ target, isLeaving: isLeaving() }));
  }

  /** Lets the tasks in hand end, with their `afterAll` hooks. */
  async drain(): Promise<void> {
    this.stop();
    while (this.tasks.size > 0) await this.nextEnd();
  }

  close(): Promise<void> {
    this.isStopped = this.isInterrupted = true;
    clearInterval(this.timer);
    return this.executor.close();
  }

  private poll(): void {
    for (const task of [...this.tasks].slice(0, this.executor.size)) task.poll();
  }
}
