import { run } from "../../lib/base/task.js";
import { reportFault, type Signature, timeoutFault } from "../../lib/case/fault.js";
import { cutoffsOf } from "../../lib/case/statistics/profile.js";
import type { Case } from "../../lib/choice/token.js";
import type { Host } from "../../lib/engine/explain.js";
import type { FuzzJob, FuzzResult } from "../../lib/engine/fuzz.js";
import type { Partition, PartitionJob } from "../../lib/engine/partition.js";
import type { ReplayJob } from "../../lib/engine/replay.js";
import type { CaseReport, PropertyInfo } from "../../lib/engine/result.js";
import type { SearchJob, SearchResult, Stop } from "../../lib/engine/search.js";
import { type ShrinkJob, type ShrinkResult, summarise } from "../../lib/engine/shrink.js";
import { type Counts, emptyTally, type Tally } from "../../lib/engine/tally.js";
import { aim } from "../../lib/guided/aim.js";
import { type ErrorReport, plainError } from "../../lib/value/error.js";
import { SLICE_MS } from "../opening.js";
import type { Detail, Job, JobResults, Reply } from "../worker/protocol.js";
import { type Slice, searchInPieces } from "./divide.js";
import type { Errand } from "./errand.js";
import type { Lane, Order, Response, WorkerCrash } from "./lane.js";
import type { Pool } from "./pool.js";

/** Careful cases are far slower than quick ones, and the second try has to get as far as the first did. */
const CAREFUL_SLICE_MS = 20_000;
const MAX_SHRINK_RESTARTS = 50;

/** A job could not be done at all. */
export class JobProblem {
  constructor(readonly problem: NonNullable<Reply["problem"]>) {}
}

export interface Listener {
  /** Whether every case and shrink step is wanted. */
  detailed: boolean;
  /** Whether a profile of the inputs is wanted. */
  profiled: boolean;
  onDetails(details: readonly Detail[]): void;
  onProgress(counts: Counts): void;
  onOutput(text: string): void;
}

/** Runs one property's jobs on the pool, and turns the death of a worker into a failing case. */
export class RemoteHost implements Host {
  /** Set once an error has escaped its case, after which each case is given time to show one. */
  private careful = false;

  constructor(
    private readonly info: PropertyInfo,
    private readonly pool: Pool,
    private readonly errand: Errand,
    private readonly listener: Listener,
    readonly found: Host["found"],
    /** The response to the property's first job, if a worker ran that in a head start. */
    private opened?: Response<SearchResult>,
  ) {}

  async search(job: SearchJob): Promise<{ tally: Tally; stop?: Stop }> {
    return run(aim(this.info, job, (part) => this.searchRange(part)));
  }

  private searchRange(job: SearchJob): Promise<Pick<SearchResult, "tally" | "stop">> {
    const runSlice = async (part: SearchJob, isWanted: () => boolean): Promise<Slice | undefined> => {
      const { opened } = this;
      this.opened = undefined;
      if (opened?.reply && !opened.reply.stray) return sliceOf(this.heed(opened.reply));
      return this.pool.submit({ ...this.errand, open: part.range !== job.range }, async (lane) => {
        const slice = { ms: SLICE_MS, divide: this.pool.hasRoom };
        return isWanted() ? this.searchSlice(lane, { ...part, slice }, opened) : undefined;
      });
    };
    const cutoffs = this.listener.profiled && job.strategy !== "examples" ? cutoffsOf() : undefined;
    return searchInPieces(this.info, { ...job, cutoffs }, runSlice, (details, progress) => {
      this.listener.onDetails(details);
      this.listener.onProgress(progress);
    });
  }

  shrink(job: ShrinkJob): Promise<ShrinkResult> {
    return this.pool.submit(this.errand, (lane) => this.shrinkOn(lane, job));
  }

  /** A generator that kills the worker gives no ranges here, and is reported when its case is run. */
  partition(job: PartitionJob): Promise<Partition> {
    return this.pool.submit(this.errand, async (lane) => {
      return (await this.send(lane, job)).reply?.value ?? { size: 0, ranges: [] };
    });
  }

  replay(job: ReplayJob): Promise<CaseReport> {
    return this.pool.submit(this.errand, async (lane) => {
      const { reply, casualty } = await this.send(lane, job, true);
      const report = casualty
        ? await this.describe(lane, job.case, this.errorOf(casualty), signatureOf(casualty))
        : (reply.value as CaseReport);
      if (reply?.stray && report.status === "passed") throw new JobProblem({ kind: "threw", error: reply.stray });
      if (!job.final && this.listener.detailed) this.listener.onDetails([{ phase: "case", how: "replay", report }]);
      return report;
    });
  }

  /** A `mishap` is a hang, a crash or an error that escaped its case. */
  async fuzz(lane: Lane, job: FuzzJob, careful: boolean): Promise<{ result?: FuzzResult; mishap?: CaseReport }> {
    const { reply, casualty } = await this.send(lane, job, careful);
    if (casualty) {
      return { mishap: await this.describe(lane, casualty.entry.case, this.errorOf(casualty), signatureOf(casualty)) };
    }
    return { result: reply.value, mishap: reply.stray && (await this.describe(lane, undefined, reply.stray)) };
  }

  private async searchSlice(lane: Lane, job: SearchJob, opened?: Response<SearchResult>): Promise<Slice> {
    const first = await this.send(lane, job, false, opened);
    if (first.reply && !first.reply.stray) return sliceOf(first.reply);

    // Cases are deterministic, so running them again with care finds the culprit and confirms it at once.
    const second = await this.send(lane, { ...job, slice: { ms: CAREFUL_SLICE_MS, divide: false } }, true);
    const again = second.reply && sliceOf(second.reply);
    if (again?.stop && again.stop.by !== "target") {
      this.careful ||= Boolean(first.reply);
      return again;
    }
    const { casualty } = second.casualty ? second : first;
    const error = casualty ? this.errorOf(casualty) : (first.reply?.stray as ErrorReport);
    const signature = second.casualty && signatureOf(second.casualty);
    const report = await this.describe(lane, casualty?.entry.case, error, signature);
    const counts = casualty?.entry.counts ?? emptyTally();
    const tally = { ...emptyTally(), ...counts, failures: counts.failures + 1 };
    return { tally, stop: { by: "failures", report }, rest: [], horizon: 0, details: [] };
  }

  /** An attempt that kills the worker is either the same failure, and so a step forward, or one to steer round. */
  private async shrinkOn(lane: Lane, start: ShrinkJob): Promise<ShrinkResult> {
    const deadline = performance.now() + start.maxMs;
    const total: ShrinkResult = { steps: 0, attempts: 0, path: [] };
    let job = start;
    for (let restarts = 0; restarts < MAX_SHRINK_RESTARTS && job.maxMs > 0; restarts++) {
      const { reply, casualty } = await this.send(lane, job, this.careful || job.signature.kind === "stray");
      if (reply) {
        const { best = total.best, steps, attempts, path, ...rest } = reply.value as ShrinkResult;
        this.listener.onDetails(reply.details);
        const sums = { steps: total.steps + steps, attempts: total.attempts + attempts };
        return { ...rest, ...sums, best, path: [...total.path, ...path] };
      }
      const { case: culprit, counts } = casualty.entry;
      if (!culprit) break;
      total.attempts += counts.successes + counts.failures + counts.discards + 1;
      const { kind, name } = signatureOf(casualty);
      if (kind === job.signature.kind && name === job.signature.name) {
        total.best = await this.describe(lane, culprit, this.errorOf(casualty), job.signature);
        total.steps++;
        total.path.push(summarise(total.best));
        if (this.listener.detailed) this.listener.onDetails([{ phase: "shrink", how: "shrink", report: total.best }]);
        job = { ...job, case: culprit };
      } else job = { ...job, avoid: [...job.avoid, culprit.choices] };
      job = { ...job, maxMs: deadline - performance.now(), maxAttempts: start.maxAttempts - total.attempts };
    }
    return { ...total, stopped: "its limit on attempts that hang or crash" };
  }

  /** Tells of a case that cannot be run to its end. Without a signature it counts as flaky. */
  private async describe(
    lane: Lane,
    fatal: Case | undefined,
    error: ErrorReport,
    signature?: Signature,
  ): Promise<CaseReport> {
    const { reply } = fatal ? await this.send(lane, { kind: "replay", case: fatal, inputsOnly: true }) : {};
    if (reply?.value) return { ...reply.value, status: "failed", errors: [error], signature };
    const errors = [error, plainError("The input cannot be known: no one case brought this about when run again.")];
    return { status: "failed", case: { choices: [] }, inputs: [], entries: [], output: "", errors, anonymous: true };
  }

  private errorOf({ kind, cause, entry }: WorkerCrash): ErrorReport {
    if (kind === "crash") return plainError(cause);
    if (entry.case) return reportFault(timeoutFault(this.info.settings.timeout));
    return plainError(`Timed out in a generator, a hook or a callback. ${cause}`);
  }

  /** `opened` is the response, if the job has been run already. */
  private async send<J extends Job>(
    lane: Lane,
    job: J,
    careful = false,
    opened?: Response<unknown>,
  ): Promise<Response<JobResults[J["kind"]]>> {
    const { name, settings } = this.info;
    const order: Order = {
      request: { kind: "job", target: this.errand.target, name, job, careful, detailed: this.listener.detailed },
      timeout: job.kind === "shrink" ? job.timeout : settings.timeout,
    };
    const response = (opened ?? (await lane.request(order))) as Response<JobResults[J["kind"]]>;
    if (response.casualty?.shared) return this.send(lane, job, careful);
    if (response.reply) this.heed(response.reply);
    return response;
  }

  private heed<T>(reply: Reply<T>): Reply<T> {
    if (reply.output) this.listener.onOutput(reply.output);
    if (reply.problem) throw new JobProblem(reply.problem);
    return reply;
  }
}

function sliceOf({ value, details }: Reply<JobResults["search"]>): Slice {
  return { ...(value as JobResults["search"]), details };
}

function signatureOf({ kind, cause }: WorkerCrash): Signature {
  return kind === "crash" ? { kind, name: cause } : { kind };
}
