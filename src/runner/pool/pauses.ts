// A machine that sleeps, or a run that is stopped with Ctrl-Z, makes a case overrun by no fault of its own.

const TICK_MS = 100;
const MIN_PAUSE_MS = 400;

const pauses: { endedAt: number; ms: number }[] = [];
let last: { time: number; cpu: NodeJS.CpuUsage } | undefined;

/** Gives a function that says whether a pause since this call could explain a timeout of so many milliseconds. */
export function watchForPause(): (timeout: number) => boolean {
  if (!last) {
    tick();
    setInterval(tick, TICK_MS).unref();
  }
  const since = performance.now();
  return (timeout) => {
    tick();
    return pauses.some(({ endedAt, ms }) => endedAt - ms > since - TICK_MS && ms > timeout / 2);
  };
}

/** A pause is time in which this process neither ticked nor worked. */
function tick(): void {
  const current = { time: performance.now(), cpu: process.cpuUsage() };
  const { time, cpu } = last ?? current;
  const ms = current.time - time - (current.cpu.user - cpu.user + current.cpu.system - cpu.system) / 1000;
  if (ms > MIN_PAUSE_MS) pauses.push({ endedAt: current.time, ms });
  last = current;
}
