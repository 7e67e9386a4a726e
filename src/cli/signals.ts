import type { RunOptions } from "../runner/run/options.js";

/** A terminal signals npx too, which passes the signal on, so one Ctrl-C can arrive twice. */
const ECHO_MS = 50;
const NOTICE_AFTER_MS = 500;

/** The first signal interrupts the run, the second stops its wait for `afterAll` hooks, and a third ends the process. */
export function listenForSignals(): Pick<RunOptions, "signal" | "secondSignal"> {
  const [first, second] = [new AbortController(), new AbortController()];
  let lastAt = Number.NEGATIVE_INFINITY;
  function onSignal(): void {
    if (performance.now() - lastAt < ECHO_MS) return;
    if (second.signal.aborted) process.exit(130);
    else if (first.signal.aborted) second.abort();
    else {
      first.abort();
      const notice = "Cleaning up. Press Ctrl-C again to stop at once.\n";
      setTimeout(() => second.signal.aborted || process.stderr.write(notice), NOTICE_AFTER_MS).unref();
    }
    lastAt = performance.now();
  }
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, onSignal);
  return { signal: first.signal, secondSignal: second.signal };
}
