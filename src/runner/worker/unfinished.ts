import { createHook } from "node:async_hooks";
import { syncBuiltinESMExports } from "node:module";
import timerPromises from "node:timers/promises";
import { now, startTimer } from "../../lib/base/clock.js";
import { type CurrentCase, currentCase } from "../../lib/base/current.js";
import { placeOf, shallowOrigin } from "../../lib/base/stack.js";
import { spy } from "./spy.js";

// Finds the timers and the I/O that outlive the cases that began them, in Node.

/** How long to wait for such work, in case it throws. */
const WAIT_MS = 100;
const MAX_TIMERS = 100;
/** Sockets are left out, since an idle one looks the same as one that waits for a reply. */
const KINDS = {
  timers: /^Timeout/,
  requests: /^(FSReq|CloseReq|GetAddrInfoReq|ConnectWrap)/,
  processes: /^ProcessWrap/,
};
// Taken now, since the code under test may fake or patch them.
const nextTurn = setImmediate;
const activeResources = process.getActiveResourcesInfo.bind(process);

function countWork(): Record<keyof typeof KINDS | "all", number> {
  const resources = activeResources();
  const [timers, requests, processes] = Object.values(KINDS).map(
    (kind) => resources.filter((each) => kind.test(each)).length,
  );
  return { timers, requests, processes, all: timers + requests + processes };
}

export class UnfinishedWork {
  /** The latest timers that cases have set for longer than the wait. */
  private timers: { t: CurrentCase; origin: Error; isPending(): boolean }[] = [];
  /** How much work there was before the first case, and how much outlasted the last wait and is not waited for again. */
  private before = countWork();
  private lingering = 0;
  /** Where work was still being begun when the last wait ended. */
  private busyAt: string | undefined;

  constructor() {
    globalThis.setTimeout = spy(globalThis.setTimeout, ([, ms], timer) => {
      this.track(ms, () => timer.hasRef() && !Reflect.get(timer, "_destroyed"));
    });
    timerPromises.setTimeout = spy(timerPromises.setTimeout, ([ms, , options]) => {
      const due = now() + Number(ms);
      this.track(ms, () => now() < due && options?.ref !== false && !options?.signal?.aborted);
    });
    // The timer that loses a race is a time limit, and nothing is left to do when it fires.
    Promise.race = spy(Promise.race, () => {
      if (this.timers.at(-1)?.t !== currentCase() || !this.timers.pop()) return;
      this.before.timers = Number.POSITIVE_INFINITY;
    });
    syncBuiltinESMExports();
  }

  /** Called before the first case of a property, after its `beforeAll` hooks. */
  begin(): void {
    this.timers = [];
    this.before = countWork();
  }

  async settle(waits: boolean): Promise<void> {
    await new Promise((resolve) => nextTurn(resolve));
    this.busyAt = undefined;
    if (!waits) return;
    const deadline = now() + WAIT_MS;
    const hook = createHook({
      init: (_id, type) => {
        if (type !== "PROMISE" && now() > deadline - WAIT_MS / 2) this.busyAt ||= placeOf(new Error());
      },
    });
    while (countWork().all > this.lingering && now() < deadline) {
      hook.enable();
      await new Promise<void>((resolve) => startTimer(() => nextTurn(() => resolve()), 1));
    }
    hook.disable();
    this.lingering = countWork().all;
  }

  /** The warning about what the last wait did not see the end of. */
  describe(): string | undefined {
    const places = this.timers.filter(({ isPending }) => isPending()).map(({ origin }) => placeOf(origin));
    const timer = places.find(Boolean);
    const work = countWork();
    const hasMore = (kind: keyof typeof KINDS): boolean => work[kind] > this.before[kind];
    const what =
      (timer && `A timer that was set${timer}`) ||
      (this.busyAt && (hasMore("timers") || hasMore("requests")) && `Work that was begun${this.busyAt}`) ||
      (hasMore("processes") && "A child process");
    return what
      ? `${what} outlived its case, so an error in it would be missed. Await it, or end it in t.cleanup.`
      : undefined;
  }

  private track(ms: unknown, isPending: () => boolean): void {
    const t = Number(ms) > WAIT_MS && currentCase();
    if (!t) return;
    if (this.timers.length >= 2 * MAX_TIMERS)
      this.timers = this.timers.filter((each) => each.isPending()).slice(0, MAX_TIMERS);
    this.timers.push({ t, origin: shallowOrigin(8), isPending });
  }
}
