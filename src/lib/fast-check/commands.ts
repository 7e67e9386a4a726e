import { UsageError } from "../base/usage.js";
import { checkOptions, invalid } from "../gen/arguments.js";
import type { Gen } from "../gen/gen.js";
import * as gen from "../generators.js";
import { lengthsOf, type Sized } from "./arbitraries/size.js";
import { Arbitrary } from "./arbitrary.js";
import type { Scheduler } from "./scheduler.js";
import { describedLate, stringify } from "./stringify.js";

/** One step of a model-based test. */
export interface ICommand<Model extends object, Real, Result, CheckAsync extends boolean = false> {
  /** Whether the step can be taken in this state. */
  check(model: Readonly<Model>): CheckAsync extends false ? boolean : Promise<boolean>;
  /** Takes the step on both, and throws if they disagree. */
  run(model: Model, real: Real): Result;
  /** Names the step in a report. */
  toString(): string;
}

/** A sync step. */
export interface Command<Model extends object, Real> extends ICommand<Model, Real, void> {}
/** An async step. */
export interface AsyncCommand<Model extends object, Real, CheckAsync extends boolean = false>
  extends ICommand<Model, Real, Promise<void>, CheckAsync> {}

/** The options of `commands`. The name is spelt as in fast-check. */
export interface CommandsContraints extends Sized {
  /** The most commands that are valid. `size` may keep them fewer. */
  maxCommands?: number;
  /** No report has a replay path, whatever this says. */
  disableReplayLog?: boolean;
  /** An error: the seed alone replays a run. */
  replayPath?: string;
}

type AnyCommand = ICommand<object, unknown, unknown, boolean>;

/** A list of commands for `modelRun` or `asyncModelRun`. A report lists those that ran. */
export function commands<Model extends object, Real, CheckAsync extends boolean>(
  kinds: readonly Gen<AsyncCommand<Model, Real, CheckAsync>>[],
  constraints?: CommandsContraints,
): Arbitrary<Iterable<AsyncCommand<Model, Real, CheckAsync>>>;
export function commands<Model extends object, Real>(
  kinds: readonly Gen<Command<Model, Real>>[],
  constraints?: CommandsContraints,
): Arbitrary<Iterable<Command<Model, Real>>>;
export function commands(kinds: readonly Gen<AnyCommand>[], constraints: CommandsContraints = {}): Arbitrary<unknown> {
  checkOptions("fc.commands", constraints, ["maxCommands", "size", "disableReplayLog", "replayPath"]);
  if (!Array.isArray(kinds) || kinds.length === 0)
    throw invalid("fc.commands", "its first argument", "a list of arbitraries", kinds);
  if (constraints.replayPath !== undefined) {
    throw new UsageError(
      "fc.commands: replayPath is not supported. Remove it: the seed in proptest's report replays the run.",
    );
  }
  const lengths = lengthsOf("fc.commands", { maxLength: constraints.maxCommands, size: constraints.size }, [
    "",
    "maxCommands",
  ]);
  return new Arbitrary(gen.array(gen.oneOf<Gen<AnyCommand>[]>(...kinds), lengths)).map(tracked);
}

function tracked(list: AnyCommand[]): Iterable<AnyCommand> {
  /** The commands that ran, or whose check threw. Missing until the list is read. */
  let ran: AnyCommand[] | undefined;
  const steps = list.map((command) => ({
    check(model: object) {
      ran ??= [];
      ran.push(command);
      const isAllowed = command.check(model);
      ran.pop();
      return isAllowed;
    },
    run(model: object, real: unknown) {
      ran ??= [];
      ran.push(command);
      return command.run(model, real);
    },
    toString: () => stringify(command),
  }));
  return describedLate({ [Symbol.iterator]: () => steps.values() }, () => (ran ?? list).map(stringify).join(","));
}

/** Makes the model and the real system for one case. */
export type ModelRunSetup<Model, Real> = () => { model: Model; real: Real };
/** The same, for a system that takes time to start. */
export type ModelRunAsyncSetup<Model, Real> = () => Promise<{ model: Model; real: Real }>;

/** Runs each command that its check allows. */
export function modelRun<Model extends object, Real, Initial extends Model>(
  setup: ModelRunSetup<Initial, Real>,
  steps: Iterable<Command<Model, Real>>,
): void {
  const { model, real } = expectSync(setup());
  for (const step of steps) if (expectSync(step.check(model))) expectSync(step.run(model, real));
}

function expectSync<T>(result: T): T {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new UsageError("fc.modelRun cannot wait for an async setup or command. Use await fc.asyncModelRun(…).");
}

/** Runs each command that its check allows, and waits for it. */
export async function asyncModelRun<Model extends object, Real, CheckAsync extends boolean, Initial extends Model>(
  setup: ModelRunSetup<Initial, Real> | ModelRunAsyncSetup<Initial, Real>,
  steps: Iterable<AsyncCommand<Model, Real, CheckAsync>>,
): Promise<void> {
  const { model, real } = await setup();
  for (const step of steps) if (await step.check(model)) await step.run(model, real);
}

/** Like `asyncModelRun`, but the scheduler may release other tasks before each check and each run, and releases all at the end. */
export async function scheduledModelRun<Model extends object, Real, CheckAsync extends boolean, Initial extends Model>(
  scheduler: Scheduler,
  setup: ModelRunSetup<Initial, Real> | ModelRunAsyncSetup<Initial, Real>,
  steps: Iterable<AsyncCommand<Model, Real, CheckAsync>>,
): Promise<void> {
  const inTurn = <T>(label: string, action: () => T | Promise<T>): Promise<T> =>
    scheduler.schedule(Promise.resolve(), label).then(action);
  const scheduled = Array.from(
    steps,
    (step): AsyncCommand<Model, Real, true> => ({
      check: (model) => inTurn<boolean>(`check ${step}`, () => step.check(model)),
      run: (model, real) => inTurn(`run ${step}`, () => step.run(model, real)),
    }),
  );
  await scheduler.waitFor(asyncModelRun(setup, scheduled));
  await scheduler.waitIdle();
}
