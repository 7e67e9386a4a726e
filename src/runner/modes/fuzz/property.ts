import type { FuzzResult, FuzzSlice } from "../../../lib/engine/fuzz.js";
import type { JobResults, Searched } from "../../../lib/engine/jobs.js";
import type { CaseReport, Mishap, PropertyInfo, Tally } from "../../../lib/engine/result.js";
import type { Stop } from "../../../lib/engine/search.js";
import { addTallies, emptyTally, limitsOf, runsOf } from "../../../lib/engine/tally.js";
import type { PlacedLiteral } from "../../../lib/guided/dictionary.js";
import { plainError } from "../../../lib/value/error.js";
import type { FuzzStatus } from "../../events.js";
import type { Connection } from "../../pool/connection.js";
import { watchForPause } from "../../pool/pauses.js";
import type { Response } from "../../pool/pool.js";
import { type Supervisor, signatureOfCrash } from "../../pool/supervisor.js";
import { SharedCorpus } from "../../store/corpus.js";
import type { Target } from "../../worker/protocol.js";
import { hasTimedOut } from "../../worker/reply.js";

/** How long to look for the case behind a hang, a crash or a stray error that came too quickly to be noted. */
const SECOND_SEARCH_MS = 20_000;
const OVERTIME_SLICE_MS = 100;
const MAX_SLOWDOWN = 20;

/** A property that is to be fuzzed. */
export interface FuzzedProperty {
  info: PropertyInfo;
  /** These two are for its plain bundle. */
  supervisor: Supervisor;
  target: Target;
  onStatus(tally: Tally, status: FuzzStatus): void;
}

/** A file with its instrumented bundle, and the literals of its code. */
export interface ProbedTarget {
  target: Target;
  literals: PlacedLiteral[];
}

/** The fuzzing of one property: it keeps the workers' corpora alike, and confirms what they find. */
export class PropertyFuzzer {
  readonly ended: Promise<Searched>;
  readonly corpus: SharedCorpus;
  readonly file: string;
  hasEnded = false;
  /** How many workers are at it, and the time that they have all spent. */
  busy = 0;
  spentMs = 0;
  private tally = emptyTally();
  private resolve!: (searched: JobResults["fuzz"]) => void;
  private reject!: (reason: unknown) => void;
  /** For each task that has a corpus, how much of the shared one it has been sent. */
  private readonly sent = new WeakMap<Connection, number>();
  private mishaps: Mishap[] = [];
  private starts = 0;
  private readonly branches = new Set<number>();
  private startedAt: number | undefined;
  private lastNewAt = 0;
  /** Something failed, and the case is not known yet. Until it is, each case is noted and given time to settle. */
  private unexplained: { report: CaseReport; until: number } | undefined;

  constructor(
    private readonly fuzzed: FuzzedProperty,

    root: string,
    readonly probed: () => ProbedTarget,
  ) {
    this.file = fuzzed.info.file;
    this.corpus = new SharedCorpus(root, fuzzed.info);
    this.ended = new Promise((resolve, reject) => {
      [this.resolve, this.reject] = [resolve, reject];
    });
  }

  /** Whether it has to go on although the time is up: it has a failure to explain, or has yet to run any case. */
  get needsMore(): boolean {
    if (this.unexplained) return performance.now() < this.unexplained.until;
    return runsOf(this.tally) === 0 && this.busy === 0 && this.tally.discards <= limitsOf(this.fuzzed.info).discards;
  }

  endIfDone(): void {
    if (this.busy === 0 && !this.needsMore)
      this.end(this.unexplained && { by: "failures", report: this.unexplained.report });
  }

  /** Fuzzes for `ms` on a task that has the instrumented bundle. */
  async slice(connection: Connection, ms: number): Promise<void> {
    this.busy++;
    try {
      const careful = Boolean(this.unexplained);
      // These two go on when the time is up, and would then get one case to a slice.
      const least = careful || (runsOf(this.tally) === 0 && this.tally.discards > 0) ? OVERTIME_SLICE_MS : 0;
      const stop = await this.runOn(connection, Math.max(least, ms), careful);
      if (stop && !this.hasEnded) await this.confirm(stop, careful);
    } catch (thrown) {
      this.hasEnded = true;
      this.reject(thrown);
    }
    this.busy--;
  }

  private async runOn(connection: Connection, ms: number, careful: boolean): Promise<Stop | undefined> {
    const { info, supervisor } = this.fuzzed;
    const began = performance.now();
    if (this.startedAt === undefined) this.startedAt = this.lastNewAt = began;
    const known = this.sent.get(connection);
    const { cases, serial } = this.corpus.since(known ?? 0);
    const job: FuzzSlice = { kind: "fuzz slice", ms, cases };
    // The first task's random cases are those of a plain run.
    if (known === undefined) job.start = { salt: "\n".repeat(this.starts++), literals: this.probed().literals };
    const wasPaused = watchForPause();
    const response = (await connection.send({ name: info.name, job, careful })) as Response<FuzzResult>;
    const { reply, crash } = response;
    this.spentMs += performance.now() - began;
    this.sent.set(connection, serial);
    if (reply) supervisor.accept(reply);
    if (reply?.value) this.absorb(reply.value);
    if (reply && hasTimedOut(reply) && wasPaused(info.settings.timeout)) return undefined;
    if (crash ? crash.isShared : !reply.stray && !reply.value?.stop) return undefined;
    // What follows needs a worker for the plain bundle.
    connection.release();
    return (
      reply?.value?.stop ?? {
        by: "failures",
        report: await supervisor.describe(response, crash && signatureOfCrash(crash)),
      }
    );
  }

  private absorb({ tally, found, dropped, branches }: FuzzResult): void {
    this.corpus.update(found, dropped);
    if (this.hasEnded) return;
    const now = performance.now();
    const { size } = this.branches;
    for (const branch of branches) this.branches.add(branch);
    if (this.branches.size > size) this.lastNewAt = now;
    this.tally = addTallies(this.tally, tally);
    this.fuzzed.onStatus(this.tally, {
      casesPerSecond: Math.round((1000 * runsOf(this.tally)) / (now - (this.startedAt as number))),
      branches: this.branches.size,
      sinceNewBranchMs: Math.round(now - this.lastNewAt),
      corpus: this.corpus.size,
    });
  }

  /** Runs a find again without probes, so that all that is reported and saved holds for a plain run. */
  private async confirm(stop: Stop, wasCareful: boolean): Promise<void> {
    if (!("report" in stop)) return this.end(stop);
    const { report: found } = stop;
    if (found.anonymous) {
      this.unexplained ??= { report: found, until: performance.now() + SECOND_SEARCH_MS };
      return wasCareful ? this.end(stop) : undefined;
    }
    const { info, supervisor } = this.fuzzed;
    const report = await supervisor.replay({ kind: "replay", case: found.case });
    if (report.status === found.status) return this.end({ ...stop, report });
    // Probes slow code down, so they can explain the timeout of a case that is slow without them too.
    if (found.signature?.kind === "timeout" && (report.durationMs ?? 0) * MAX_SLOWDOWN > info.settings.timeout) {
      const error = plainError(
        "A slow case timed out while fuzzing, and passed without instrumentation. Raise the timeout.",
      );
      this.mishaps = [{ kind: "timeout", error, isExcused: true }];
      this.unexplained = undefined;
      return;
    }
    const note = plainError("This happened while fuzzing. The same case without instrumentation ended otherwise.");
    this.end({ ...stop, report: { ...found, signature: undefined, errors: [...found.errors, note] } });
  }

  private end(stop?: Stop): void {
    this.hasEnded = true;
    this.resolve(this.fuzzed.supervisor.withMishaps({ tally: this.tally, stop, mishaps: this.mishaps }));
  }
}
