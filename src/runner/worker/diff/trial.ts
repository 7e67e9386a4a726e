import { getHeapStatistics } from "node:v8";
import { Escape } from "../../../lib/base/brand.js";
import { afterMicrotasks, now } from "../../../lib/base/clock.js";
import { Random } from "../../../lib/choice/random.js";

/** How far a trial may go. A step is one call of a function or one turn of a loop. */
export interface Budget {
  steps: number;
  ms: number;
  /** How long it may wait for a promise when no timer is left to fire. */
  waitMs: number;
}

/** The inputs of a case besides its arguments. Each is asked for only if the code needs it. */
export interface Conditions {
  time(): number;
  seed(): number;
}

export interface Timer {
  due: number;
  fire(): void;
}

const STEPS_BETWEEN_CHECKS = 20_000;
/** V8 ends the whole process if one array grows to about twice this. */
const MAX_HEAP_GROWTH = 400 * 2 ** 20;
/** An interval has no end. */
const MAX_LATE_TIMERS = 100;

class OverBudget extends Escape {}

/** The trial that is running. */
export let trial: Trial | undefined;

/** One run of one version's code, with a budget, a clock and random numbers of its own. */
export class Trial {
  /** Set once the budget is spent, since the code may catch what is thrown then. */
  overrun: "time" | "memory" | undefined;
  /** The time that timers have skipped. The clock moves in no other way. */
  elapsed = 0;
  readonly timers = new Set<Timer>();
  isLoading = false;
  private pending = 0;
  private steps = 0;
  private nextCheck = STEPS_BETWEEN_CHECKS;
  private readonly deadline: number;
  private heap: number | undefined;
  private numbers: Random | undefined;

  constructor(
    private readonly budget: Budget,
    private readonly conditions: Conditions,
    /** Takes what the code throws or does where no caller can see it. */
    readonly onStray: (what: string, value: unknown) => void = () => {},
  ) {
    this.deadline = now() + budget.ms;
  }

  get time(): number {
    return this.conditions.time() + this.elapsed;
  }

  get random(): Random {
    this.numbers ??= new Random(String(this.conditions.seed()));
    return this.numbers;
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps < this.nextCheck) return;
    const heap = getHeapStatistics().used_heap_size;
    this.heap ??= heap;
    if (this.steps >= this.budget.steps || now() > this.deadline) this.overrun ??= "time";
    else if (heap - this.heap > MAX_HEAP_GROWTH) this.overrun ??= "memory";
    if (this.overrun) throw new OverBudget();
    this.nextCheck = this.steps + STEPS_BETWEEN_CHECKS;
  }

  /** Keeps the trial going until `work` has settled. */
  waitFor(work: Promise<unknown>): void {
    const done = (): number => this.pending--;
    this.pending++;
    work.then(done, done);
  }

  /** Lets time pass, in which the timers fire. */
  sleep(ms: number): Promise<void> {
    return new Promise((fire) => this.timers.add({ due: this.elapsed + ms, fire }));
  }

  runSync<T>(action: () => T): T {
    const outer = trial;
    trial = this;
    try {
      return action();
    } finally {
      trial = outer;
    }
  }

  /** Runs `action` with real timers, since loading a module waits for files too. */
  async runLoading<T>(action: () => Promise<T>): Promise<T> {
    [trial, this.isLoading] = [this, true];
    try {
      return await action();
    } finally {
      trial = undefined;
    }
  }

  /** Runs `action` until all that it began is over, and then `look`. Either is cut short when the budget is spent. */
  async run(action: () => Promise<void>, look: () => void): Promise<void> {
    trial = this;
    this.waitFor(action());
    await this.settle();
    try {
      if (!this.overrun) look();
    } catch (thrown) {
      this.onStray("throws when it is looked at", thrown);
    }
    if (this.pending > 0 && !this.overrun) await this.settle();
    trial = undefined;
  }

  private async settle(): Promise<void> {
    for (let late = 0, idleSince = 0; ; ) {
      await new Promise<void>(afterMicrotasks);
      if (this.overrun || (this.pending === 0 && (this.timers.size === 0 || ++late > MAX_LATE_TIMERS))) return;
      idleSince = this.fireTimer() ? 0 : idleSince || now();
      if (now() > Math.min(idleSince ? idleSince + this.budget.waitMs : Infinity, this.deadline)) this.overrun = "time";
    }
  }

  private fireTimer(): boolean {
    let first: Timer | undefined;
    for (const timer of this.timers) if (!first || timer.due < first.due) first = timer;
    if (!first) return false;
    this.timers.delete(first);
    this.elapsed = first.due;
    try {
      this.spend(100 + this.timers.size);
      first.fire();
    } catch (thrown) {
      this.onStray("leaves uncaught", thrown);
    }
    return true;
  }
}
