import type { Gen } from "../gen/gen.js";
import type { Actions, ResultOf } from "./stateful/actions.js";
import type { LinearizableOptions } from "./stateful/linearizable.js";
import type { Repeated, RepeatOptions } from "./stateful/machine.js";
import type { Pool } from "./stateful/pool.js";
import type { Scheduler, SchedulerOptions } from "./stateful/scheduler.js";

/** The platform's `AbortSignal`, in a form that compiles where neither the DOM's types nor Node's are loaded. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer S } } ? S : { readonly aborted: boolean };

/** The `t` that a body gets after its arguments. Its methods can be destructured, or passed as callbacks. */
export interface TestContext {
  /** Draws one more value, which shrinks and replays like an argument. The report shows it under `label`. */
  draw<T>(gen: Gen<T>, label?: string): T;
  /** Discards the case unless `condition` is truthy. A discarded case neither passes nor fails. */
  assume(condition: unknown): void;
  /** Discards the case. */
  discard(): never;
  /** Adds a line to the report, should this case be the counterexample. A function is called only then. */
  note(text: string | (() => string)): void;
  /** Fails the case, but lets the body go on. */
  error(message: string): void;
  /** Runs `cleanup` when the case ends, however it ends. The last one added runs first. */
  cleanup(cleanup: () => unknown): void;
  /** Whether the case has failed so far. Read it inside a cleanup, to learn how the body went. */
  readonly failed: boolean;
  /** Aborted when the case ends or times out. */
  readonly signal: Signal;
  /** Counts this case under `name`. The report gives the share of the cases that had each label. */
  label(name: string): void;
  /** Labels the case if `condition` is truthy. */
  classify(condition: unknown, name: string): void;
  /** Counts this case under the printed form of `value`. */
  collect(value: unknown): void;
  /** Adds an entry to `table` for each label. The report gives each label's share of the table's entries. */
  tabulate(table: string, labels: string | Iterable<string>): void;
  /** Like `classify`, and warns if less than `percent` of the cases have the label. With `checkCoverage`, fails. */
  cover(percent: number, condition: unknown, name: string): void;
  /** Requires a share of the entries of `table` for each label, as `cover` does of the cases. */
  coverTable(table: string, percents: Readonly<Record<string, number>>): void;
  /**
   * Steers later cases towards a higher `score`, such as an error or a depth. Each `label` is a goal of its own.
   * The report gives the best score and its inputs.
   */
  target(score: number, label?: string): void;
  /**
   * Runs a state machine: a sequence of `actions` that shrinks and replays. `assume` or `discard` in
   * an action skips that step alone. Await it if an action or the invariant is async.
   */
  repeat<A extends Actions<TestContext>, Checked = void>(
    actions: A,
    options?: RepeatOptions<TestContext, Checked>,
  ): Repeated<ResultOf<A[keyof A]> | Checked>;
  /** Makes an empty pool, which holds the things that steps make for later steps to use. */
  pool<T>(): Pool<T>;
  /**
   * Makes overlapping calls of `real`'s methods under the scheduler. Fails unless `model` gives the same results in some
   * order of the calls that agrees with real time. Await it.
   */
  linearizable<Real extends object, Name extends keyof Real>(options: LinearizableOptions<Real, Name>): Promise<void>;
  /** Takes charge of the order in which promises settle, so that a race can be found, shrunk and replayed. */
  scheduler(options?: SchedulerOptions): Scheduler;
}

/** @internal */
export const METHODS: Record<Exclude<keyof TestContext, "signal" | "failed">, true> = {
  draw: true,
  assume: true,
  discard: true,
  note: true,
  error: true,
  cleanup: true,
  label: true,
  classify: true,
  collect: true,
  tabulate: true,
  cover: true,
  coverTable: true,
  target: true,
  repeat: true,
  pool: true,
  linearizable: true,
  scheduler: true,
};
