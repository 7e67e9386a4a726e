import { setTimeout as sleep } from "node:timers/promises";
import { UsageError } from "../../lib/base/usage.js";
import type { Pool } from "../pool/pool.js";
import type { Target } from "../worker/protocol.js";

// The ways in which a run ends before its time.

/** After an interruption: how long a task has to come to its `afterAll` hooks, and to finish them. */
const WIND_DOWN = { stopMs: 2500, totalMs: 6000 };

const DISK_ERRORS: Record<string, string> = {
  ENOSPC: "there is no space left on the disk",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the limit on the size of a file is reached",
  EROFS: "the disk is read-only",
};

export function aborted(signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) resolve();
    else signal?.addEventListener("abort", () => resolve(), { once: true });
  });
}

/** Has the tasks stop and run their `afterAll` hooks. Gives the files of those that did not do so in time. */
export async function windDown(pools: readonly Pool[], secondSignal: AbortSignal | undefined): Promise<Target[]> {
  for (const pool of pools) pool.interrupt();
  const over = Promise.race([Promise.all(pools.map((pool) => pool.drain())), aborted(secondSignal)]);
  const wait = (ms: number): Promise<unknown> => Promise.race([over, sleep(ms, undefined, { ref: false })]);
  const unfinished = (): Pool["unfinished"] => pools.flatMap((pool) => pool.unfinished);
  await wait(WIND_DOWN.stopMs);
  if (unfinished().some(({ isLeaving }) => isLeaving)) await wait(WIND_DOWN.totalMs - WIND_DOWN.stopMs);
  return unfinished().map(({ target }) => target);
}

/** What to tell the user of an error that is no bug in proptest, and so needs no stack. */
export function plainMessageOf(thrown: unknown): string | undefined {
  if (thrown instanceof UsageError) return thrown.message;
  const { code = "", syscall, path, message } = (thrown ?? {}) as Partial<NodeJS.ErrnoException>;
  if (!syscall) return undefined;
  return code in DISK_ERRORS ? `Cannot write ${path ?? "the run's temporary files"}: ${reasonOf(thrown)}.` : message;
}

/** Why a file could not be written. */
export function reasonOf(error: unknown): string {
  const { code = String(error) } = error as NodeJS.ErrnoException;
  return code in DISK_ERRORS ? `${DISK_ERRORS[code]} (${code})` : code;
}
