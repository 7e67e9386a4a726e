import type { Task } from "../base/task.js";
import type { Range } from "../choice/range.js";
import { tooLarge } from "./cases.js";
import { type JobRunner, resultOf } from "./jobs.js";
import type { PropertyInfo } from "./result.js";
import { DEFAULTS } from "./settings.js";
import { needsIndependentCases } from "./tally.js";

/** One of `count` machines; `index` starts at 1. */
export interface Shard {
  index: number;
  count: number;
}

/** The cases of a long run or a proof that fall to one shard. */
export interface Share {
  random: Range;
  /** Missing if the domain cannot be enumerated. */
  proof?: Range[];
}

/** A smaller proof is not worth dividing. */
const MIN_PROOF = 100;
/** More pieces than shards even out a count that is no power of two. */
const PIECES_EACH = 8;

/**
 * Gives nothing if the property should go whole to one shard. Every shard comes to the same decision, because it
 * depends on the property alone.
 */
export function* shareOf(info: PropertyInfo, prove: boolean, shard: Shard, jobs: JobRunner): Task<Share | undefined> {
  const { runs, maxDomain } = info.settings;
  // In these, whether a case matters depends on the counts of all those before it.
  if (shard.count === 1 || info.expectation !== "all" || needsIndependentCases(info)) return undefined;
  const wantsProof = (info.mustProve || prove) && !tooLarge(info.sizes, maxDomain);
  const isLongRun = !info.mustProve && runs > DEFAULTS.runs;
  if (!wantsProof && !isLongRun) return undefined;

  const { size, ranges } = yield* resultOf(jobs, {
    kind: "partition",
    pieces: wantsProof ? PIECES_EACH * shard.count : 1,
  });
  const isProof = wantsProof && ranges.length > 0;
  // A run that may turn out to be a small proof cannot be divided before the body has shown what it draws.
  if (isProof ? size < MIN_PROOF : !isLongRun || size <= runs) return undefined;
  const edgesIn = (total: number): number[] =>
    [shard.index - 1, shard.index].map((edge) => Math.floor((total * edge) / shard.count));
  const [from, to] = edgesIn(runs);
  return { random: { from: [from], to: [to] }, proof: isProof ? ranges.slice(...edgesIn(ranges.length)) : undefined };
}
