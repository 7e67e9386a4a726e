import type { AsyncLocalStorage } from "node:async_hooks";
import { run, type Task, wait } from "./task.js";

// Claims, generators and `check` are not handed a `t`. This is how they find the case that they run in.

/** What can make a pass mean less than it seems. The `warnings` setting says what follows from each. */
export type WarningKind =
  | "discards"
  | "exitCode"
  | "identity"
  | "idleAction"
  | "mutation"
  | "premise"
  | "privateState"
  | "prototype"
  | "slowGenerator"
  | "trivial"
  | "unawaited"
  | "unchecked";

/** The first message of each kind. */
export type Warnings = { [Kind in WarningKind]?: string };

export interface CurrentCase {
  warn(kind: WarningKind, message: string): void;
  notePremise(name: string, holds: boolean): void;
  cleanup(cleanup: () => unknown): void;
}

/** What ties a `check` to the case whose body calls it. */
export interface Nesting {
  /** Follows from the outer run's seed, so that the same seed repeats the inner run too. */
  seed: number;
  /** Says that the inner run tried only some of its inputs, so that the outer one is no proof. */
  noteSampled(): void;
}

/** Something that runs one case at a time. */
interface CaseRunner {
  readonly current: CurrentCase | undefined;
  nest(): Nesting | undefined;
}

/** Innermost last. In Node there is at most one, and `storage` knows the others. */
const runners: CaseRunner[] = [];
let storage: AsyncLocalStorage<CaseRunner> | undefined;

function currentRunner(): CaseRunner | undefined {
  return storage?.getStore() ?? runners.findLast(({ current }) => current);
}

export function currentCase(): CurrentCase | undefined {
  return currentRunner()?.current;
}

/** For a run that is about to begin. Nothing unless it is within a case of a declared property. */
export function nestInCase(): Nesting | undefined {
  return currentRunner()?.nest();
}

/** Makes the cases of `runner` known while `task` runs. */
export function* runningCases<T>(runner: CaseRunner, task: Task<T>): Task<T> {
  // Following callbacks slows every promise down, so it begins only when one property runs beside or within another.
  if (runners.length > 0 || storage?.getStore()) {
    const hooks = globalThis.process?.getBuiltinModule?.("node:async_hooks");
    storage ??= hooks && new hooks.AsyncLocalStorage();
    if (storage) return yield* wait(storage.run(runner, () => run(task)));
  }
  runners.push(runner);
  try {
    return yield* task;
  } finally {
    runners.splice(runners.lastIndexOf(runner), 1);
  }
}
