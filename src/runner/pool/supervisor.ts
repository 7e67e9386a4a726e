import { isSameFailure, reportFault, type Signature, timeoutFault } from "../../lib/case/fault.js";
import { cutoffsOf } from "../../lib/case/statistics/profile.js";
import { summarise } from "../../lib/case/transcript.js";
import type { FuzzJob, Job, JobResults, Searched, WithMishaps } from "../../lib/engine/jobs.js";
import type { Partition } from "../../lib/engine/partition.js";
import type { ReplayJob } from "../../lib/engine/replay.js";
import type { CaseReport, Counts, Mishap, PropertyInfo } from "../../lib/engine/result.js";
import type { ResumeJob, ResumeResult } from "../../lib/engine/resume.js";
import type { SearchJob, SearchResult } from "../../lib/engine/search.js";
import type { ShrinkJob, ShrinkResult } from "../../lib/engine/shrink.js";
import { emptyTally } from "../../lib/engine/tally.js";
import type { VaryJob, VaryResult } from "../../lib/engine/vary.js";
import { type ErrorReport, headline, plainError } from "../../lib/value/error.js";
import type { Detail } from "../events.js";
import type { Problem, Reply, Target } from "../worker/protocol.js";
import { hasTimedOut } from "../worker/reply.js";
import { Connection } from "./connection.js";
import { type RunSlice, type Slice, searchInPieces } from "./divide.js";
import { watchForPause } from "./pauses.js";
import { Cancelled, type Pool, type Response, type WorkerCrash } from "./pool.js";

/** A search reports its progress, and can be divided, this often. */
const SLICE_MS = 100;
/** Careful cases are far slower than quick ones, and the second try has to get as far as the first did. */
const CAREFUL_SLICE_MS = 20_000;
const MAX_SHRINK_RESTARTS = 50;

/** A job could not be done at all. */
export class JobProblem {
  constructor(readonly problem: Problem) {}
}

export interface JobListener {
  /** Whether a profile of the inputs is wanted. */
  profiled: boolean;
  onDetails(details: readonly Detail[]): void;
  onProgress(counts: Counts): void;
  onOutput(text: string): void;
}

/**
 * Sees the jobs of one property through. Most are done at once by the task that began them. A long search gets more
 * tasks if workers are free, and the death of a worker is traced to its case and becomes a failure.
 */
export class Supervisor {
  /** Set once an error has escaped its case, after which each case is given time to show one. */
  private careful = false;
  /** The tasks that have the file loaded and wait for a job, and how many jobs are under way. */
  private readonly ready: Connection[] = [];
  private busy = 0;
  /** Every crash, hang and stray error since the last result. */
  private readonly mishaps: Mishap[] = [];

  constructor(
    private readonly info: PropertyInfo,
    private readonly pool: Pool,
    private readonly target: Target,
    private readonly listener: JobListener,
  ) {}

  /** Offers a task that has the file loaded. */
  offer(connection: Connection): void {
    this.ready.push(connection);
    this.releaseIdleSoon();
  }

  async complete(job: Exclude<Job, FuzzJob>): Promise<JobResults[Job["kind"]]> {
    return this.withMishaps(await this.dispatch(job));
  }

  withMishaps<T extends WithMishaps>(result: T): T {
    return { ...result, mishaps: [...(result.mishaps ?? []), ...this.mishaps.splice(0)] };
  }

  /** Takes note of the crash, the hang or the stray error in a response, if it has one. */
  note(response: Response): void {
    const kind = response.crash?.kind ?? (response.reply?.stray && "stray");
    if (kind && !this.mishaps.some((each) => each.kind === kind))
      this.mishaps.push({ kind, error: this.errorOf(response) });
  }

  private async dispatch(job: Exclude<Job, FuzzJob>): Promise<JobResults[Job["kind"]]> {
    if (job.kind === "search") return this.search(job);
    if (job.kind === "shrink") return this.shrink(job);
    if (job.kind === "replay") return this.replay(job);
    if (job.kind === "vary") return this.attempt<VaryResult>(job, { irrelevant: [], marked: {} });
    if (job.kind === "resume") return this.attempt<ResumeResult>(job, {});
    // A generator that kills the worker gives no ranges here, and is reported when its case is run.
    return (await this.send<Partition>(job)).reply?.value ?? { size: 0, ranges: [] };
  }

  /** A job that only adds to a failure is given up if it kills the worker. Its timeout is too short to prove a hang. */
  private async attempt<T>(job: VaryJob | ResumeJob, nothing: T): Promise<T> {
    const response = await this.send<T>(job, false, () => false);
    if (job.kind === "resume" && response.crash?.kind !== "timeout") this.note(response);
    return response.reply?.value ?? nothing;
  }

  async replay(job: ReplayJob): Promise<CaseReport> {
    const { reply, crash } = await this.send<CaseReport>(job, true);
    const report = crash
      ? await this.describe({ crash }, signatureOfCrash(crash), job.case)
      : (reply.value as CaseReport);

    if (!job.final && this.target.detailed) this.listener.onDetails([{ phase: "case", how: "replay", report }]);
    return report;
  }

  /** The report of a hang, a crash or an error that escaped its case. Without a signature it counts as flaky. */
  async describe(incident: Response, signature?: Signature, fatal = incident.crash?.entry.case): Promise<CaseReport> {
    const error = this.errorOf(incident);
    const { reply } = fatal
      ? await this.send<CaseReport>({
          kind: "replay",
          case: fatal,
          inputsOnly: true,
          output: incident.crash?.entry.output,
        })
      : {};
    if (reply?.value) return { ...reply.value, status: "failed", errors: [error], signature };
    const errors = [error, plainError("The input cannot be known: no one case brought this about when run again.")];
    return { status: "failed", case: { choices: [] }, inputs: [], entries: [], output: "", errors, anonymous: true };
  }

  /** Passes on what a job printed, and throws if it could not be done. */
  accept({ output, problem }: Reply): void {
    if (output) this.listener.onOutput(output);
    if (problem) throw new JobProblem(problem);
  }

  private search(job: SearchJob): Promise<Searched> {
    const cutoffs = this.listener.profiled && job.strategy !== "examples" ? cutoffsOf() : undefined;
    const runSlice: RunSlice = async (part, isWanted) => {
      const response = await this.send<SearchResult>(
        { ...part, slice: { ms: SLICE_MS, divide: true } },
        false,
        isWanted,
      );
      if (response.reply && !response.reply.stray) return sliceOf(response.reply);
      return isWanted() ? this.findCulprit(part, response) : undefined;
    };
    const workers = (): number =>
      this.busy + this.ready.filter(({ isReady }) => isReady).length + Number(this.pool.hasRoom);
    return searchInPieces(this.info, { ...job, cutoffs }, runSlice, workers, (details, progress) => {
      this.listener.onDetails(details);
      this.listener.onProgress(progress);
    });
  }

  /** Cases are deterministic, so running them again with care finds the culprit and confirms it at once. */
  private async findCulprit(job: SearchJob, first: Response): Promise<Slice> {
    const slice = { ms: CAREFUL_SLICE_MS, divide: false };
    const second = await this.send<SearchResult>({ ...job, slice }, true).catch((thrown) => {
      if (thrown instanceof JobProblem)
        thrown.problem.error.message += `\nBefore that: ${headline(this.errorOf(first))}`;
      throw thrown;
    });
    const again = second.reply && sliceOf(second.reply);
    if (again?.stop && "report" in again.stop && again.stop.by !== "discards") {
      this.careful ||= Boolean(first.reply);
      return again;
    }
    const incident = second.crash ? second : first;
    const report = await this.describe(incident, second.crash && signatureOfCrash(second.crash));
    const counts = incident.crash?.entry.counts ?? emptyTally();
    const tally = { ...emptyTally(), ...counts, failures: counts.failures + 1 };
    return { tally, stop: { by: "failures", report }, rest: [], horizon: 0, details: [] };
  }

  /** An attempt that kills the worker is either the same failure, and so a step forward, or one to avoid. */
  private async shrink(start: ShrinkJob): Promise<ShrinkResult> {
    const deadline = performance.now() + start.maxMs;
    const total: ShrinkResult = { steps: 0, attempts: 0, path: [] };
    let job = start;
    for (let restarts = 0; restarts < MAX_SHRINK_RESTARTS && job.maxMs > 0; restarts++) {
      const { reply, crash } = await this.send<ShrinkResult>(job, this.careful || job.signature.kind === "stray");
      if (reply) {
        const { best = total.best, steps, attempts, path, ...rest } = reply.value as ShrinkResult;
        this.listener.onDetails(reply.details);
        const sums = { steps: total.steps + steps, attempts: total.attempts + attempts };
        return { ...rest, ...sums, best, path: [...total.path, ...path] };
      }
      const { case: culprit, counts } = crash.entry;
      if (!culprit) break;
      total.attempts += counts.successes + counts.failures + counts.discards + 1;
      if (isSameFailure(job.signature, signatureOfCrash(crash))) {
        total.best = await this.describe({ crash }, job.signature);
        total.steps++;
        total.path.push(summarise(total.best));
        if (this.target.detailed) this.listener.onDetails([{ phase: "shrink", how: "shrink", report: total.best }]);
        job = { ...job, case: culprit };
      } else job = { ...job, avoid: [...job.avoid, culprit.choices] };
      job = { ...job, maxMs: deadline - performance.now(), maxAttempts: start.maxAttempts - total.attempts };
    }
    return { ...total, stopped: "its limit on attempts that hang or crash" };
  }

  /** A task waits only for a share of a job that is under way, and only while no other task needs its worker. */
  private releaseIdleSoon(): void {
    setImmediate(() => {
      if (this.busy === 0 || this.pool.hasQueue) for (const connection of this.ready.splice(0)) connection.release();
    });
  }

  private errorOf({ reply, crash }: Response): ErrorReport {
    if (!crash) return reply.stray as ErrorReport;
    if (crash.kind === "crash") return plainError(crash.cause);
    if (crash.entry.case) return reportFault(timeoutFault(this.info.settings.timeout));
    return plainError(`Timed out in a generator, a hook or a callback. ${crash.cause}`);
  }

  /** A piece of a search that one worker would never have reached is not `isWanted`. */
  private async send<T>(job: Job, careful = false, isWanted = (): boolean => true): Promise<Response<T>> {
    if (this.pool.isStopped) throw new Cancelled();
    let connection = this.ready.pop();
    while (connection && !connection.isReady) connection = this.ready.pop();
    connection ??= Connection.open(this.pool, this.target);
    this.busy++;
    const wasPaused = watchForPause();
    const response = await connection.send({ name: this.info.name, job, careful }).finally(() => {
      this.busy--;
      this.releaseIdleSoon();
    });
    if (response.crash?.isShared) return this.send(job, careful, isWanted);
    if (isWanted()) this.note(response);
    if (response.reply) {
      this.ready.push(connection);
      this.accept(response.reply);
      if (hasTimedOut(response.reply) && wasPaused(this.info.settings.timeout))
        return this.send(job, careful, isWanted);
    }
    return response as Response<T>;
  }
}

function sliceOf({ value, details }: Reply<SearchResult>): Slice {
  return { ...(value as SearchResult), details };
}

export function signatureOfCrash({ kind, cause }: WorkerCrash): Signature {
  return kind === "crash" ? { kind, name: cause } : { kind };
}
