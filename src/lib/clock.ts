// Taken when the library loads, so that fake timers and patched globals in the code under test miss the engine.
export const now: () => number = performance.now.bind(performance);
export const startTimer: (callback: () => void, ms: number) => unknown = setTimeout.bind(globalThis);
export const stopTimer = clearTimeout.bind(globalThis) as (timer: unknown) => void;

/** Timers fire at once when given more than this. */
export const LONGEST_TIMER = 2 ** 31 - 1;
