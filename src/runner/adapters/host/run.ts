import { now, startTimer } from "../../../lib/base/clock.js";
import { run } from "../../../lib/base/task.js";
import type { Context } from "../../../lib/case/context.js";
import type { CaseListener } from "../../../lib/engine/execution.js";
import { localJobs } from "../../../lib/engine/jobs.js";
import { type RunPlan, runPhases } from "../../../lib/engine/phases.js";
import type { Property } from "../../../lib/engine/property.js";
import type { Outcome } from "../../../lib/engine/result.js";
import { forgetHidden } from "../../../lib/value/secrets.js";
import type { Saver } from "../../store/saved.js";

/** Vitest takes a worker for dead if its event loop stands still for a minute. */
const PAUSE_EVERY_MS = 1000;

export interface Result {
  outcome: Outcome;
  /** The case of the first failure. */
  failed?: Context;
  /** The file of each failure. */
  savedTo?: (string | undefined)[];
}

/** Runs the phases of a property on the host's own thread. */
export async function runHere(property: Property, plan: RunPlan, save?: Saver): Promise<Result> {
  const result: Omit<Result, "outcome"> = {};
  let last: Context | undefined;
  const jobs = localJobs(property, (t) => {
    last = t;
  });
  jobs.found = (outcome, report) => {
    if (!outcome.otherFailures) result.failed = last;
    result.savedTo = save?.(outcome, report);
  };
  forgetHidden();
  property.listener = pausingListener();
  const outcome = await run(runPhases(property.info, plan, jobs));
  return { ...result, outcome };
}

/** Lets the event loop turn now and then. Under any listener, the engine also holds sync cases to their timeout. */
function pausingListener(): CaseListener {
  let pausedAt = now();
  const pause = async (): Promise<void> => {
    listener.settle = undefined;
    await new Promise<void>((resolve) => startTimer(resolve, 1));
    pausedAt = now();
  };
  const listener: CaseListener = {
    settle: undefined,
    onEnd(_, time) {
      if (time - pausedAt > PAUSE_EVERY_MS) listener.settle = pause;
    },
  };
  return listener;
}
