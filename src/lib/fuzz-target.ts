import { isAsyncFunction, type MaybePromise, run, type Task, wait } from "./base/task.js";
import { UsageError } from "./base/usage.js";
import { type AnyVerdict, type Eventually, propertyOf } from "./check.js";
import { ByteProvider } from "./choice/bytes.js";
import { Source } from "./choice/source.js";
import type { Body, Values } from "./engine/body.js";
import { foundFailure, shrinkAndExplain } from "./engine/explain.js";
import { localJobs } from "./engine/jobs.js";
import type { Property } from "./engine/property.js";
import type { Settings } from "./engine/settings.js";
import type { Gen } from "./gen/gen.js";
import { formatOutcome } from "./report/outcome.js";
import { PLAIN } from "./value/palette.js";
import { show } from "./value/show.js";
import { tagOf } from "./value/tag.js";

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
  const property = propertyOf("fuzzTarget", args);
  const isAsync = isAsyncFunction(property.definition.body);
  return isAsync ? async (bytes) => run(runBytes(property, bytes)) : (bytes) => run(runBytes(property, bytes));
}

function* runBytes(property: Property, bytes: Uint8Array): Task<void> {
  if (tagOf(bytes) !== "Uint8Array") {
    throw new UsageError(`A fuzz target takes a Uint8Array, not ${show(bytes)}.`);
  }
  const t = property.prepare(new Source(new ByteProvider(bytes)), {});
  yield* wait(property.execute(t));
  property.throwIfMisused(t);
  if (t.status !== "failed") return;
  const found = foundFailure(property.info, property.report(t), "fuzzing");
  yield* shrinkAndExplain(property.info, localJobs(property), found);
  const { failure } = found;
  const outcome = { status: "failed", seed: 0, runs: 1, discards: 0, failure } as const;
  throw new Error(`Property failed.\n\n${formatOutcome({ ...outcome, warnings: [] }, PLAIN)}`);
}
