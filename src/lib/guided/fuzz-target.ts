import { ByteSource } from "../choice/bytes.js";
import type { Body, Values } from "../engine/body.js";
import { type AnyVerdict, type Eventually, hostOf, subjectOf } from "../engine/check.js";
import { investigate } from "../engine/investigate.js";
import type { Settings } from "../engine/settings.js";
import type { Subject } from "../engine/subject.js";
import type { Gen } from "../gen/gen.js";
import { PLAIN } from "../show/palette.js";
import { formatOutcome } from "../show/report.js";
import { show } from "../show/value.js";
import { isAsyncFunction, type MaybePromise, run, type Task, wait } from "../task.js";
import { UsageError } from "../usage.js";

/**
 * Turns a property into a target for a fuzzer such as Jazzer.js. Any bytes give valid inputs; a failure is shrunk
 * and thrown as the full report. The target returns a promise if the body does.
 */
export function fuzzTarget<G extends Gen<unknown>[], R extends AnyVerdict = boolean>(
  ...args: [...gens: G, body: Body<G, R>]
): (bytes: Uint8Array) => Eventually<R, void>;
export function fuzzTarget<G extends Gen<unknown>[], R extends AnyVerdict = boolean>(
  settings: Pick<Settings<NoInfer<Values<G>>>, "shrink" | "timeout">,
  ...args: [...gens: G, body: Body<G, R>]
): (bytes: Uint8Array) => Eventually<R, void>;
export function fuzzTarget(...args: unknown[]): (bytes: Uint8Array) => MaybePromise<void> {
  const subject = subjectOf("fuzzTarget", args);
  const isAsync = isAsyncFunction(subject.definition.body);
  return isAsync ? async (bytes) => run(runBytes(subject, bytes)) : (bytes) => run(runBytes(subject, bytes));
}

function* runBytes(subject: Subject, bytes: Uint8Array): Task<void> {
  if (Object.prototype.toString.call(bytes) !== "[object Uint8Array]") {
    throw new UsageError(`A fuzz target takes a Uint8Array, not ${show(bytes)}.`);
  }
  const t = subject.prepare(new ByteSource(bytes), {});
  yield* wait(subject.execute(t));
  if (t.interruption instanceof UsageError) throw t.interruption;
  if (t.status !== "failed") return;
  const find = { report: subject.report(t), foundBy: "fuzzing" } as const;
  const failure = yield* investigate(subject.info, hostOf(subject), find, () => {});
  const outcome = { status: "failed", seed: 0, runs: 1, discards: 0, failure } as const;
  throw new Error(`Property failed.\n\n${formatOutcome({ ...outcome, warnings: [] }, PLAIN)}`);
}
