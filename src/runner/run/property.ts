import { formatSite } from "../../lib/base/stack.js";
import { run } from "../../lib/base/task.js";
import { UsageError } from "../../lib/base/usage.js";
import { blameless, type Host } from "../../lib/engine/explain.js";
import { conduct, isRefutedByOneCase, type RunPlan } from "../../lib/engine/phases.js";
import type { Outcome } from "../../lib/engine/result.js";
import type { SearchResult } from "../../lib/engine/search.js";
import { runsOf, type Tally } from "../../lib/engine/tally.js";
import { type ErrorReport, headline } from "../../lib/value/error.js";
import type { SourceMaps } from "../bundle/source-maps.js";
import { type FuzzStatus, hasFailed, type PropertyResult, type RunEvent } from "../events.js";
import type { Campaign } from "../modes/fuzz/campaign.js";
import { type Share, shareOf } from "../modes/shard/share.js";
import type { Errand } from "../pool/errand.js";
import type { Response } from "../pool/lane.js";
import { Cancelled, type Pool } from "../pool/pool.js";
import { JobProblem, type Listener, RemoteHost } from "../pool/supervisor.js";
import type { FailureStore } from "../store/failures.js";
import type { Listed } from "../worker/protocol.js";
import { reproduceCommand } from "./command.js";
import type { RunOptions } from "./options.js";

/** What the properties of a run share. */
export interface RunContext {
  root: string;
  options: RunOptions;
  sources: SourceMaps;
  store: FailureStore;
  emit(event: RunEvent): void;
  warn(message: string): void;
  /** Reports that something could not run. */
  complain(file: string, error: ErrorReport, name?: string): void;
}

export interface Placement {
  errand: Errand;
  isSkipped: boolean;
  /** Whether it falls to this shard if it is not divided. */
  isOwn: boolean;
  /** The response to its first job, if a worker ran that in a head start. */
  opened?: Response<SearchResult>;
}

/** One property in a run: it chooses the cases, saves what fails, and has a result to give at any moment. */
export class PropertyRun {
  private outcome: Outcome;
  private savedTo: string | undefined;
  private startedAt: number | undefined;
  private durationMs = 0;
  private share: Share | undefined;
  private fuzz: FuzzStatus | undefined;

  constructor(
    readonly listed: Listed,
    private readonly placement: Placement,
    private readonly around: RunContext,
  ) {
    this.outcome = { status: "skipped", seed: listed.settings.seed, runs: 0, discards: 0, warnings: [] };
  }

  async run(pool: Pool, campaign?: Campaign): Promise<void> {
    const { errand, isSkipped, opened } = this.placement;
    if (isSkipped) return;
    const onStart = (elapsed = 0): void => {
      if (!this.isReported || this.startedAt !== undefined) return;
      this.progress("running", 0);
      this.startedAt = performance.now() - elapsed;
    };
    if (opened) onStart(opened.reply?.durationMs);
    const listener = this.listener();
    const host = new RemoteHost(this.listed, pool, { ...errand, onStart }, listener, this.found, opened);
    const onStatus = (tally: Tally, status: FuzzStatus): void => {
      this.fuzz = status;
      listener.onProgress(tally);
    };
    try {
      const { shard, prove } = this.around.options;
      const plan = this.plan();
      const entrant = { info: this.listed, host, errand: { ...errand, onStart }, listener, onStatus };
      if (campaign) plan.fuzz = () => campaign.fuzz(entrant);
      this.share = shard && plan.explore ? await shareOf(this.listed, prove, shard, host) : undefined;
      if (!this.isReported) return;
      if (this.share && shard?.index !== 1) plan.known = [];
      const outcome = await run(conduct(this.listed, plan, this.share ?? host));
      this.outcome = this.share?.judge(outcome) ?? outcome;
    } catch (thrown) {
      if (thrown instanceof JobProblem) this.broke(thrown.problem.error, thrown.problem.kind === "usage");
      else if (thrown instanceof UsageError) this.broke({ name: "", message: thrown.message, frames: [] }, true);
      else if (!(thrown instanceof Cancelled)) throw thrown;
    }
    this.durationMs = Math.round(performance.now() - (this.startedAt ?? performance.now()));
  }

  /** False if it is wholly another shard's. */
  get isReported(): boolean {
    return this.placement.isOwn || this.share !== undefined;
  }

  get line(): number | undefined {
    return this.listed.site && this.around.sources.frame(this.listed.site)?.line;
  }

  /** What is known so far. Until a failure is found or the run ends, that is "skipped". */
  result(): PropertyResult {
    const { sources, root, options } = this.around;
    const { failure, counterexample, discardedAt, ...outcome } = this.outcome;
    const { file, name } = this.listed;
    const command = failure && reproduceCommand({ file, name, seed: outcome.seed }, failure, root, options);
    return {
      file,
      name,
      line: hasFailed(outcome) || this.share || options.cases === "list" ? this.line : undefined,
      ...outcome,
      failure: failure && { ...sources.failure(failure), command: command as string, savedTo: this.savedTo },
      counterexample: counterexample && sources.failure(counterexample),
      discardedAt: discardedAt && sources.frame(discardedAt),
      fuzz: this.fuzz,
      durationMs: this.durationMs,
      part: this.share && { ...this.share.part, tally: this.placed(this.share.part.tally) },
    };
  }

  /** Places in a bundle mean nothing on the machine that merges. */
  private placed(tally: Tally): Tally {
    const sites = Object.values(tally.discardSites).map((entry) => {
      const site = entry.site && this.around.sources.frame(entry.site);
      return [`${entry.reason} ${site ? formatSite(site) : ""}`, { ...entry, site }];
    });
    return { ...tally, discardSites: Object.fromEntries(sites) };
  }

  private plan(): RunPlan {
    const { cases, prove } = this.around.options;
    if (typeof cases === "object") return { known: [{ case: cases }], explore: false, prove };
    const saved = cases === "repeat" || !isRefutedByOneCase(this.listed) ? [] : this.around.store.of(this.listed);
    const known = saved.map((each) => ({ case: each.case, saved: { inputs: each.inputs, label: each.path } }));
    return { known, explore: cases !== "saved", prove };
  }

  private listener(): Listener {
    const { emit, options, sources } = this.around;
    const { file, name } = this.listed;
    return {
      detailed: options.detailed,
      profiled: Boolean(options.profiled),
      onDetails(details) {
        for (const { report, ...detail } of details) {
          const errors = report.errors.map((error) => sources.error(error));
          emit({ type: "detail", file, name, ...detail, report: { ...report, errors } });
        }
      },
      onProgress: (counts) => {
        this.outcome = { ...this.outcome, runs: runsOf(counts), discards: counts.discards };
        this.progress("running", runsOf(counts));
      },
      onOutput: (text) => emit({ type: "output", file, text }),
    };
  }

  private progress(phase: "running" | "shrinking", runs: number): void {
    this.around.emit({
      type: "progress",
      file: this.listed.file,
      name: this.listed.name,
      phase,
      runs,
      fuzz: this.fuzz,
    });
  }

  private readonly found: Host["found"] = (outcome, report) => {
    const { store, options, warn } = this.around;
    const { file, name } = this.listed;
    const { inputs = [], token, foundBy } = outcome.failure ?? {};
    this.outcome = outcome;
    this.progress("shrinking", outcome.runs);
    if (foundBy === "saved") this.savedTo ??= store.of(this.listed).find((each) => each.token === token)?.path;
    // An example is in the source already.
    if (options.cases !== "normal" || !token || report.case.example !== undefined) return;
    if (!isRefutedByOneCase(this.listed)) return;
    try {
      const earlier = this.savedTo;
      if (store.of(this.listed).some((each) => each.path === earlier && each.token === token)) return;
      this.savedTo = store.save({ file, name, inputs, token });
      if (earlier && earlier !== this.savedTo) store.remove(earlier);
    } catch (error) {
      warn(`Failures could not be saved: ${(error as NodeJS.ErrnoException).code ?? error}. Is the project read-only?`);
    }
  };

  private broke(error: ErrorReport, isUsage: boolean): void {
    const { file, name, site } = this.listed;
    const placed = error.frames.length === 0 && site ? { ...error, frames: [site] } : error;
    if (isUsage) this.around.complain(file, placed, name);
    // A counterexample that was found before the trouble is worth more than the trouble.
    if (this.outcome.failure) this.outcome.failure.errors.push(placed);
    else this.outcome = { ...this.outcome, status: "failed", failure: blameless(headline(error), [placed]) };
  }
}
