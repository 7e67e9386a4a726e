import { afterMicrotasks, LONGEST_TIMER, now, startTimer, stopTimer } from "../base/clock.js";
import type { Context } from "./context.js";
import { type ThrownKind, timeoutFault } from "./fault.js";

/** A timer that is later than this was held up by a machine that slept, or by code that blocked the thread. */
const LATE_MS = 250;

/**
 * The waits that have no timer yet. None could fire before the event loop turns, and a case that awaits only other
 * promises is over by then, so it is spared a timer, which costs more than the rest of it.
 */
const untimed = new Set<() => void>();
let isDue = false;

function startTimers(): void {
  isDue = false;
  for (const start of untimed) start();
  untimed.clear();
}

/** Waits for a promise of a case, for `ms` at most. Whatever it does after that is ignored. */
export function within(
  t: Context,
  promise: PromiseLike<unknown>,
  { ms, what, kind }: { ms: number; what?: string; kind?: ThrownKind },
  use?: (t: Context, value: unknown) => void,
): Promise<void> {
  return new Promise((resolve) => {
    const start = now();
    let isWaiting = true;
    let timer: unknown;
    const settle = (action: () => void): void => {
      if (!isWaiting) return;
      isWaiting = false;
      if (!untimed.delete(watch)) stopTimer(timer);
      t.waitedMs = Math.max(t.waitedMs, now() - start);
      try {
        action();
      } catch (thrown) {
        t.caught(thrown);
      }
      resolve();
    };
    const watch = (): void => {
      const after = (delay: number, action: () => void): void => {
        timer = startTimer(action, Math.max(0, Math.min(delay, LONGEST_TIMER)));
      };
      const expire = (): void => settle(() => t.fail(timeoutFault(ms, what)));
      after(start + ms - now(), () => (now() - start > ms + LATE_MS ? after(ms, expire) : expire()));
    };
    untimed.add(watch);
    if (!isDue) afterMicrotasks(startTimers);
    isDue = true;
    promise.then(
      (value) => settle(() => use?.(t, value)),
      (thrown) => settle(() => t.caught(thrown, kind)),
    );
  });
}
