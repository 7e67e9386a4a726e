import { LONGEST_TIMER, now, startTimer, stopTimer } from "../base/clock.js";
import { isThenable, type MaybePromise, run, type Task, wait } from "../base/task.js";
import { UsageError } from "../base/usage.js";
import { type CaseOptions, Context } from "../case/context.js";
import { errorOf, reportFault, timeoutFault } from "../case/fault.js";
import { printedOf, StyleTracker } from "../case/style-tracker.js";
import { Transcript } from "../case/transcript.js";
import { judge } from "../case/verdict.js";
import type { Source } from "../choice/source.js";
import type { Gen } from "../gen/gen.js";
import { planExhaustive } from "./exhaustive.js";
import type { CaseReport, Expectation, PropertyInfo } from "./result.js";
import { plainSettings, type Resolved } from "./settings.js";

export type Hook = () => unknown;

/** A property as it was declared. */
export interface Definition {
  file: string;
  name: string;
  gens: readonly Gen<unknown>[];
  body: (...args: unknown[]) => unknown;
  settings: Resolved;
  expectation: Expectation;
  mustProve: boolean;
  beforeEach: readonly Hook[];
  afterEach: readonly Hook[];
}

/** How a runner watches the cases of a job. Nothing watches those of `check`. */
export interface CaseListener {
  /** Called with each case that is about to enter the body, and again after each of its draws. */
  onInput?(t: Context): void;
  /** Called when a case has ended, with the time. */
  onEnd?(t: Context, time: number): void;
  /** Waits after each body for the errors that it left behind to surface. */
  settle?(): Promise<void>;
  /** Asks for a report on every case. */
  onReport?(report: CaseReport): void;
  /** Called with each simpler failing case that shrinking finds. */
  onShrink?(report: CaseReport): void;
}

/** Runs single cases of one property. */
export class Property {
  readonly settings: Resolved;
  /** Names this property's random cases. */
  readonly stream: string;
  listener: CaseListener | undefined = undefined;
  /** The case whose body or hooks are running. */
  current: Context | undefined = undefined;
  /** When the last case ended or the next began. Kept only under a listener, at one clock reading a case. */
  time = 0;
  /** Whether an argument is `exhaustive()`. */
  readonly isExhaustive: boolean;
  readonly definition: Definition;
  // What every case needs is kept here, since definitions and settings come in many shapes and V8 would check for each.
  private readonly gens: Definition["gens"];
  private readonly body: Definition["body"];
  private readonly timeout: number;
  private readonly hasHooks: boolean;

  constructor(declared: Definition) {
    const { file, name, beforeEach, afterEach } = declared;
    const { gens, runs } = planExhaustive(declared.gens, declared.settings);
    const settings = { ...declared.settings, runs };
    this.definition = { ...declared, gens, settings };
    this.isExhaustive = declared.gens.some((gen) => gen.exhausts);
    this.settings = settings;
    this.gens = gens;
    this.body = declared.body;
    this.timeout = settings.timeout;
    this.stream = `${settings.seed}\n${file}\n${name}`;
    this.hasHooks = beforeEach.length + afterEach.length > 0;
    const wrong = settings.examples?.findIndex((example) => example.length !== gens.length) ?? -1;
    if (wrong >= 0) {
      throw new UsageError(`examples[${wrong}] must hold one value for each generator, ${gens.length} in all.`);
    }
  }

  get info(): PropertyInfo {
    const { file, name, gens, settings, expectation, mustProve } = this.definition;
    const sizes = gens.map((gen) => gen.size);
    const examples = settings.examples?.length ?? 0;
    return { file, name, sizes, examples, expectation, mustProve, settings: plainSettings(settings) };
  }

  /** Makes a case's arguments, without running its body. */
  prepare(source: Source, options: CaseOptions): Context {
    const t = new Context(source, options);
    try {
      const args = this.drawArguments(source, t.example, 1);
      if (t.transcript !== undefined) printArguments(t.transcript, source, args.slice(0, -1));
      args[args.length - 1] = t;
      t.args = args;
    } catch (thrown) {
      t.caught(thrown, "generator threw");
    }
    return t;
  }

  /** Runs a prepared case. Gives a promise only if something in it was async. */
  execute(t: Context): MaybePromise<void> {
    this.current = t;
    if (this.hasHooks) return run(this.executeWithHooks(t));
    const pending = this.callBody(t);
    return pending === undefined ? this.finish(t) : this.finishAfter(pending, t);
  }

  /** A case's arguments and then its draws, untouched by its body. */
  inputsOf(t: Context, transcript?: Transcript, choices?: number[]): unknown[] {
    return t.rebuild((source) => this.drawArguments(source, t.example), transcript, choices);
  }

  report(t: Context): CaseReport {
    // Only a `StyleTracker` can print where `show` and `hidden` apply.
    const live = t.source.observer || !t.source.hasStyles ? t.transcript : undefined;
    const values = live ?? new Transcript();
    if (!live) this.inputsOf(t, values);
    const { inputs, entries, output } = (t.transcript ?? values).print(values);
    const errors = (t.faults ?? []).slice(0, 20).map((fault) => values.secrets.concealError(reportFault(fault)));
    return { status: t.status, case: t.case, signature: t.signature, inputs, entries, errors, output };
  }

  /** Hands a case to one of the user's callbacks. */
  notify(callback: "onCase" | "onFailure" | "onFinalFailure", t: Context): unknown {
    if (callback === "onCase") return this.settings.onCase?.(this.inputsOf(t));
    return this.settings[callback]?.(this.inputsOf(t), errorOf(t.faults?.[0]));
  }

  /** `spare` empty places are left at the end, which is cheaper than growing the list for `t`. */
  private drawArguments(source: Source, example: number | undefined, spare = 0): unknown[] {
    if (example !== undefined) return [...this.exampleAt(source, example), ...new Array(spare)];
    const { gens } = this;
    const args = new Array<unknown>(gens.length + spare);
    for (let i = 0; i < gens.length; i++) args[i] = source.draw(gens[i]);
    return args;
  }

  private exampleAt(source: Source, example: number): readonly unknown[] {
    const values = this.settings.examples?.[example];
    if (!values) throw new UsageError(`This case is examples[${example}], which the property no longer has.`);
    source.hasStyles = true;
    const { observer } = source;
    if (observer instanceof StyleTracker)
      for (const [i, value] of values.entries()) observer.example(this.gens[i], value, source);
    return values;
  }

  private callBody(t: Context): Promise<void> | undefined {
    const { args } = t;
    if (args === undefined) return undefined;
    const { body } = this;
    try {
      t.options.onInput?.(t);
      const returned = body(...args);
      if (returned === undefined || returned === true) return undefined;
      if (isThenable(returned)) return this.within(t, returned, accept);
      accept(t, returned);
    } catch (thrown) {
      t.caught(thrown);
    }
    return undefined;
  }

  private *executeWithHooks(t: Context): Task<void> {
    if (!t.args) return this.end(t);
    for (const hook of this.definition.beforeEach) if (!t.faults) yield* this.attempt(t, hook);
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
    if (this.listener?.settle) {
      const start = now();
      yield this.listener.settle();
      this.time += now() - start;
    }
    t.abort();
    for (let cleanup = t.cleanups?.pop(); cleanup; cleanup = t.cleanups?.pop()) yield* this.attempt(t, cleanup);
    for (const hook of this.definition.afterEach) yield* this.attempt(t, hook);
    this.end(t);
  }

  private end(t: Context): void {
    t.abort();
    t.ended = true;
    this.current = undefined;
    if (this.listener !== undefined) this.clock(t, this.listener);
  }

  private clock(t: Context, listener: CaseListener): void {
    const start = this.time;
    this.time = now();
    const timeout = this.timeoutOf(t);
    // No timer can interrupt a sync body, but one that overran must not pass by luck of the supervisor's timing.
    if (this.time - start > timeout && t.status === "passed") t.fail(timeoutFault(timeout));
    listener.onEnd?.(t, this.time);
  }

  private *attempt(t: Context, action: Hook): Task<void> {
    try {
      const returned = action();
      if (isThenable(returned)) yield this.within(t, returned);
    } catch (thrown) {
      t.caught(thrown);
    }
  }

  /** Waits for a promise until the timeout. Whatever it does after that is ignored. */
  private within(t: Context, promise: PromiseLike<unknown>, use?: typeof accept): Promise<void> {
    const timeout = this.timeoutOf(t);
    return new Promise((resolve) => {
      let waiting = true;
      const settle = (action: () => void): void => {
        if (!waiting) return;
        waiting = false;
        stopTimer(timer);
        try {
          action();
        } catch (thrown) {
          t.caught(thrown);
        }
        resolve();
      };
      const timer = startTimer(() => settle(() => t.fail(timeoutFault(timeout))), Math.min(timeout, LONGEST_TIMER));
      promise.then(
        (value) => settle(() => use?.(t, value)),
        (thrown) => settle(() => t.caught(thrown)),
      );
    });
  }

  private timeoutOf(t: Context): number {
    return t.options.timeout ?? this.timeout;
  }
}

function accept(t: Context, returned: unknown): void {
  // What a body returns after swallowing a discard says nothing about the input.
  const fault = t.discarded ? undefined : judge(returned);
  if (fault) t.fail(fault);
}

function printArguments(transcript: Transcript, source: Source, values: readonly unknown[]): void {
  for (const [i, value] of values.entries()) transcript.input("argument", printedOf(source, value, i));
}
