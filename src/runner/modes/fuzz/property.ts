import type { FuzzResult, FuzzSlice } from "../../../lib/engine/fuzz.js";
import type { JobResults, Searched } from "../../../lib/engine/jobs.js";
import type { CaseReport, Mishap, PropertyInfo, Tally } from "../../../lib/engine/result.js";
import type { Stop } from "../../../lib/engine/search.js";
import { addTallies, emptyTally, limitsOf, runsOf } from "../../../lib/engine/tally.js";
import { plainError } from "../../../lib/value/error.js";
import type { FuzzStatus } from "../../events.js";
import { Connection } from "../../pool/connection.js";
import { watchForPause } from "../../pool/pauses.js";
import type { Pool, Response, WorkerCrash } from "../../pool/pool.js";
import { type Supervisor, signatureOfCrash } from "../../pool/supervisor.js";
import { SharedCorpus } from "../../store/corpus.js";
import type { Target } from "../../worker/protocol.js";
import { hasTimedOut } from "../../worker/reply.js";
import type { FileOptions, FuzzedFile, ProbedTarget } from "./file.js";

/** How long to look for the case behind a hang, a crash or a stray error that came too quickly to be noted. */
const SECOND_SEARCH_MS = 20_000;
const OVERTIME_SLICE_MS = 100;
const MAX_SLOWDOWN = 20;
/** Fewer cases say too little of what the code can do. */
const CASES_TO_WARN = 100;

/** A property that is to be fuzzed. */
export interface FuzzedProperty {
  info: PropertyInfo;
  /** These two are for its plain bundle. */
  supervisor: Supervisor;
  target: Target;
  onStatus(tally: Tally, status: FuzzStatus): void;
}

/** The fuzzing of one property: it keeps the workers' corpora alike, and confirms what they find. */
export class PropertyFuzzer {
  readonly ended: Promise<Searched>;
  readonly corpus: SharedCorpus;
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
  /** How long any worker has been at it, since it may take turns with others; and that time at its last new branch. */
  private activeMs = 0;
  private lastNewMs = 0;
  private lastSliceEnd = 0;
  /** Something failed, and the case is not known yet. Until it is, each case is noted and given time to settle. */
  private unexplained: { report: CaseReport; until: number } | undefined;

  constructor(
    private readonly fuzzed: FuzzedProperty,
    readonly file: FuzzedFile,
    private readonly pool: Pool,
    private readonly options: FileOptions & { isShort?: boolean },
  ) {
    this.corpus = new SharedCorpus(options.root, fuzzed.info);
    this.ended = new Promise((resolve, reject) => {
      [this.resolve, this.reject] = [resolve, reject];
    });
  }

  /** Whether it has to go on although the time is up: it has a failure to explain, or has yet to run any case. */
  get needsMore(): boolean {
    if (this.unexplained) return performance.now() < this.unexplained.until;
    if (this.options.isShort) return false;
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
      const { probed } = this.file;
      const stop = await this.runOn(connection, probed, Math.max(least, ms), careful);
      if (stop && !this.hasEnded) await this.confirm(stop, probed, careful);
    } catch (thrown) {
      this.hasEnded = true;
      this.reject(thrown);
    }
    this.busy--;
  }

  private async runOn(
    connection: Connection,
    probed: ProbedTarget,
    ms: number,
    careful: boolean,
  ): Promise<Stop | undefined> {
    const { info, supervisor } = this.fuzzed;
    const began = performance.now();
    const known = this.sent.get(connection);
    const { cases, serial } = this.corpus.since(known ?? 0);
    const job: FuzzSlice = { kind: "fuzz slice", ms, cases };
    // The first task's random cases are those of a plain run.
    if (known === undefined) job.start = { salt: "\n".repeat(this.starts++), literals: probed.literals };
    const wasPaused = watchForPause();
    const response = (await connection.send({ name: info.name, job, careful })) as Response<FuzzResult>;
    const { reply, crash } = response;
    const ended = performance.now();
    this.spentMs += ended - began;
    this.activeMs += ended - Math.max(began, this.lastSliceEnd);
    this.lastSliceEnd = ended;
    this.sent.set(connection, serial);
    if (reply?.problem && probed.hasPackages) return void this.file.dropPackages(reply.problem.error.message);
    if (crash && probed.hasPackages && known === undefined && isBeforeCases(crash))
      return void this.file.dropPackages(crash.cause);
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
    const { size } = this.branches;
    for (const branch of branches) this.branches.add(branch);
    if (this.branches.size > size) this.lastNewMs = this.activeMs;
    this.tally = addTallies(this.tally, tally);
    this.fuzzed.onStatus(this.tally, {
      casesPerSecond: Math.round((1000 * runsOf(this.tally)) / this.activeMs),
      branches: this.branches.size,
      sinceNewBranchMs: Math.round(this.activeMs - this.lastNewMs),
      corpus: this.corpus.size,
    });
  }

  /** Runs a find again without probes, so that all that is reported and saved holds for a plain run. */
  private async confirm(stop: Stop, probed: ProbedTarget, wasCareful: boolean): Promise<void> {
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
    if (probed.hasPackages && (await this.recurs(found, probed.target)))
      return this.file.dropPackages(found.errors[0]?.message ?? "A case ended otherwise than in a plain run.");
    const note = plainError("This happened while fuzzing. The same case without instrumentation ended otherwise.");
    this.end({ ...stop, report: { ...found, signature: undefined, errors: [...found.errors, note] } });
  }

  /** Whether a case ends in the same way when it is the first to run on a bundle. If so, chance is not to blame. */
  private async recurs(found: CaseReport, target: Target): Promise<boolean> {
    const connection = Connection.open(this.pool, target);
    const job = { kind: "replay", case: found.case } as const;
    const { reply } = (await connection.send({
      name: this.fuzzed.info.name,
      job,
      careful: true,
    })) as Response<CaseReport>;
    connection.release();
    return reply?.value?.status === found.status;
  }

  /** Only a condition that went both ways, or a score, can tell one case from another. */
  private warnIfUnguided(): void {
    const { branches, tally } = this;
    const isGuided = tally.peaks.length > 0 || [...branches].some((branch) => branches.has(branch ^ 1));
    if (isGuided || runsOf(tally) < CASES_TO_WARN) return;
    const { file, name } = this.fuzzed.info;
    this.options.warn(
      `Fuzzing had nothing to guide it in "${name}" of ${file}: every case took the same branches, so it was no better than a plain run.\n` +
        "It cannot see into native code, Node's own modules or the packages that fuzzPackages leaves out. t.target can guide it.",
    );
  }

  private warnIfBrief(): void {
    if (runsOf(this.tally) >= this.fuzzed.info.settings.runs) return;
    this.options.warn(
      "Fuzzing gave some properties fewer cases than a plain run does. Give --fuzz more time, or select fewer with -t.",
    );
  }

  private end(stop?: Stop): void {
    if (!stop && !this.hasEnded) {
      this.warnIfUnguided();
      this.warnIfBrief();
    }
    this.hasEnded = true;
    this.resolve(this.fuzzed.supervisor.withMishaps({ tally: this.tally, stop, mishaps: this.mishaps }));
  }
}

/** Whether a worker hung or died in loading its file or in a `beforeAll`. */
function isBeforeCases({ isShared, entry }: WorkerCrash): boolean {
  return !isShared && !entry.case && Object.values(entry.counts).every((count) => count === 0);
}
