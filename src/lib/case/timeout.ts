import { afterMicrotasks, LONGEST_TIMER, now, startTimer, stopTimer } from "../base/clock.js";
import type { Context } from "./context.js";
import { type ThrownKind, timeoutFault } from "./fault.js";

/** A timer that is later than this was held up by a machine that slept, or by code that blocked the thread. */
const LATE_MS = 250;

/**
 * The waits that have no timer yet. None could fire before the event loop turns, and a case that awaits only other
 * promises is over by then, so it is spared a timer, which costs more than the rest of it.
 */
const untimed = new Set<Wait>();
let isDue = false;

function startTimers(): void {
  isDue = false;
  for (const wait of untimed) wait.startTimer();
  untimed.clear();
}

/** How long to wait, and how to report what does not finish or throws. */
interface WaitOptions {
  ms: number;
  what?: string;
  kind?: ThrownKind;
}

/** Waits for a promise of a case, for `ms` at most. Whatever it does after that is ignored. */
export function within(
  t: Context,
  promise: PromiseLike<unknown>,
  options: WaitOptions,
  use?: (t: Context, value: unknown) => void,
): Promise<void> {
  return new Promise((resolve) => {
    const wait = new Wait(t, options, resolve);
    promise.then(
      (value) => wait.end(use, value),
      (thrown) => wait.end(() => t.caught(thrown, options.kind)),
    );
  });
}

class Wait {
  private readonly start = now();
  private timer: unknown = undefined;
  private isOver = false;

  constructor(
    private readonly t: Context,
    private readonly options: WaitOptions,
    private readonly resolve: () => void,
  ) {
    untimed.add(this);
    if (!isDue) afterMicrotasks(startTimers);
    isDue = true;
  }

  startTimer(): void {
    const { ms, what } = this.options;
    const after = (delay: number, action: () => void): void => {
      this.timer = startTimer(action, Math.max(0, Math.min(delay, LONGEST_TIMER)));
    };
    const expire = (): void => this.end((t) => t.fail(timeoutFault(ms, what)));
    after(this.start + ms - now(), () => (now() - this.start > ms + LATE_MS ? after(ms, expire) : expire()));
  }

  end(action: ((t: Context, value: unknown) => void) | undefined, value?: unknown): void {
    if (this.isOver) return;
    const { t } = this;
    this.isOver = true;
    if (this.timer !== undefined) stopTimer(this.timer);
    else untimed.delete(this);
    t.waitedMs = Math.max(t.waitedMs, now() - this.start);
    try {
      action?.(t, value);
    } catch (thrown) {
      t.caught(thrown);
    }
    this.resolve();
  }
}
