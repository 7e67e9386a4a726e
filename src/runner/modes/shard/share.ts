import type { Range } from "../../../lib/choice/range.js";
import { tooLarge } from "../../../lib/engine/cases.js";
import type { Host } from "../../../lib/engine/explain.js";
import type { Partition } from "../../../lib/engine/partition.js";
import type { Outcome, PropertyInfo } from "../../../lib/engine/result.js";
import type { SearchJob, Stop } from "../../../lib/engine/search.js";
import { DEFAULTS, type PlainSettings } from "../../../lib/engine/settings.js";
import { addCounts, addTallies, emptyTally, isCounted, type Tally } from "../../../lib/engine/tally.js";
import type { RemoteHost } from "../../pool/supervisor.js";

/** One of `count` machines; `index` starts at 1. */
export interface Shard {
  index: number;
  count: number;
}

/** What one shard found of a property whose cases were divided. Only a merge can judge the whole. */
export interface Part {
  settings: PlainSettings;
  /** How the shard's cases were chosen. Missing until all of them have run, or one has ended the search. */
  strategy?: "random" | "proof";
  tally: Tally;
}

/** A smaller proof is not worth dividing. */
const MIN_PROOF = 100;
/** More pieces than shards even out a count that is no power of two. */
const PIECES_EACH = 8;

/**
 * This shard's share of a long run or a proof; nothing if the property should go whole to one shard.
 * Every shard comes to the same decision, because it depends on the property alone.
 */
export async function shareOf(
  info: PropertyInfo,
  prove: boolean,
  shard: Shard,
  host: RemoteHost,
): Promise<Share | undefined> {
  const { runs, maxDomain, checkCoverage } = info.settings;
  // In these, whether a case matters depends on the counts of all those before it.
  if (shard.count === 1 || info.expectation !== "all" || isCounted(info) || checkCoverage) return undefined;
  const wantsProof = (info.mustProve || prove) && !tooLarge(info.sizes, maxDomain);
  if (!wantsProof && (info.mustProve || runs <= DEFAULTS.runs)) return undefined;

  const partition = await host.partition({ kind: "partition", pieces: wantsProof ? PIECES_EACH * shard.count : 1 });
  const isProof = wantsProof && partition.ranges.length > 0;
  // A run that may turn out to be a small proof cannot be divided before the body has shown what it draws.
  const isLong = isProof
    ? partition.size >= MIN_PROOF
    : !info.mustProve && runs > DEFAULTS.runs && partition.size > runs;
  return isLong ? new Share(info, shard, partition, host) : undefined;
}

/** Narrows each search to this shard's cases, and keeps what a merge will need. */
export class Share implements Host {
  readonly part: Part;
  readonly shrink: Host["shrink"];
  readonly replay: Host["replay"];
  readonly found: Host["found"];
  private stopped = false;

  constructor(
    info: PropertyInfo,
    private readonly shard: Shard,
    private readonly partition: Partition,
    private readonly host: Host,
  ) {
    this.part = { settings: info.settings, tally: emptyTally() };
    this.shrink = (job) => host.shrink(job);
    this.replay = (job) => host.replay(job);
    this.found = host.found;
  }

  async search(job: SearchJob): Promise<{ tally: Tally; stop?: Stop }> {
    const { strategy } = job;
    let tally = emptyTally();
    if (strategy === "examples") return this.shard.index === 1 ? this.host.search(job) : { tally };
    if (strategy === "small proof") return { tally, stop: { by: "domain", reason: "", sampled: false } };
    if (strategy === "proof" && this.partition.ranges.length === 0) return this.host.search(job);

    let stop: Stop | undefined;
    for (const range of this.rangesOf(job)) {
      const result = await this.host.search({ ...job, range, before: addCounts(job.before, tally) });
      tally = addTallies(tally, result.tally);
      stop = result.stop;
      if (stop) break;
    }
    if (stop?.by === "domain") return { tally, stop };
    Object.assign(this.part, { strategy, tally });
    this.stopped = stop !== undefined;
    return { tally, stop };
  }

  /** A share that held proves nothing alone, and one that was all discards is no reason to give up. */
  judge(outcome: Outcome): Outcome {
    return this.part.strategy && !this.stopped
      ? { ...outcome, status: "passed", reason: undefined, discardedAt: undefined }
      : outcome;
  }

  private rangesOf({ strategy, range }: SearchJob): Range[] {
    const { index, count } = this.shard;
    const { ranges } = this.partition;
    const total = strategy === "proof" ? ranges.length : range.to[0];
    const [from, to] = [index - 1, index].map((edge) => Math.floor((total * edge) / count));
    if (strategy === "proof") return ranges.slice(from, to);
    return from < to ? [{ from: [from], to: [to] }] : [];
  }
}
