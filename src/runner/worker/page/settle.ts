import { afterMicrotasks, now, startTimer } from "../../../lib/base/clock.js";
import { spy } from "../spy.js";

/** How long to wait for timers that the code under test left pending, in case one throws. */
const TIMER_WAIT_MS = 100;
const nextFrame = requestAnimationFrame.bind(window);

/** When each timer set since the last wait is due. A browser does not say which are pending. */
const due = new Map<unknown, number>();
let wantsFrame = false;

export function trackTimers(): void {
  window.setTimeout = spy(window.setTimeout, ([, ms], id) => due.set(id, now() + (Number(ms) || 0)));
  window.clearTimeout = spy(window.clearTimeout, ([id]) => due.delete(id));
  window.requestAnimationFrame = spy(window.requestAnimationFrame, () => (wantsFrame = true));
}

export async function settle(waitsForTimers: boolean): Promise<void> {
  await rejections();
  const deadline = now() + TIMER_WAIT_MS;
  // What a timer does may set another.
  while (waitsForTimers && now() < deadline && (wantsFrame || due.size > 0)) {
    const last = [...due.values()].reduce((latest, time) => (time > deadline ? latest : Math.max(latest, time)), 0);
    const hadFrame = wantsFrame;
    due.clear();
    wantsFrame = false;
    if (hadFrame) await new Promise((resolve) => nextFrame(resolve));
    if (last > 0) await new Promise<void>((resolve) => startTimer(resolve, Math.ceil(Math.max(0, last - now())) + 1));
    await rejections();
  }
  if (!waitsForTimers) for (const [id, time] of due) if (time < now()) due.delete(id);
}

/** The task that reports unhandled rejections is queued only when this one ends, and so behind the first turn. */
async function rejections(): Promise<void> {
  await new Promise<void>(afterMicrotasks);
  await new Promise<void>(afterMicrotasks);
}
