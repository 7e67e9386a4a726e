import type { Target } from "../protocol.js";
import type { Executor } from "./executor.js";
import { Lane, type Response } from "./lane.js";

/** A second worker has to load the file and run its hooks again, so it joins in only when work has waited this long. */
const SHARE_AFTER_MS = 50;
/** Or this long, if it has yet to be started, which takes as long as a few quick properties do. */
const SPAWN_AFTER_MS = 250;

/** Rejects the work that a stopped pool will not do. */
export class Cancelled {}

export interface Errand {
  target: Target;
  /** Lower goes first, within its file. */
  order: number;
  /** Whether any worker may take it at once. */
  open?: boolean;
  onStart?(): void;
}

interface Waiting extends Errand {
  since: number;
  start(lane: Lane): Promise<void>;
  cancel(): void;
}

export interface PoolOptions {
  size: number;
  /** The time allowed for a file's `afterAll` hooks. */
  timeout: number;
  onLeave(target: Target, response: Response<unknown>): void;
}

/** Hands work to lanes. A lane stays with its file while it has work, then starts another, then helps out. */
export class Pool {
  private readonly lanes: Lane[] = [];
  private readonly queues = new Map<Target, Waiting[]>();
  private readonly running = new Set<Promise<void>>();
  private readonly yielding: (() => void)[] = [];
  private timer: NodeJS.Timeout | undefined;
  private isScheduled = false;
  private stopped = false;

  constructor(
    private readonly executor: Executor,
    private readonly options: PoolOptions,
  ) {}

  /** Starts workers before there is work for them. */
  warmUp(count: number): void {
    while (this.lanes.length < Math.min(count, this.options.size)) this.lanes.push(new Lane(this.executor));
  }

  /** Whether more work would find a lane that has nothing to do. */
  get hasRoom(): boolean {
    return this.running.size + this.queues.size < this.options.size;
  }

  /** The cause of a crash that took several workers with it, if running their work again did not bring it back. */
  get unexplainedCrash(): string | undefined {
    const crashes = this.lanes.flatMap((lane) => lane.crashes);
    return crashes.every(({ shared }) => shared) ? crashes[0]?.cause : undefined;
  }

  submit<T>(errand: Errand, work: (lane: Lane) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(new Cancelled());
      if (this.stopped) return cancel();
      const queue = this.queues.get(errand.target) ?? [];
      const start = (lane: Lane): Promise<void> => {
        errand.onStart?.();
        return work(lane).then(resolve, reject);
      };
      const at = queue.findLastIndex(({ order }) => order <= errand.order) + 1;
      queue.splice(at, 0, { ...errand, since: performance.now(), start, cancel });
      this.queues.set(errand.target, queue);
      this.schedule();
    });
  }

  /** Resolves once all the work that has been submitted has a lane. */
  whenNoneWaits(): Promise<void> {
    return new Promise((resolve) => {
      this.yielding.push(resolve);
      this.schedule();
    });
  }

  /** Cancels all work that has not begun. */
  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
    for (const queue of this.queues.values()) for (const waiting of queue) waiting.cancel();
    this.queues.clear();
    this.schedule();
  }

  /** Lets the work in hand end, and runs the last `afterAll` hooks. */
  async drain(): Promise<void> {
    this.stop();
    await Promise.all(this.running);
    await Promise.all(this.lanes.map((lane) => this.leave(lane)));
  }

  /** Waits a turn, so that a property whose job has just ended can submit its next one first. */
  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    for (const lane of this.lanes) {
      if (!lane.busy && lane.target && this.queues.has(lane.target)) this.start(lane, lane.target);
    }
    while (this.running.size < this.options.size) {
      const target = this.nextTarget();
      if (!target) break;
      if (this.lanes.every((lane) => lane.busy)) this.warmUp(this.lanes.length + 1);
      this.start(this.lanes.find((lane) => !lane.busy) as Lane, target);
    }
    clearTimeout(this.timer);
    if (this.queues.size > 0) this.timer = setTimeout(() => this.dispatch(), SHARE_AFTER_MS);
    else for (const resolve of this.yielding.splice(0)) resolve();
  }

  private nextTarget(): Target | undefined {
    const patience = this.lanes.every((lane) => lane.busy) ? SPAWN_AFTER_MS : SHARE_AFTER_MS;
    let shareable: Target | undefined;
    for (const [target, [first]] of this.queues) {
      if (!this.lanes.some((lane) => lane.target === target)) return target;
      if (first.open || performance.now() - first.since > patience) shareable ??= target;
    }
    return shareable;
  }

  private start(lane: Lane, target: Target): void {
    const queue = this.queues.get(target) as Waiting[];
    const waiting = queue.shift() as Waiting;
    if (queue.length === 0) this.queues.delete(target);
    lane.busy = true;
    const ready = lane.target === target ? Promise.resolve() : this.leave(lane);
    lane.target = target;
    const running = ready
      .then(() => waiting.start(lane))
      .finally(() => {
        lane.busy = false;
        this.running.delete(running);
        this.schedule();
      });
    this.running.add(running);
  }

  private async leave(lane: Lane): Promise<void> {
    const { target } = lane;
    if (target) this.options.onLeave(target, await lane.request({ kind: "leave" }, this.options.timeout));
  }
}
