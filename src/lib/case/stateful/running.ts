import type { CurrentCase } from "../../base/current.js";
import type { Task } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import { Discard } from "../../choice/discard.js";
import type { Drawable, Source } from "../../choice/source.js";
import { Traits } from "../../choice/traits.js";
import type { Gen } from "../../gen/gen.js";
import type { DrawKind } from "../draws.js";
import type { Fault } from "../fault.js";
import type { Observation } from "../statistics/observe.js";
import type { Transcript } from "../transcript.js";
import type { Step } from "./step.js";

/** What a state machine or a scheduler needs of the case that it runs in. */
export interface RunningCase extends CurrentCase {
  readonly source: Source;
  readonly options: { beforeDraw?(size: number, label?: string): void };
  discarded: Discard | undefined;
  readonly interruption: unknown;
  readonly status: "passed" | "failed" | "discarded";
  readonly aborted: boolean;
  readonly ended: boolean;
  readonly transcript: Transcript | undefined;
  /** The step that is running. */
  step: Step;
  /** Takes note of a value that `gen` makes from the choices since `start`. */
  noteInput(kind: DrawKind, gen: Drawable<unknown>, start: number, value: unknown, label?: string): void;
  observe(method: string, observation: Observation): void;
  expectRunning(method: string): void;
  draw<T>(gen: Gen<T>): T;
  discard(): never;
  caught(thrown: unknown): void;
  fail(fault: Fault): void;
}

/** Leaves the body of a case whose verdict is already in. */
export const LEAVE = new Discard("limit", "the state machine stopped");

const NAMED = new Traits();

/** Takes note of an input that no generator can make again, and that is known by `name`. */
export function noteChoice(t: RunningCase, kind: DrawKind, name: string, label?: string): void {
  t.noteInput(kind, { traits: NAMED, size: 1, generate: () => name }, t.source.length, name, label);
}

/** Runs what the body has to await, such as a state machine. It is a usage error if the case passes before that is over. */
export function* awaitedBy(t: RunningCase, caller: string, task: Task<void>): Task<void> {
  let isRunning = true;
  t.cleanup(() => {
    if (isRunning && t.status === "passed")
      throw new UsageError(`The body ended while ${caller} was still running. Is an await missing?`);
  });
  try {
    yield* task;
  } catch (thrown) {
    // Nobody awaits what has outlived its case.
    if (t.ended) return;
    // The body may catch what is thrown, and so must not be the only one to know of it.
    t.caught(thrown);
    throw thrown;
  } finally {
    isRunning = false;
  }
}
