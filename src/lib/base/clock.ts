// Taken when the library loads, so that fake timers and patched globals in the code under test miss the engine.
export const now: () => number = performance.now.bind(performance);
export const startTimer: (callback: () => void, ms: number) => unknown = setTimeout.bind(globalThis);
export const stopTimer = clearTimeout.bind(globalThis) as (timer: unknown) => void;

const immediately = globalThis.setImmediate as ((callback: () => void) => unknown) | undefined;
const Channel = globalThis.MessageChannel as typeof MessageChannel | undefined;
const queued: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Calls back once every pending promise reaction has run. A timer would do, but takes a millisecond or more. */
export function afterMicrotasks(callback: () => void): void {
  if (immediately) return void immediately(callback);
  // Jest's jsdom has neither.
  if (!Channel) return void startTimer(callback, 0);
  if (!channel) {
    channel = new Channel();
    channel.port1.onmessage = () => queued.shift()?.();
    // Outside a browser, a port that listens would keep the process alive.
    (channel.port1 as { unref?(): void }).unref?.();
  }
  queued.push(callback);
  channel.port2.postMessage(undefined);
}

/** Timers fire at once when given more than this. */
export const LONGEST_TIMER = 2 ** 31 - 1;
