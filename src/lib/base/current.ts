import type { AsyncLocalStorage } from "node:async_hooks";
import { type MaybePromise, run, type Task } from "./task.js";

// Claims, generators and `check` are not handed a `t`. This is how they find the case that they run in.

/** What can make a pass mean less than it seems. The `warnings` setting says what follows from each. */
export type WarningKind =
  "exitCode" | "identity" | "mutation" | "premise" | "privateState" | "prototype" | "unawaited" | "unchecked";

/** The first message of each kind. */
export type Warnings = { [Kind in WarningKind]?: string };

export interface CurrentCase {
  warn(kind: WarningKind, message: string): void;
  notePremise(name: string, holds: boolean): void;
  cleanup(cleanup: () => unknown): void;
}

/** Something that runs one case at a time. */
interface CaseRunner {
  readonly current: CurrentCase | undefined;
}

/** Innermost last, since a body may call `check`. */
const runners: CaseRunner[] = [];
let storage: AsyncLocalStorage<CaseRunner> | undefined;

export function currentCase(): CurrentCase | undefined {
  return (storage?.getStore() ?? runners.findLast(({ current }) => current))?.current;
}

/** Makes the cases of `runner` known while `task` runs. */
export function* runningCases<T>(runner: CaseRunner, task: Task<T>): Task<T> {
  runners.push(runner);
  try {
    return yield* task;
  } finally {
    runners.splice(runners.lastIndexOf(runner), 1);
  }
}

/** Starts a task that overlaps others. Node can tell whose callback is running; a browser cannot. */
export function startOverlapping<T>(runner: CaseRunner, task: Task<T>): MaybePromise<T> {
  const hooks = globalThis.process?.getBuiltinModule?.("node:async_hooks");
  storage ??= hooks && new hooks.AsyncLocalStorage();
  return storage ? (storage.run(runner, run, task) as MaybePromise<T>) : run(runningCases(runner, task));
}
