import { run } from "../../../lib/base/task.js";
import { isFatal } from "../../../lib/case/fault.js";
import type { Case } from "../../../lib/choice/token.js";
import { tooLarge } from "../../../lib/engine/cases.js";
import type { Job, JobResults, Searched } from "../../../lib/engine/jobs.js";
import { type RunPlan, runPhases } from "../../../lib/engine/phases.js";
import type { CaseReport, Failure, Outcome, PropertyInfo } from "../../../lib/engine/result.js";
import type { PlainSettings } from "../../../lib/engine/settings.js";
import { addTallies } from "../../../lib/engine/tally.js";
import { type ErrorReport, headline, plainError } from "../../../lib/value/error.js";
import type { Difference } from "../../events.js";
import type { Pool } from "../../pool/pool.js";
import { JobProblem, Supervisor } from "../../pool/supervisor.js";
import { type Comparison, type Line, lineOf, ONE_SIDED } from "../../worker/diff/comparison.js";
import type { Listed, Reply, Target } from "../../worker/protocol.js";
import type { Campaign } from "../fuzz/campaign.js";
import { differenceOf } from "./difference.js";

/** After so many inputs that kill the worker with either version, the search of an export ends. */
const MAX_EXCUSES = 2;

/** An export is not compared after all. */
export class Skipped {
  constructor(readonly reason: string) {}
}

/** The working tree's version does not load. */
export class Broken {
  constructor(readonly error: ErrorReport) {}
}

/** Takes one export through the engine's phases, and makes sure that what fails is a difference. */
export class ExportComparison {
  /** How many inputs hung or crashed the worker, and were no difference. */
  excuses = 0;
  /** Whether every input has been tried. */
  isExhausted = false;
  /** The case of the failure. */
  private failed: Case | undefined;
  private info!: PropertyInfo;

  constructor(
    private readonly pool: Pool,
    private readonly target: Target & { comparison: Comparison },
    private readonly onProgress: (phase: "running" | "shrinking", runs: number) => void,
  ) {}

  /** Tries every input if there are few, and otherwise so many random ones. */
  async begin(runs: number, maxTime: number): Promise<Outcome> {
    await this.list();
    const prove = !tooLarge(this.info.sizes, this.info.settings.maxDomain);
    const outcome = await this.runPhases({ prove }, { runs, maxTime });
    this.isExhausted = outcome.status === "proved";
    return outcome;
  }

  /** Tries other random inputs than `begin` did. */
  sample(runs: number, maxTime: number): Promise<Outcome> {
    return this.runPhases({}, { runs, maxTime, seed: this.target.seed + 1 });
  }

  async replay(known: Case): Promise<Outcome> {
    await this.list();
    return this.runPhases({ known: [{ case: known }], explore: false });
  }

  fuzz(campaign: Campaign): Promise<Outcome> {
    return this.runPhases({ fuzz: true }, {}, campaign);
  }

  /** Runs each version alone, in a task of its own, for what to report. Nothing if they then do the same. */
  async explain(failure: Failure): Promise<{ inputs: string[]; difference: Difference } | undefined> {
    if (!this.failed || !failure.token) throw new Skipped(`It could not be run: ${failure.message.split("\n")[0]}`);
    const sides = await this.differenceOf(this.failed);
    if (!sides) return undefined;
    const [call, ...conditions] = failure.entries.map(({ label, text }, i) =>
      label ? `${label} is ${text}` : failure.inputs[i],
    );
    const calls = await this.linesOf("inputs", this.failed);
    const inputs = [...calls.map(({ text }) => text), ...failure.inputs.slice(1)];
    return { inputs, difference: { call: [call, ...conditions].join("  // "), ...sides } };
  }

  private async list(): Promise<void> {
    let listing: Reply<Listed[]> | undefined;
    const listed = (reply: Reply<Listed[]>): [] => {
      listing = reply;
      return [];
    };
    const crash = await this.pool.run({ target: this.target }, { listed });
    if (crash?.isShared) return this.list();
    if (crash) throw new Broken(plainError(`A version hung or crashed while it loaded. ${crash.cause}`));
    const { value = [], problem } = listing as Reply<Listed[]>;
    if (problem) throw problem.kind === "usage" ? new Skipped(problem.error.message) : new Broken(problem.error);
    this.info = value.at(-1) as Listed;
  }

  private async runPhases(
    plan: Partial<RunPlan>,
    own: Partial<PlainSettings> = {},
    campaign?: Campaign,
  ): Promise<Outcome> {
    const info = { ...this.info, settings: { ...this.info.settings, ...own } };
    const target = { ...this.target, overrides: { ...this.target.overrides, ...own } };
    const supervisor = this.supervisorOf(target, info);
    const fuzz = async (salt: number): Promise<Searched> => {
      const salted = { ...target, seed: target.seed + salt };
      const onStatus = ({ successes }: { successes: number }): void => this.onProgress("running", successes);
      const searched = await (campaign as Campaign).fuzz({ info, supervisor, target: salted, onStatus });
      if (!(await this.isExcused(searched))) return searched;
      const more = this.excuses < MAX_EXCUSES ? await fuzz(salt + 1) : undefined;
      return { ...more, tally: more ? addTallies(searched.tally, more.tally) : searched.tally };
    };
    const perform = async (job: Job): Promise<JobResults[Job["kind"]]> => {
      if (job.kind === "fuzz") return fuzz(2);
      const result = await supervisor.complete(job);
      const isExcused = job.kind === "search" && (await this.isExcused(result as Searched));
      return isExcused ? { ...(result as Searched), stop: { by: "time" } } : result;
    };
    const found = ({ runs }: Outcome, report: CaseReport): void => {
      this.failed = report.case;
      this.onProgress("shrinking", runs);
    };
    // A hang or a crash counts only as the failure of a case, which can be tried on each version.
    const jobs = { run: (job: Job) => perform(job).then((result) => ({ ...result, mishaps: [] })), found };
    const whole = { known: [], explore: true, prove: false, bail: true, isBrief: true, ...plan };
    return skippingOnProblem(async () => run(runPhases(info, whole, jobs)));
  }

  /** Whether a search ended because a case killed the worker, and neither version alone is to blame. */
  private async isExcused({ stop }: Searched): Promise<boolean> {
    if (stop?.by !== "failures" || stop.report.anonymous) return false;
    const { signature, case: failed } = stop.report;
    if (signature && (!isFatal(signature) || signature.name === ONE_SIDED || signature.kind === "generator threw"))
      return false;
    const isExcused = !(await this.differenceOf(failed));
    if (isExcused) this.excuses++;
    return isExcused;
  }

  private async differenceOf(failed: Case): Promise<Omit<Difference, "call"> | undefined> {
    return differenceOf(await this.linesOf("before", failed), await this.linesOf("after", failed));
  }

  private async linesOf(shows: Comparison["shows"], failed: Case): Promise<Line[]> {
    const target = { ...this.target, comparison: { ...this.target.comparison, shows } };
    const replaying = (): Promise<CaseReport> =>
      this.supervisorOf(target, this.info).replay({ kind: "replay", case: failed });
    const { entries, errors, signature } = await skippingOnProblem(replaying);
    if (errors.length === 0) return entries.flatMap(({ kind, text }) => (kind === "note" ? lineOf(text) : []));
    const text = signature?.kind === "timeout" ? "does not finish" : `crashes: ${headline(errors[0]).split("\n")[0]}`;
    return [{ kind: "runaway", text }];
  }

  private supervisorOf(target: Target, info: PropertyInfo): Supervisor {
    const onProgress = ({ successes }: { successes: number }): void => this.onProgress("running", successes);
    return new Supervisor(info, this.pool, target, { profiled: false, onDetails() {}, onOutput() {}, onProgress });
  }
}

async function skippingOnProblem<T>(action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (thrown) {
    if (!(thrown instanceof JobProblem)) throw thrown;
    const { kind, error } = thrown.problem;
    throw kind === "usage" ? new Skipped(error.message) : new Broken(error);
  }
}
