import type { Failure, Outcome } from "../../../lib/engine/result.js";
import type { Literal } from "../../../lib/random/literals.js";
import type { PropertyResult } from "../../events.js";
import { escapePattern, hasUsableToken, quoteWord } from "../../project/shell.js";
import { type Plan, TIMEOUTS_IN_CASE } from "../../worker/diff/comparison.js";
import type { BundleEntry } from "../../worker/protocol.js";
import { Campaign } from "../fuzz/campaign.js";
import type { Checkout } from "./checkout.js";
import { Broken, ExportComparison, Skipped } from "./compare.js";
import type { DiffContext } from "./context.js";
import type { Revision } from "./git.js";
import type { ReachLog } from "./log.js";
import type { Distance } from "./reach.js";
import { NARROW, verdictOf } from "./result.js";

const DEFAULTS = { maxTime: 6000, timeout: 1000, runs: 1000, size: 30, maxDomain: 10_000, shrink: true };
/** The random cases that an export gets first. They are counted, since a busy machine would leave it few in its time. */
const FIRST_RUNS = { near: 100, far: 40, apart: 20 };
/** The share of the time for the exports that are far from the change; and of each group's, for random cases. */
const SHARES = { far: 1 / 3, random: 1 / 3 };
/** A worker has to load an export again for each turn, which a shorter one would not repay. */
const MIN_TURN_MS = 150;

/** An export that has two versions to compare. */
export interface Subject {
  /** It is filled in as the search goes on. */
  result: PropertyResult;
  distance: Distance;
  notes: string[];
  plan: Plan;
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
    private readonly checkout: Checkout,
  ) {
    this.settings = Object.assign({ ...DEFAULTS, size: context.size ?? DEFAULTS.size }, context.overrides);
    this.comparisons = subjects.map((subject, id) => this.comparisonOf(subject, id));
  }

  async run(): Promise<void> {
    const { workers, token } = this.context;
    const { maxTime, runs } = this.settings;
    const all = [...this.subjects.keys()];
    if (token) return this.attempt(all, (comparison) => comparison.replay(token));

    const started = performance.now();
    await this.attempt(all, (comparison, { distance }) =>
      comparison.begin(Math.min(runs, FIRST_RUNS[distance]), maxTime),
    );
    const leftMs = Math.max(maxTime / 2, maxTime - (performance.now() - started));
    const [near, far] = [this.open("near").length, this.open("far").length];
    const isFarWorthIt = far > 0 && (leftMs * SHARES.far * workers) / far >= MIN_TURN_MS;
    const farMs = near === 0 ? leftMs : isFarWorthIt ? leftMs * SHARES.far : 0;
    await this.search("near", leftMs - farMs);
    await this.search("far", farMs);
    for (const id of all) this.skipIfUntried(id);
  }

  /** Only at the end, since the guided search may get past a check that stops every random input. */
  private skipIfUntried(id: number): void {
    const { result } = this.subjects[id];
    const has = result.status === "passed" && this.log.milestonesOf(id);
    if (!has || has("returned") || has("marked")) return;
    const reason = `Both versions threw on every input, and ran no changed line. ${NARROW}`;
    Object.assign(result, { status: "skipped", reason, warnings: [] });
  }

  /** More random cases if there is time for them, and then guided ones. */
  private async search(distance: Distance, ms: number): Promise<void> {
    const { pool, workers, scratch } = this.context;
    const ids = this.open(distance);
    if (ids.length === 0 || ms === 0) return;
    const runs = this.settings.runs - FIRST_RUNS[distance];
    const turnMs = ms * SHARES.random * Math.min(1, workers / ids.length);
    const isSampled = turnMs >= MIN_TURN_MS && runs > 0;
    if (isSampled) await this.attempt(ids, (comparison) => comparison.sample(runs, turnMs));
    const durationMs = isSampled ? ms * (1 - SHARES.random) : ms;
    // The corpus is kept in the scratch folder, and so is thrown away.
    const campaign = new Campaign(pool, { root: scratch, durationMs, workers, isShort: true, warn() {} });
    await this.attempt(this.open(distance), (comparison) => comparison.fuzz(campaign));
  }

  /** The exports on which more cases could still show a difference. */
  private open(distance: Distance): number[] {
    return this.subjects.flatMap((subject, id) =>
      subject.distance === distance && subject.result.status === "passed" && !this.comparisons[id].isExhausted
        ? id
        : [],
    );
  }

  private comparisonOf(
    { result: { file, name }, distance, plan, bundle, literals }: Subject,
    id: number,
  ): ExportComparison {
    const { pool, seed, allowIo, emit } = this.context;
    const { size, shrink, maxDomain, runs } = this.settings;
    const timeout = this.settings.timeout * TIMEOUTS_IN_CASE;
    const target = {
      ...{ file, bundle, seed, timeout, base: {}, detailed: false },
      literals: distance === "apart" ? undefined : literals,
      overrides: { size, shrink, maxDomain, timeout, runs, maxDiscardRatio: 3 },
      comparison: {
        ...plan,
        allowIo,
        id,
        log: this.log.path,
        folders: { before: this.checkout.folder, after: this.checkout.top },
      },
    };
    return new ExportComparison(pool, target, (phase, runs) => emit({ type: "progress", file, name, phase, runs }));
  }

  private async attempt(
    ids: readonly number[],
    phases: (comparison: ExportComparison, subject: Subject) => Promise<Outcome>,
  ): Promise<void> {
    await Promise.all(ids.map((id) => this.judge(id, phases(this.comparisons[id], this.subjects[id]))));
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
