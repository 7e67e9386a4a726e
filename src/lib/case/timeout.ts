import { LONGEST_TIMER, now, startTimer, stopTimer } from "../base/clock.js";
import type { Context } from "./context.js";
import { type ThrownKind, timeoutFault } from "./fault.js";

/** A timer that is later than this was held up by a machine that slept, or by code that blocked the thread. */
const LATE_MS = 250;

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
    const settle = (action: () => void): void => {
      if (!isWaiting) return;
      isWaiting = false;
      stopTimer(timer);
      t.waitedMs = Math.max(t.waitedMs, now() - start);
      try {
        action();
      } catch (thrown) {
        t.caught(thrown);
      }
      resolve();
    };
    const expire = (): void => settle(() => t.fail(timeoutFault(ms, what)));
    const delay = Math.min(ms, LONGEST_TIMER);
    let timer = startTimer(() => {
      if (now() - start > ms + LATE_MS) timer = startTimer(expire, delay);
      else expire();
    }, delay);
    promise.then(
      (value) => settle(() => use?.(t, value)),
      (thrown) => settle(() => t.caught(thrown, kind)),
    );
  });
}
