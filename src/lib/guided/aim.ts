import { type MaybePromise, type Task, wait } from "../base/task.js";
import type { PropertyInfo } from "../engine/result.js";
import type { SearchJob, SearchResult, Stop } from "../engine/search.js";
import { addCounts, addTallies, isCounted, runsOf, type Tally } from "../engine/tally.js";

/** The share of a run that stays random, to find a good place to climb from. */
const RANDOM_SHARE = 0.25;

/**
 * Does a search job. If its cases are random and turn out to call `t.target`, the later ones climb. A property
 * that has no target takes no other step than it would have.
 */
export function* aim(
  info: PropertyInfo,
  job: SearchJob,
  search: (job: SearchJob) => MaybePromise<Pick<SearchResult, "tally" | "stop">>,
): Task<{ tally: Tally; stop?: Stop }> {
  const { from, to } = job.range;
  // A verdict on counts or shares needs cases that are independent.
  const mayClimb = job.strategy === "random" && !isCounted(info) && !info.settings.checkCoverage;
  const climbAfter = mayClimb ? Math.floor(from[0] + RANDOM_SHARE * (to[0] - from[0])) : undefined;
  const { tally, stop } = yield* wait(search({ ...job, climbAfter }));
  if (stop?.by !== "target") return { tally, stop };

  const range = { from: [from[0] + runsOf(tally)], to };
  if (range.from[0] >= to[0]) return { tally };
  const before = addCounts(job.before, tally);
  const climb = yield* wait(search({ ...job, strategy: "climb", range, before, peaks: tally.peaks }));
  return { tally: addTallies(tally, climb.tally), stop: climb.stop as Stop | undefined };
}
