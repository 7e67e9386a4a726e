// Taken when the library loads, so that fake timers and patched globals in the code under test miss the engine.
// A test runner may have faked the globals before that, so Node's own modules come first.
const timers = globalThis.process?.getBuiltinModule?.("timers") ?? globalThis;
const clock = globalThis.process?.getBuiltinModule?.("perf_hooks").performance ?? performance;

/** The fake timers of Vitest, Jest and Sinon may patch those modules too, and keep the real functions on their clock. */
function real(name: "setTimeout" | "clearTimeout" | "setImmediate"): unknown {
  const given = timers[name] as { clock?: Record<string, unknown> } | undefined;
  return ((given?.clock?.[`_${name}`] ?? given) as (() => void) | undefined)?.bind(globalThis);
}

export const now: () => number = clock.now.bind(clock);
export const startTimer = real("setTimeout") as (callback: () => void, ms: number) => unknown;
export const stopTimer = real("clearTimeout") as (timer: unknown) => void;

const immediately = real("setImmediate") as ((callback: () => void) => unknown) | undefined;
const Channel = globalThis.MessageChannel as typeof MessageChannel | undefined;
const queued: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Calls back once every pending promise reaction has run. A timer would do, but takes a millisecond or more. */
export function afterMicrotasks(callback: () => void): void {
  if (immediately) return void immediately(callback);
  // Jest's jsdom has neither.
  if (!Channel) return void startTimer(callback, 0);
  channel ??= new Channel();
  // Outside a browser, a port keeps the process alive while it listens, which it should only if a callback is due.
  const { port1, port2 } = channel;
  port1.onmessage ??= () => {
    const next = queued.shift();
    if (queued.length === 0) port1.onmessage = null;
    next?.();
  };
  queued.push(callback);
  port2.postMessage(undefined);
}

/** Timers fire at once when given more than this. */
export const LONGEST_TIMER = 2 ** 31 - 1;
