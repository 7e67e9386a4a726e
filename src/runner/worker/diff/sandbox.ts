import { openSync, writeSync } from "node:fs";
import { UsageError } from "../../../lib/base/usage.js";
import { PROBES, probes } from "../../../lib/guided/probes.js";
import { MARK, STEP } from "../../bundle/probes/steps.js";
import type { Comparison, Milestone } from "./comparison.js";
import { replaceGlobals } from "./globals.js";
import { forbidIo } from "./guard.js";
import { trial } from "./trial.js";

// Sets a worker up for `proptest diff`, for the rest of its life.

// Taken now, before the guard replaces it.
const write = writeSync;

/** The marks of changed code that the current case has passed. */
export const marks = new Set<number>();
const logged = new Set<number | string>();
let log: number;
let exportId: number;
let attempt: string | undefined;

export function installSandbox(comparison: Comparison): void {
  log = openSync(comparison.log, "a");
  replaceGlobals(comparison.allowIo);
  if (!comparison.allowIo) forbidIo((what) => (attempt ??= what));
  const mark = (id: number): void => {
    marks.add(id);
    logOnce(id);
  };
  Object.defineProperties(globalThis, { [STEP]: { value: () => trial?.spend(1) }, [MARK]: { value: mark } });
  // A global that comes later, or whose fields are seen to change, makes a worker unfit for another task.
  Object.defineProperty(globalThis, PROBES, { get: () => probes });
}

/** Called before each export is loaded. */
export function enterSandbox({ id }: Comparison): void {
  [exportId, attempt] = [id, undefined];
}

export function noteMilestone(milestone: Milestone): void {
  logOnce(`${milestone} ${exportId}`);
}

/** Ends the comparison if the code has tried any I/O, whether or not it caught the error. */
export function refuseAttemptedIo(when = ""): void {
  if (attempt) throw new UsageError(`It tries to ${attempt}${when}. --allow-io lets it.`);
}

/** A file, unlike a reply, outlives a worker that crashes. */
function logOnce(entry: number | string): void {
  if (logged.has(entry)) return;
  logged.add(entry);
  write(log, `${entry}\n`);
}
