// Taken when the library loads, so that fake timers and patched globals in the code under test miss the engine.
export const now: () => number = performance.now.bind(performance);
export const startTimer: (callback: () => void, ms: number) => unknown = setTimeout.bind(globalThis);
export const stopTimer = clearTimeout.bind(globalThis) as (timer: unknown) => void;

const immediately = globalThis.setImmediate as ((callback: () => void) => unknown) | undefined;
const Channel = globalThis.MessageChannel;
const queued: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Calls back once every pending promise reaction has run. A timer would do, but takes a millisecond or more. */
export function afterMicrotasks(callback: () => void): void {
  if (immediately) return void immediately(callback);
  if (!channel) {
    channel = new Channel();
    channel.port1.onmessage = () => queued.shift()?.();
  }
  queued.push(callback);
  channel.port2.postMessage(undefined);
}

/** Timers fire at once when given more than this. */
export const LONGEST_TIMER = 2 ** 31 - 1;
