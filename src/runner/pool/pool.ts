import type { Target } from "../worker/protocol.js";
import { type Dispatcher, runBatch } from "./batch.js";
import type { Errand, Listing, Waiting, Work } from "./errand.js";
import type { Executor } from "./executor.js";
import { Lane, type Response } from "./lane.js";

/** A second worker has to load the file and run its hooks again, so it joins in only when work has waited this long. */
const SHARE_AFTER_MS = 50;
/** Or this long, if it has yet to be started, which takes as long as a few quick properties do. */
const SPAWN_AFTER_MS = 250;
/** At first the runner, esbuild and V8's compiler keep a core busy, and a worker there would only slow the others. */
const SETTLED_AFTER_MS = 1000;
/** More would mostly be sent for nothing, since a worker soon hands the rest of a batch back. */
const MAX_BATCH = 16;

/** Rejects the work that a stopped pool will not do. */
export class Cancelled {}

export interface PoolOptions {
  size: number;
  /** How many lanes there are until the run proves long. */
  eager: number;
  /** The time allowed for a file's `afterAll` hooks. */
  timeout: number;
  onLeave(target: Target, response: Response<unknown>): void;
}

/** Hands work to lanes. A lane stays with its file while it has work, then starts another, then helps out. */
export class Pool {
  private readonly lanes: Lane[] = [];
  private queues = new Map<Target, Waiting[]>();
  private readonly running = new Set<Promise<void>>();
  private readonly yielding: (() => void)[] = [];
  private readonly deferred: (() => unknown)[] = [];
  private readonly dispatcher: Dispatcher;
  private timer: NodeJS.Timeout | undefined;
  /** From this time on, files are opened on as many lanes as `size` allows. */
  private settledAt: number | undefined;
  private isScheduled = false;
  private stopped = false;

  constructor(
    private readonly executor: Executor,
    private readonly options: PoolOptions,
  ) {
    const leaving = { request: { kind: "leave" }, timeout: options.timeout } as const;
    this.dispatcher = {
      leaving,
      onLeave: options.onLeave,
      putBack: (waiting) => this.putBack(waiting),
      defer: (task) => this.deferred.push(task),
    };
  }

  /** Starts workers before there is work for them. */
  warmUp(count: number): void {
    while (this.lanes.length < Math.min(count, this.options.eager)) this.lanes.push(new Lane(this.executor));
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

  submit<T>(errand: Errand, work: Work<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.enqueue({
        ...errand,
        since: performance.now(),
        work: (lane, listed) => work(lane, listed).then(resolve, reject),
        cancel: () => reject(new Cancelled()),
      });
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

  private enqueue(waiting: Waiting): void {
    if (this.stopped) {
      waiting.cancel();
      return;
    }
    // Only a search that has outlasted its first slice is open.
    if (waiting.open) this.settledAt = 0;
    this.settledAt ??= performance.now() + SETTLED_AFTER_MS;
    const queue = this.queues.get(waiting.target) ?? [];
    queue.splice(queue.findLastIndex(({ order }) => order <= waiting.order) + 1, 0, waiting);
    this.queues.set(waiting.target, queue);
    this.schedule();
  }

  /** Its file keeps its turn. */
  private putBack(waiting: Waiting): void {
    const { target } = waiting;
    if (!this.stopped && !this.queues.has(target)) this.queues = new Map([[target, []], ...this.queues]);
    this.enqueue(waiting);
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
      const target = (this.running.size < this.width && this.unopenedTarget()) || this.sharedTarget();
      if (!target) break;
      if (this.lanes.every((lane) => lane.busy)) this.lanes.push(new Lane(this.executor));
      this.start(this.lanes.find((lane) => !lane.busy) as Lane, target);
    }
    for (const task of this.deferred.splice(0)) task();
    clearTimeout(this.timer);
    if (this.queues.size > 0) this.timer = setTimeout(() => this.dispatch(), SHARE_AFTER_MS);
    else for (const resolve of this.yielding.splice(0)) resolve();
  }

  /** How many lanes may have files of their own. */
  private get width(): number {
    const { size, eager } = this.options;
    return performance.now() > (this.settledAt ?? Number.POSITIVE_INFINITY) ? size : Math.max(eager, this.lanes.length);
  }

  private isOpened(target: Target): boolean {
    return this.lanes.some((lane) => lane.target === target);
  }

  private unopenedTarget(): Target | undefined {
    for (const target of this.queues.keys()) if (!this.isOpened(target)) return target;
    return undefined;
  }

  private sharedTarget(): Target | undefined {
    const patience = this.lanes.every((lane) => lane.busy) ? SPAWN_AFTER_MS : SHARE_AFTER_MS;
    for (const [target, [first]] of this.queues) {
      if (this.isOpened(target) && (first.open || performance.now() - first.since > patience)) return target;
    }
    return undefined;
  }

  private start(lane: Lane, target: Target): void {
    const first = this.take(target);
    lane.busy = true;
    const work = first.listing
      ? runBatch(lane, this.batchFrom(first, lane), this.dispatcher)
      : this.runAlone(lane, first);
    const running = work.finally(() => {
      lane.busy = false;
      this.running.delete(running);
      this.schedule();
    });
    this.running.add(running);
  }

  /** The errand that lists a file, and those of the files that its lane would go on to if nothing happened. */
  private batchFrom(first: Waiting, lane: Lane): Waiting[] {
    const { request, timeout } = first.listing as Listing;
    // No other lane can help with a head start, so there is none unless they all have files to go on to.
    if (!request.headStart || this.queues.size < this.width) {
      return [{ ...first, listing: { request: { ...request, headStart: undefined }, timeout } }];
    }
    const batch = [first];
    const most = Math.min(2 * lane.pace, this.queues.size / this.width, MAX_BATCH);
    while (batch.length < most && this.queues.size > this.width) {
      const next = this.unopenedTarget();
      if (!next || !this.queues.get(next)?.[0].listing) break;
      batch.push(this.take(next));
    }
    return batch;
  }

  private take(target: Target): Waiting {
    const queue = this.queues.get(target) as Waiting[];
    if (queue.length === 1) this.queues.delete(target);
    return queue.shift() as Waiting;
  }

  private async runAlone(lane: Lane, { target, onStart, work }: Waiting): Promise<void> {
    const ready = lane.target === target ? undefined : this.leave(lane);
    lane.target = target;
    await ready;
    onStart?.();
    await work(lane);
  }

  private async leave(lane: Lane): Promise<void> {
    const { target } = lane;
    if (target) this.options.onLeave(target, await lane.request(this.dispatcher.leaving));
  }
}
