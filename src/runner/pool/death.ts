import type { ChildProcess } from "node:child_process";

/** V8 gives no other sign than these words of why it aborted a process. */
const OUT_OF_MEMORY = /out of memory|invalid (array|table) (size|length)|invalid size error/i;
const MAX_KEPT = 20_000;
/** What the process started may keep its stderr open. */
const STDERR_WAIT_MS = 500;

export function outOfMemory(maxMemory: number | undefined): string {
  return `The worker ran out of memory${maxMemory ? ` (the limit is ${maxMemory} MB)` : ""}.`;
}

/** Resolves when a process has ended, with a sentence that says why. */
export function causeOfDeath(child: ChildProcess, maxMemory: number | undefined): Promise<string> {
  let stderr = "";
  child.stderr?.on("data", (chunk) => (stderr = (stderr + chunk).slice(-MAX_KEPT)));
  return new Promise((resolve) => {
    child.once(
      "error",
      (error) => child.pid === undefined && resolve(`A worker could not be started: ${error.message}`),
    );
    child.once("exit", (code, signal) => {
      const cause = signal ? `The worker was killed by ${signal}.` : `The worker exited with status ${code}.`;
      const settle = (): void => resolve(OUT_OF_MEMORY.test(stderr) ? outOfMemory(maxMemory) : cause);
      if (child.stderr?.readable) child.stderr.once("end", settle);
      setTimeout(settle, child.stderr?.readable ? STDERR_WAIT_MS : 0).unref();
    });
  });
}
