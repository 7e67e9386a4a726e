import { now } from "../base/clock.js";
import { isThenable, type MaybePromise, run, type Task, wait } from "../base/task.js";
import type { Context } from "../case/context.js";
import { type ThrownKind, timeoutFault } from "../case/fault.js";
import { acceptPrototypes, hasNewInheritedKeys, prototypeChanges, undoChanges } from "../case/prototypes.js";
import { within } from "../case/timeout.js";
import { judge } from "../case/verdict.js";
import type { Definition, Hook } from "./definition.js";
import type { CaseReport } from "./result.js";
import type { Resolved } from "./settings.js";
import { applyLevels, levelOf, type WarningLevel } from "./warnings.js";

/** How a runner watches the cases of a job. Nothing watches those of `check`. */
export interface CaseListener {
  /** Called with each case that is about to enter the body, and again after each of its draws. */
  onInput?(t: Context): void;
  /** Called between the hooks, the body and the cleanups of a case, each of which has the whole timeout. */
  onStep?(time: number): void;
  /** Called before the verdict on a case is final. */
  inspect?(t: Context): void;
  /** Called when a case has ended, with the time. */
  onEnd?(t: Context, time: number): void;
  /** Waits after each body for the errors that it left behind to surface. */
  settle?(): Promise<void>;
  /** Cases must not overlap, since one of them is to be blamed for a crash or a stray error. */
  isCareful?: boolean;
  /** Asks for a report on every case. */
  onReport?(report: CaseReport): void;
  /** Called with each simpler failing case that shrinking finds. */
  onShrink?(report: CaseReport): void;
}

/** Runs one prepared case at a time: its hooks, its body and its cleanups. */
export class Execution {
  readonly settings: Resolved;
  listener: CaseListener | undefined = undefined;
  /** The case that is being made or run. */
  current: Context | undefined = undefined;
  /** When the last step of a case ended, or the next case began. Kept only under a listener. */
  time = 0;
  // What every case needs is kept here, since definitions and settings come in many shapes and V8 would check for each.
  private readonly body: Definition["body"];
  private readonly timeout: number;
  private readonly hasHooks: boolean;
  private readonly prototypes: WarningLevel;

  constructor(readonly definition: Definition) {
    const { settings, body, beforeEach, afterEach } = definition;
    this.settings = settings;
    this.body = body;
    this.timeout = settings.timeout;
    this.hasHooks = beforeEach.length + afterEach.length > 0;
    this.prototypes = levelOf(settings, "prototype");
  }

  /** Gives a promise only if something in the case was async. */
  execute(t: Context): MaybePromise<void> {
    this.current = t;
    if (this.hasHooks) return run(this.executeWithHooks(t));
    const pending = this.callBody(t);
    return pending === undefined ? this.finish(t) : this.finishAfter(pending, t);
  }

  /** `execute`, for a case that does not come straight after another. Gives the milliseconds that it took. */
  *executeTimed(t: Context): Task<number> {
    const start = now();
    this.time = start;
    yield* wait(this.execute(t));
    return now() - start;
  }

  private callBody(t: Context): Promise<void> | undefined {
    const { args } = t;
    if (args === undefined) return undefined;
    const { body } = this;
    try {
      t.options.onInput?.(t);
      const returned = body(...args);
      if (returned === undefined || returned === true) return undefined;
      if (isThenable(returned)) return within(t, returned, { ms: this.waitLimitOf(t) }, accept);
      accept(t, returned);
    } catch (thrown) {
      t.caught(thrown);
    }
    return undefined;
  }

  private *executeWithHooks(t: Context): Task<void> {
    if (!t.args) return this.end(t);
    for (const hook of this.definition.beforeEach)
      if (!t.faults) yield* this.attempt(t, hook, "a beforeEach hook", "broke");
    if (this.checksPrototypes(t)) acceptPrototypes();
    if (t.status === "passed") yield* wait(this.callBody(t));
    yield* this.tidy(t);
  }

  private finish(t: Context): MaybePromise<void> {
    return t.cleanups === undefined && this.listener?.settle === undefined ? this.end(t) : run(this.tidy(t));
  }

  /** Apart from `execute`, which would otherwise allocate the closure's scope for sync cases too. */
  private finishAfter(pending: Promise<void>, t: Context): Promise<void> {
    return pending.then(() => this.finish(t));
  }

  private *tidy(t: Context): Task<void> {
    this.endStep(t);
    if (this.listener?.settle) {
      yield this.listener.settle();
      this.time = now();
    }
    t.abort();
    for (let cleanup = t.cleanups?.pop(); cleanup; cleanup = t.cleanups?.pop())
      yield* this.attempt(t, cleanup, "a cleanup");
    for (const hook of this.definition.afterEach) yield* this.attempt(t, hook, "an afterEach hook", "broke");
    this.end(t);
  }

  private end(t: Context): void {
    const { listener } = this;
    t.abort();
    if (this.checksPrototypes(t)) this.undoPollution(t);
    listener?.inspect?.(t);
    if (t.warnings !== undefined) applyLevels(t, this.settings);
    t.ended = true;
    this.current = undefined;
    if (listener === undefined) return;
    this.clock(t);
    listener.onEnd?.(t, this.time);
  }

  private checksPrototypes(t: Context): boolean {
    return this.isStrict(t) || (this.prototypes === "warn" && hasNewInheritedKeys());
  }

  private isStrict(t: Context): boolean {
    return this.prototypes === "fail" || t.options.checksPrototypes === true;
  }

  /** A function may be the polyfill of a module that the body has loaded, and `guardSearch` finds out. */
  private undoPollution(t: Context): void {
    const changes = prototypeChanges().filter(({ isFunction }) => !isFunction || this.isStrict(t));
    if (changes.length > 0) t.warn("prototype", undoChanges(changes));
  }

  /** No timer can interrupt sync code, but code that overran must not pass by luck of the supervisor's timing. */
  private clock(t: Context, what?: string): void {
    const start = this.time;
    this.time = now();
    const timeout = this.timeoutOf(t);
    if (this.time - start > timeout && t.status === "passed") t.fail(timeoutFault(timeout, what));
  }

  private endStep(t: Context, what?: string): void {
    if (this.listener === undefined) return;
    this.clock(t, what);
    this.listener.onStep?.(this.time);
  }

  private *attempt(t: Context, action: Hook, what: string, kind?: ThrownKind): Task<void> {
    try {
      const returned = action();
      if (isThenable(returned)) yield within(t, returned, { ms: this.waitLimitOf(t), what, kind });
    } catch (thrown) {
      t.caught(thrown, kind);
    }
    this.endStep(t, what);
  }

  private timeoutOf(t: Context): number {
    return (t.options.timeout ?? this.timeout) || Number.POSITIVE_INFINITY;
  }

  private waitLimitOf(t: Context): number {
    return Math.min(this.timeoutOf(t), t.options.waitLimit ?? Number.POSITIVE_INFINITY);
  }
}

function accept(t: Context, returned: unknown): void {
  // What a body returns after swallowing a discard says nothing about the input.
  const fault = t.discarded ? undefined : judge(returned);
  if (fault) t.fail(fault);
}
