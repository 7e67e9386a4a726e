import type { Failure, Outcome } from "../../../lib/engine/result.js";
import type { Literal } from "../../../lib/random/literals.js";
import type { PropertyResult } from "../../events.js";
import { escapePattern, hasUsableToken, quoteWord } from "../../project/shell.js";
import { type Comparison, TIMEOUTS_IN_CASE } from "../../worker/diff/comparison.js";
import type { BundleEntry } from "../../worker/protocol.js";
import { Campaign } from "../fuzz/campaign.js";
import { Broken, ExportComparison, Skipped } from "./compare.js";
import type { DiffContext } from "./context.js";
import type { Revision } from "./git.js";
import type { ReachLog } from "./log.js";
import { verdictOf } from "./result.js";

const DEFAULTS = { maxTime: 6000, timeout: 1000, runs: 1000, size: 30, maxDomain: 10_000, shrink: true };
/** For an export that only shares its file with a change. The time is also the least that any export gets. */
const BRIEF = { runs: 50, ms: 100 };

/** An export that has two versions to compare. */
export interface Subject {
  /** It is filled in as the search goes on. */
  result: PropertyResult;
  isReached: boolean;
  notes: string[];
  comparison: Omit<Comparison, "allowIo" | "log" | "id">;
  bundle: BundleEntry;
  literals?: Literal[];
}

/** Shares the time among the exports. Each gets random cases, and those that the change reaches a guided search too. */
export class DiffSearch {
  private readonly settings: typeof DEFAULTS;
  private readonly comparisons: ExportComparison[];

  constructor(
    private readonly subjects: readonly Subject[],
    private readonly context: DiffContext,
    private readonly revision: Revision,
    private readonly log: ReachLog,
  ) {
    this.settings = Object.assign({ ...DEFAULTS, size: context.size ?? DEFAULTS.size }, context.overrides);
    this.comparisons = subjects.map((subject, id) => this.comparisonOf(subject, id));
  }

  async run(): Promise<void> {
    const { subjects } = this;
    const { pool, workers, scratch, token } = this.context;
    const { maxTime } = this.settings;
    if (token) return this.attemptAll((comparison) => comparison.replay(token));

    const started = performance.now();
    const reached = subjects.filter(({ isReached }) => isReached).length;
    const shareMs = Math.max(BRIEF.ms, (maxTime / 2) * Math.min(1, workers / reached));
    await this.attemptAll((comparison, { isReached }) => comparison.sample(isReached ? shareMs : BRIEF.ms, maxTime));
    const durationMs = Math.max(maxTime / 2, maxTime - (performance.now() - started));
    // The corpus is kept in the scratch folder, and so is thrown away.
    const campaign = new Campaign(pool, { root: scratch, durationMs, workers, makesUpTime: true, warn() {} });
    await this.attemptAll((comparison, { isReached, result }) =>
      isReached && result.status === "passed" ? comparison.fuzz(campaign) : undefined,
    );
  }

  private comparisonOf(
    { result: { file, name }, isReached, comparison, bundle, literals }: Subject,
    id: number,
  ): ExportComparison {
    const { pool, seed, allowIo, emit } = this.context;
    const { size, shrink, maxDomain } = this.settings;
    const timeout = this.settings.timeout * TIMEOUTS_IN_CASE;
    const runs = isReached ? this.settings.runs : Math.min(this.settings.runs, BRIEF.runs);
    const target = {
      ...{ file, bundle, seed, timeout, base: {}, detailed: false },
      literals: isReached ? literals : undefined,
      overrides: { size, shrink, maxDomain, timeout, runs, maxDiscardRatio: 3 },
      comparison: { ...comparison, allowIo, id, log: this.log.path },
    };
    return new ExportComparison(pool, target, (phase, runs) => emit({ type: "progress", file, name, phase, runs }));
  }

  private async attemptAll(
    phases: (comparison: ExportComparison, subject: Subject) => Promise<Outcome> | undefined,
  ): Promise<void> {
    const attempts = this.subjects.map((subject, id) => {
      const outcome = phases(this.comparisons[id], subject);
      return outcome && this.judge(id, outcome);
    });
    await Promise.all(attempts);
  }

  private async judge(id: number, outcome: Promise<Outcome>): Promise<void> {
    const { result, notes } = this.subjects[id];
    const started = performance.now();
    try {
      const verdict = await verdictOf(
        await outcome,
        this.comparisons[id],
        this.log.milestonesOf(id),
        this.revision.revision,
      );
      const failure = verdict.failure && { ...verdict.failure, command: this.commandFor(result, verdict.failure) };
      const counts = { runs: result.runs + verdict.runs, discards: result.discards + verdict.discards };
      Object.assign(result, verdict, counts, { failure, warnings: [...notes, ...verdict.warnings] });
    } catch (thrown) {
      if (!(thrown instanceof Skipped || thrown instanceof Broken)) throw thrown;
      const reason = thrown instanceof Skipped ? thrown.reason : "It could not be loaded.";
      Object.assign(result, { status: "skipped", reason, warnings: [] });
      // The frames below the first are those of the modules that the bundle starts from.
      if (thrown instanceof Broken)
        this.context.complain(result.file, { ...thrown.error, frames: thrown.error.frames.slice(0, 1) });
    }
    result.durationMs += Math.round(performance.now() - started);
  }

  /** It names the commit, since a branch may have moved by the time that it is run. */
  private commandFor({ name, seed }: PropertyResult, failure: Failure): string {
    const { overrides, allowIo } = this.context;
    const { commit, paths } = this.revision;
    const flags = [
      ...(hasUsableToken(failure)
        ? ["--case", failure.token]
        : ["-t", `^${escapePattern(name)}$`, "--seed", `${seed}`]),
      ...(overrides.timeout === undefined ? [] : ["--timeout", `${overrides.timeout}`]),
      ...(allowIo ? ["--allow-io"] : []),
    ];
    return ["npx", "proptest", "diff", commit.slice(0, 12), ...paths, ...flags].map(quoteWord).join(" ");
  }
}
