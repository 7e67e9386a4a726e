import { run } from "../lib/base/task.js";
import { UsageError } from "../lib/base/usage.js";
import { cutoffsOf } from "../lib/case/statistics/profile.js";
import { conduct } from "../lib/engine/phases.js";
import type { PropertyInfo } from "../lib/engine/result.js";
import type { SearchJob } from "../lib/engine/search.js";
import { isCounted } from "../lib/engine/tally.js";
import { aim } from "../lib/guided/aim.js";

// A round trip to a worker takes as long as a quick property does. So a worker that has listed a file may be given a
// head start: it runs each property's opening, the job that the runner would have sent first.

export const SLICE_MS = 100;

/** All that an opening depends on, besides its property. */
export interface HeadStart {
  prove: boolean;
  profiled: boolean;
}

/** Gives nothing unless the property is sure to pass, and to need no other job, if this one is uneventful. */
export function openingOf(info: PropertyInfo, { prove, profiled }: HeadStart): SearchJob | undefined {
  if (info.expectation !== "all" || info.examples > 0 || isCounted(info) || info.settings.checkCoverage) return;
  let first: SearchJob | undefined;
  const unanswered = (): Promise<never> => new Promise(() => {});
  const note = (job: SearchJob): Promise<never> => {
    first = job;
    return unanswered();
  };
  const host = { search: (job: SearchJob) => run(aim(info, job, note)), shrink: unanswered, replay: unanswered };
  try {
    conduct(info, { known: [], explore: true, prove }, host).next();
  } catch (thrown) {
    // The runner will meet the same error, and report it.
    if (!(thrown instanceof UsageError)) throw thrown;
  }
  return first && { ...first, cutoffs: profiled ? cutoffsOf() : undefined, slice: { ms: SLICE_MS, divide: false } };
}
