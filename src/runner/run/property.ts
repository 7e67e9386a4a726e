import { formatSite } from "../../lib/base/stack.js";
import type { Signature } from "../../lib/case/fault.js";
import { decodeToken } from "../../lib/choice/token.js";
import { blameless } from "../../lib/engine/explain.js";
import type { Job, JobResults, Searched } from "../../lib/engine/jobs.js";
import type { CaseReport, Counts, Failure, Outcome, ShardOutcome, Tally } from "../../lib/engine/result.js";
import { failuresOf } from "../../lib/engine/result.js";
import { runsOf } from "../../lib/engine/tally.js";
import { entriesOf } from "../../lib/engine/warnings.js";
import { headline } from "../../lib/value/error.js";
import { type FuzzStatus, hasFailed, type PropertyResult, type ReportedFailure } from "../events.js";
import type { Campaign } from "../modes/fuzz/campaign.js";
import type { Connection } from "../pool/connection.js";
import { Cancelled, type Pool } from "../pool/pool.js";
import { type JobListener, JobProblem, Supervisor } from "../pool/supervisor.js";
import { isSameCase } from "../store/failures.js";
import type { Saver } from "../store/saved.js";
import type { Listed, PlannedRun, Problem, Target } from "../worker/protocol.js";
import type { RunContext } from "./context.js";
import { withSourcePlaces } from "./places.js";
import { reproduceCommand } from "./reproduce.js";
import type { Traceable } from "./trace.js";

/** One property in a run: it plans the cases, saves what fails, and has a result to give at any moment. */
export class PropertyRun {
  private outcome: ShardOutcome;
  private readonly supervisor: Supervisor;
  private readonly results: PlannedRun["results"] = [];
  /** Those of the failing cases, before and after they were shrunk. */
  private readonly reports: CaseReport[] = [];
  private save: Saver | undefined;
  /** The file of each failure. */
  private savedTo: (string | undefined)[] = [];
  private startedAt: number | undefined;
  private durationMs = 0;
  private fuzz: FuzzStatus | undefined;

  constructor(
    readonly listed: Listed,
    /** Whether it falls to this shard if it is not divided. */
    private readonly isOwn: boolean,
    private readonly context: RunContext,
    pool: Pool,
    private readonly target: Target,
  ) {
    this.outcome = { status: "skipped", seed: listed.settings.seed, runs: 0, discards: 0, warnings: [] };
    this.supervisor = new Supervisor(listed, pool, target, this.listener());
  }

  planned(): PlannedRun {
    const { options, saved, campaign } = this.context;
    const { cases, prove, shard, bail } = options;
    const known = typeof cases === "object" ? [{ case: cases }] : cases === "repeat" ? [] : saved.known(this.listed);
    const explore = typeof cases !== "object" && cases !== "saved";
    const plan = {
      known,
      explore,
      prove,
      bail,
      fuzz: campaign !== undefined,
      shard: shard && { ...shard, isOwn: this.isOwn },
    };
    return { name: this.listed.name, plan, results: this.results };
  }

  /** Sees a job through, starting on the task that came to it. Gives nothing if the property cannot go on. */
  async complete(job: Job, connection: Connection): Promise<JobResults[Job["kind"]] | undefined> {
    if (this.startedAt === undefined) this.progress("running", 0);
    this.startedAt ??= performance.now();
    this.supervisor.offer(connection);
    try {
      const result = await (job.kind === "fuzz" ? this.runFuzzing() : this.supervisor.complete(job));
      this.results.push(result);
      return result;
    } catch (thrown) {
      if (!(thrown instanceof JobProblem || thrown instanceof Cancelled)) throw thrown;
      this.end(thrown instanceof JobProblem ? thrown : undefined);
      return undefined;
    }
  }

  /** Without an `ending`, the result is whatever was known so far. */
  end(ending?: { outcome: ShardOutcome } | { problem: Problem }): void {
    if (ending && "outcome" in ending) this.outcome = ending.outcome;
    else if (ending) this.broke(ending.problem);
    this.durationMs = Math.round(performance.now() - (this.startedAt ?? performance.now()));
    if (this.isReported) this.context.emit({ type: "property", result: this.result() });
  }

  /** False if it is wholly another shard's. */
  get isReported(): boolean {
    return this.isOwn || this.outcome.part !== undefined || this.outcome.status === "failed";
  }

  /** Each failure that one case is to blame for, with the last report of that case. */
  get failures(): Traceable[] {
    return failuresOf(this.outcome).flatMap((failure) => {
      const report =
        failure.token && this.reports.findLast((each) => isSameCase(each.case, decodeToken(failure.token)));
      return report ? { listed: this.listed, failure, report } : [];
    });
  }

  get line(): number | undefined {
    return this.listed.site && this.context.sources.frame(this.listed.site)?.line;
  }

  /** What is known so far. Until a failure is found or the run ends, that is "skipped". */
  result(): PropertyResult {
    const { sources, root, options } = this.context;
    const { failure, otherFailures, counterexample, discardedAt, part, ...outcome } = this.outcome;
    const { file, name } = this.listed;
    const reported = (each: Failure, index: number): ReportedFailure => ({
      ...sources.failure(each),
      command: reproduceCommand({ file, name, ...outcome }, each, root, options),
      savedTo: this.savedTo[index],
    });
    return {
      file,
      name,
      line: hasFailed(outcome) || part || options.cases === "list" ? this.line : undefined,
      ...outcome,
      warnings: [...new Set(outcome.warnings.map((text) => withSourcePlaces(text, sources)))],
      failure: failure && reported(failure, 0),
      otherFailures: otherFailures?.map((each, i) => reported(each, i + 1)),
      counterexample: counterexample && sources.failure(counterexample),
      discardedAt: discardedAt && sources.frame(discardedAt),
      fuzz: this.fuzz,
      durationMs: this.durationMs,
      part: part && { ...part, tally: this.placed(part.tally), signatures: part.signatures?.map(this.placedSignature) },
    };
  }

  /** Places in a bundle mean nothing on the machine that merges. */
  private placed(tally: Tally): Tally {
    const sites = Object.values(tally.discardSites).map((entry) => {
      const site = entry.site && this.context.sources.frame(entry.site);
      return [`${entry.reason} ${site ? formatSite(site) : ""}`, { ...entry, site }];
    });
    const warnings = entriesOf(tally.warnings).map(([kind, text]) => [
      kind,
      withSourcePlaces(text, this.context.sources),
    ]);
    return { ...tally, discardSites: Object.fromEntries(sites), warnings: Object.fromEntries(warnings) };
  }

  private readonly placedSignature = (signature: Signature): Signature => {
    const [thrownAt, reachedFrom] = [signature.thrownAt, signature.reachedFrom].map(
      (place) => place && withSourcePlaces(` at ${place}`, this.context.sources),
    );
    return { ...signature, thrownAt, reachedFrom };
  };

  private runFuzzing(): Promise<Searched> {
    const { listed: info, supervisor, target } = this;
    const onStatus = (tally: Tally, status: FuzzStatus): void => {
      this.fuzz = status;
      this.counted(tally);
    };
    return (this.context.campaign as Campaign).fuzz({ info, supervisor, target, onStatus });
  }

  private counted(counts: Counts): void {
    this.outcome = { ...this.outcome, runs: runsOf(counts), discards: counts.discards };
    this.progress("running", runsOf(counts));
  }

  private listener(): JobListener {
    const { emit, options, sources } = this.context;
    const { file, name } = this.listed;
    return {
      profiled: Boolean(options.profiled),
      onDetails(details) {
        for (const { report, ...detail } of details) {
          const errors = report.errors.map((error) => sources.error(error));
          emit({ type: "detail", file, name, ...detail, report: { ...report, errors } });
        }
      },
      onProgress: (counts) => this.counted(counts),
      onOutput: (text) => emit({ type: "output", file, text }),
    };
  }

  private progress(phase: "running" | "shrinking", runs: number): void {
    if (!this.isReported && runs === 0) return;
    this.context.emit({
      type: "progress",
      file: this.listed.file,
      name: this.listed.name,
      phase,
      runs,
      fuzz: this.fuzz,
    });
  }

  /** Takes the latest failure, whenever more is known of it. */
  found(outcome: Outcome, report: CaseReport): void {
    const { saved, options } = this.context;
    this.outcome = outcome;
    this.reports.push(report);
    this.progress("shrinking", outcome.runs);
    if (options.cases === "normal") {
      this.save ??= saved.saver(this.listed);
      this.savedTo = this.save(outcome, report);
    } else if ((outcome.otherFailures?.at(-1) ?? outcome.failure)?.foundBy === "saved") {
      this.savedTo[outcome.otherFailures?.length ?? 0] ??= saved
        .of(this.listed)
        .find((each) => isSameCase(each.case, report.case))?.path;
    }
  }

  private broke({ kind, error }: Problem): void {
    const { file, name, site } = this.listed;
    const placed = error.frames.length === 0 && site ? { ...error, frames: [site] } : error;
    if (kind === "usage") this.context.complain(file, placed, name);
    // A counterexample that was found before the problem is worth more than the problem.
    if (this.outcome.failure) this.outcome.failure.errors.push(placed);
    else this.outcome = { ...this.outcome, status: "failed", failure: blameless(headline(error), [placed]) };
  }
}
