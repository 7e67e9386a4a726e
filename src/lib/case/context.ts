import type { CurrentCase, WarningKind, Warnings } from "../base/current.js";
import { UsageError } from "../base/usage.js";
import { Discard } from "../choice/discard.js";
import { NotEnumerable } from "../choice/enumerate.js";
import type { Drawable, Owner, Source } from "../choice/source.js";
import type { Case } from "../choice/token.js";
import { checkFunction } from "../gen/arguments.js";
import { expectGen, type Gen } from "../gen/gen.js";
import { isInstance } from "../value/error.js";
import { show } from "../value/show.js";
import { makeDetachable } from "./detachable.js";
import { type DrawKind, DrawLog } from "./draws.js";
import { type Fault, type Signature, signatureOf, type ThrownKind } from "./fault.js";
import type { Actions } from "./stateful/actions.js";
import { type LinearizableOptions, linearizable } from "./stateful/linearizable.js";
import { type RepeatOptions, repeat } from "./stateful/machine.js";
import { type Pool, pool } from "./stateful/pool.js";
import { type Scheduler, type SchedulerOptions, scheduler } from "./stateful/scheduler.js";
import { Step } from "./stateful/step.js";
import { collected, covered, labelled, type Observation, tableCovered, tabulated } from "./statistics/observe.js";
import { addPremise, type Premise } from "./statistics/premises.js";
import { printedOf } from "./style-tracker.js";
import { addScore } from "./targets.js";
import { METHODS, type TestContext } from "./test-context.js";
import { Halt, type InputKind, type Transcript } from "./transcript.js";

/** How one case is to be run. Shared between cases, so that a passing one allocates little. */
export interface CaseOptions {
  /** The entry of `examples` that gives the arguments. */
  example?: number;
  transcript?: Transcript;
  timeout?: number;
  /** Milliseconds after which a promise is given up, though it is not yet known to hang. */
  waitLimit?: number;
  /** Whether to compare every built-in prototype after the case, which is slow. */
  checksPrototypes?: boolean;
  /** Whether a discard should find out where it came from, which is slow. */
  traceDiscards?: boolean;
  /** Called before the body draws one of so many values. `label` names the draw in errors. */
  beforeDraw?: (size: number, label?: string) => void;
  /** Called when the arguments are ready, and after each draw. It may throw `Halt`. */
  onInput?: (t: Context) => void;
  /** Called with each input that the body draws, before the body has it. */
  onDraw?: (kind: InputKind, value: unknown, label?: string) => void;
}

const UNTRACED = new Discard("assumption");

/** One case: the `t` that the body sees, and what the engine learns through it. */
export class Context implements TestContext, Owner, CurrentCase {
  /** The body's arguments, with this context last. Missing if they could not be made. */
  args: unknown[] | undefined = undefined;
  faults: Fault[] | undefined = undefined;
  discarded: Discard | undefined = undefined;
  /** What ended the case without a verdict. */
  interruption: UsageError | NotEnumerable | Halt | undefined = undefined;
  cleanups: (() => unknown)[] | undefined = undefined;
  observations: Observation[] | undefined = undefined;
  scores: Map<string, number> | undefined = undefined;
  warnings: Warnings | undefined = undefined;
  premises: Premise[] | undefined = undefined;
  /** Present once the body has called `check`: how often, and whether any such run tried only some of its inputs. */
  nested: { runs: number; isSampled: boolean } | undefined = undefined;
  /** The longest that the body, a hook or a cleanup was awaited. */
  waitedMs = 0;
  /** The body is over, though cleanups and hooks may still be running. */
  aborted = false;
  ended = false;
  readonly example: number | undefined;
  readonly transcript: Transcript | undefined;
  private log: DrawLog | undefined = undefined;
  private isDrawing = false;
  private currentStep: Step | undefined = undefined;
  private controller: AbortController | undefined = undefined;

  constructor(
    readonly source: Source,
    readonly options: CaseOptions,
  ) {
    this.example = options.example;
    this.transcript = options.transcript;
    source.owner = this;
  }

  draw<T>(gen: Gen<T>, label?: string): T {
    this.expectRunning("draw");
    return this.drawInBody("draw", expectGen(gen, "t.draw: its first argument"), label?.toString());
  }

  drawUnlisted<T>(gen: Drawable<T>): T {
    // Within a generator, the draw is a part of that generator's value and is made again with it.
    if (this.isDrawing || !this.args) return this.source.draw(gen);
    return this.drawInBody("unlisted", gen, "a generated function's result");
  }

  reuse(gen: Drawable<unknown>, start: number): void {
    this.log?.reuse(gen, start);
  }

  private drawInBody<T>(kind: DrawKind, gen: Drawable<T>, label?: string): T {
    const start = this.source.length;
    try {
      this.options.beforeDraw?.(gen.size, label);
      this.isDrawing = true;
      const value = this.source.draw(gen);
      this.noteInput(kind, gen, start, value, label);
      return value;
    } catch (thrown) {
      // Noted here as well, because the body may catch it.
      this.caught(thrown, "generator threw");
      throw thrown;
    } finally {
      this.isDrawing = false;
    }
  }

  noteInput(kind: DrawKind, gen: Drawable<unknown>, start: number, value: unknown, label?: string): void {
    this.log ??= new DrawLog();
    this.log.draws.push({ kind, gen, start, label });
    if (kind !== "unlisted") {
      this.transcript?.input(kind, printedOf(this.source, value), label);
      this.options.onDraw?.(kind, value, label);
    }
    this.options.onInput?.(this);
  }

  repeat<R>(actions: Actions<TestContext>, options?: RepeatOptions<TestContext>): R {
    this.expectRunning("repeat");
    return repeat<TestContext>(this, actions, options) as R;
  }

  get step(): Step {
    this.currentStep ??= new Step();
    return this.currentStep;
  }

  set step(step: Step) {
    this.currentStep = step;
  }

  pool<T>(...none: []): Pool<T> {
    this.expectRunning("pool");
    return pool(this, none);
  }

  linearizable(options: object): Promise<void> {
    this.expectRunning("linearizable");
    return linearizable(this, options as LinearizableOptions<object, never>);
  }

  scheduler(options?: SchedulerOptions): Scheduler {
    this.expectRunning("scheduler");
    return scheduler(this, options);
  }

  assume(condition: unknown): void {
    if (!condition) this.discard();
    if (condition instanceof Promise) throw new UsageError("t.assume was given a promise. Is an await missing?");
  }

  discard(): never {
    this.expectRunning("discard");
    this.discarded ??= this.options.traceDiscards ? new Discard("assumption", "assumption", new Error()) : UNTRACED;
    throw this.discarded;
  }

  note(text: string | (() => string)): void {
    if (this.ended || !this.transcript) return;
    const note: unknown = typeof text === "function" ? text() : text;
    this.transcript.note(typeof note === "string" ? note : show(note));
  }

  error(message: string): void {
    this.expectRunning("error");
    this.fail({ kind: "threw", thrown: isInstance(message, Error) ? message : new Error(message) });
  }

  cleanup(cleanup: () => unknown): void {
    this.expectRunning("cleanup");
    checkFunction("t.cleanup", "its argument", cleanup);
    this.cleanups ??= [];
    this.cleanups.push(cleanup);
  }

  label(name: string): void {
    this.observe("label", labelled("label", true, name));
  }

  classify(condition: unknown, name: string): void {
    this.observe("classify", labelled("classify", condition, name));
  }

  collect(value: unknown): void {
    this.observe("collect", collected(value));
  }

  tabulate(table: string, labels: string | Iterable<string>): void {
    for (const entry of tabulated(table, labels)) this.observe("tabulate", entry);
  }

  cover(percent: number, condition: unknown, name: string): void {
    this.observe("cover", covered(percent, condition, name));
  }

  coverTable(table: string, percents: Readonly<Record<string, number>>): void {
    for (const requirement of tableCovered(table, percents)) this.observe("coverTable", requirement);
  }

  target(score: number, label = ""): void {
    this.expectRunning("target");
    this.scores ??= new Map();
    addScore(this.scores, score, label);
  }

  observe(method: string, observation: Observation): void {
    this.expectRunning(method);
    this.observations ??= [];
    this.observations.push(observation);
  }

  warn(kind: WarningKind, message: string): void {
    this.warnings = { [kind]: message, ...this.warnings };
  }

  notePremise(name: string, holds: boolean): void {
    this.premises ??= [];
    addPremise(this.premises, { name, tried: 1, held: Number(holds) });
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.aborted) this.abort();
    return this.controller.signal;
  }

  abort(): void {
    this.aborted = true;
    this.controller?.abort();
  }

  fail(fault: Fault): void {
    this.faults ??= [];
    const isRepeat = "thrown" in fault && this.faults.some((each) => "thrown" in each && each.thrown === fault.thrown);
    if (!isRepeat) this.faults.push(fault);
  }

  /** Sorts what was thrown in a case into a discard, an interruption or a fault. */
  caught(thrown: unknown, kind: ThrownKind = "threw"): void {
    if (isInstance(thrown, Discard)) this.discarded ??= thrown;
    else if (isInstance(thrown, UsageError) || isInstance(thrown, NotEnumerable) || isInstance(thrown, Halt)) {
      this.interruption ??= thrown;
    } else this.fail({ kind, thrown });
  }

  get failed(): boolean {
    return this.faults !== undefined;
  }

  get status(): "passed" | "failed" | "discarded" {
    return this.faults ? "failed" : this.discarded || this.interruption ? "discarded" : "passed";
  }

  /** Whether it passed, and left nothing to count. */
  get isUneventful(): boolean {
    const isPassed = this.faults === undefined && this.discarded === undefined && this.interruption === undefined;
    const isQuiet = this.warnings === undefined && this.premises === undefined && this.nested === undefined;
    return isPassed && isQuiet && this.observations === undefined && this.scores === undefined;
  }

  /** Nothing for a case without a verdict. */
  get signature(): Signature | undefined {
    return this.status === "discarded" || this.interruption ? undefined : signatureOf(this.faults);
  }

  get case(): Case {
    return { choices: this.source.choices(), ...(this.example !== undefined && { example: this.example }) };
  }

  /** Makes the case's inputs again from its choices, as they were before the body could change them. */
  rebuild(
    drawArguments: (source: Source) => unknown[],
    transcript?: Transcript,
    choices = this.source.choices(),
  ): unknown[] {
    return (this.log ?? new DrawLog()).rebuild(drawArguments, choices, transcript);
  }

  expectRunning(method: string): void {
    if (this.ended) throw new UsageError(`t.${method} was called after its case had ended. Is an await missing?`);
  }
}

makeDetachable(Context.prototype, METHODS);
