import type { FuzzJob, FuzzResult } from "../../../lib/engine/fuzz.js";
import type { CaseReport, PropertyInfo } from "../../../lib/engine/result.js";
import type { Stop } from "../../../lib/engine/search.js";
import { addTallies, emptyTally, limitsOf, runsOf, type Tally } from "../../../lib/engine/tally.js";
import { plainError } from "../../../lib/value/error.js";
import type { Probed } from "../../bundle/probes/probed.js";
import type { FuzzStatus } from "../../events.js";
import type { Errand } from "../../pool/errand.js";
import type { Lane } from "../../pool/lane.js";
import type { Pool } from "../../pool/pool.js";
import { type Listener, RemoteHost } from "../../pool/supervisor.js";
import { SharedCorpus } from "../../store/corpus.js";

/** How long to look for the case behind a hang, a crash or a stray error that came too quickly to be noted. */
const SECOND_SEARCH_MS = 20_000;
const OVERTIME_SLICE_MS = 100;

/** A property that is to be fuzzed. */
export interface FuzzTarget {
  info: PropertyInfo;
  /** These two are for its plain bundle. */
  host: RemoteHost;
  errand: Errand;
  listener: Listener;
  onStatus(tally: Tally, status: FuzzStatus): void;
}

export interface FuzzOutcome {
  tally: Tally;
  stop?: Stop;
}

/** The fuzzing of one property: it keeps the workers' corpora alike, and confirms what they find. */
export class PropertyFuzzer {
  readonly ended: Promise<FuzzOutcome>;
  readonly corpus: SharedCorpus;
  readonly file: string;
  hasEnded = false;
  /** How many workers are at it, and the time that they have all spent. */
  busy = 0;
  spentMs = 0;
  private tally = emptyTally();
  private resolve!: (quarry: FuzzOutcome) => void;
  private reject!: (reason: unknown) => void;
  /** For each worker that has a corpus, how much of the shared one it has been sent. */
  private readonly sent = new Map<Lane, number>();
  private starts = 0;
  private readonly branches = new Set<number>();
  private startedAt: number | undefined;
  private lastNewAt = 0;
  /** Something failed, and the case is not known yet. Until it is, each case is noted and given time to settle. */
  private mystery: { report: CaseReport; until: number } | undefined;

  constructor(
    private readonly entrant: FuzzTarget,
    private readonly pool: Pool,
    root: string,
    private readonly probed: () => Probed,
  ) {
    this.file = entrant.info.file;
    this.corpus = new SharedCorpus(root, entrant.info);
    this.ended = new Promise((resolve, reject) => {
      [this.resolve, this.reject] = [resolve, reject];
    });
  }

  /** Whether it has to go on although the time is up: it has a failure to explain, or has yet to run any case. */
  get needsMore(): boolean {
    if (this.mystery) return performance.now() < this.mystery.until;
    return runsOf(this.tally) === 0 && this.busy === 0 && this.tally.discards <= limitsOf(this.entrant.info).discards;
  }

  endIfDone(): void {
    if (this.busy === 0 && !this.needsMore) this.end(this.mystery && { by: "failures", report: this.mystery.report });
  }

  /** Fuzzes on one worker, for as long as `allowance` says once that worker is ready. */
  async slice(allowance: () => number): Promise<void> {
    const { info, errand, listener } = this.entrant;
    this.busy++;
    try {
      const probed = { ...errand, target: this.probed().target, open: true };
      const host = new RemoteHost(info, this.pool, probed, listener, undefined);
      const careful = Boolean(this.mystery);
      // These two go on when the time is up, and would then get one case to a slice.
      const least = careful || (runsOf(this.tally) === 0 && this.tally.discards > 0) ? OVERTIME_SLICE_MS : 0;
      const stop = await this.pool.submit(probed, (lane) =>
        this.runOn(lane, host, Math.max(least, allowance()), careful),
      );
      if (stop && !this.hasEnded) await this.confirm(stop, careful);
    } catch (thrown) {
      this.hasEnded = true;
      this.reject(thrown);
    }
    this.busy--;
  }

  private async runOn(lane: Lane, host: RemoteHost, ms: number, careful: boolean): Promise<Stop | undefined> {
    if (this.hasEnded) return undefined;
    const began = performance.now();
    if (this.startedAt === undefined) this.startedAt = this.lastNewAt = began;
    const known = this.sent.get(lane);
    const { cases, serial } = this.corpus.since(known ?? 0);
    const job: FuzzJob = { kind: "fuzz", ms, cases };
    // The first worker's random cases are those of a plain run.
    if (known === undefined) job.start = { salt: "\n".repeat(this.starts++), literals: this.probed().literals };
    const { result, mishap } = await host.fuzz(lane, job, careful);
    this.spentMs += performance.now() - began;
    if (result) this.sent.set(lane, serial);
    else this.sent.delete(lane);
    if (result) this.absorb(result);
    else if (!mishap) return this.runOn(lane, host, ms, careful);
    return result?.stop ?? (mishap && { by: "failures", report: mishap });
  }

  private absorb({ tally, found, dropped, branches }: FuzzResult): void {
    this.corpus.update(found, dropped);
    if (this.hasEnded) return;
    const now = performance.now();
    const { size } = this.branches;
    for (const branch of branches) this.branches.add(branch);
    if (this.branches.size > size) this.lastNewAt = now;
    this.tally = addTallies(this.tally, tally);
    this.entrant.onStatus(this.tally, {
      casesPerSecond: Math.round((1000 * runsOf(this.tally)) / (now - (this.startedAt as number))),
      branches: this.branches.size,
      sinceNewBranchMs: Math.round(now - this.lastNewAt),
      corpus: this.corpus.size,
    });
  }

  /** Runs a find again without probes, so that all that is reported and saved holds for a plain run. */
  private async confirm(stop: Stop, wasCareful: boolean): Promise<void> {
    if (stop.by === "domain") return this.end(stop);
    const { report: found } = stop;
    if (found.anonymous) {
      this.mystery ??= { report: found, until: performance.now() + SECOND_SEARCH_MS };
      return wasCareful ? this.end(stop) : undefined;
    }
    const report = await this.entrant.host.replay({ kind: "replay", case: found.case });
    if (report.status === found.status) return this.end({ ...stop, report });
    if (found.signature?.kind === "timeout") {
      // Only the probes made it too slow.
      this.mystery = undefined;
      return;
    }
    const note = plainError("This happened while fuzzing. The same case without instrumentation ended otherwise.");
    this.end({ ...stop, report: { ...found, signature: undefined, errors: [...found.errors, note] } });
  }

  private end(stop?: Stop): void {
    this.hasEnded = true;
    this.resolve({ tally: this.tally, stop });
  }
}
