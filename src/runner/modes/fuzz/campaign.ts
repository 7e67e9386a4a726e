import { addProbes, type Probed } from "../../bundle/probes/probed.js";
import type { Pool } from "../../pool/pool.js";
import { trimCorpora } from "../../store/corpus.js";
import type { Target } from "../../worker/protocol.js";
import { type FuzzOutcome, type FuzzTarget, PropertyFuzzer } from "./property.js";

/** Workers exchange their finds, and the status is renewed, this often. */
const SLICE_MS = 150;
/** A worker that changes file has to load it and run its corpus again, so it stays with one property for a turn. */
const TURN = { each: 3, maxMs: 10_000 };
const SAVE_MS = 3000;

export interface CampaignOptions {
  root: string;
  durationMs: number;
  workers: number;
  warn(message: string): void;
}

/** Shares the time of `--fuzz`, on every worker, among the properties that have not failed. */
export class Campaign {
  private readonly hunts: PropertyFuzzer[] = [];
  private readonly probed = new Map<Target, Probed>();
  private working = 0;
  private deadline = Number.POSITIVE_INFINITY;
  private savedAt = performance.now();

  constructor(
    private readonly pool: Pool,
    private readonly options: CampaignOptions,
  ) {}

  /** Fuzzes a property until it fails or the time is up. */
  fuzz(entrant: FuzzTarget): Promise<FuzzOutcome> {
    const hunt = new PropertyFuzzer(entrant, this.pool, this.options.root, () => this.probedFor(entrant.errand.target));
    this.hunts.push(hunt);
    for (; this.working < this.options.workers; this.working++) void this.work();
    return hunt.ended;
  }

  /** Saves what has been found, however the run ends. */
  close(): void {
    this.save();
    trimCorpora(this.options.root);
  }

  private async work(): Promise<void> {
    const { durationMs, workers } = this.options;
    let hunt: PropertyFuzzer | undefined;
    let turnEnd = 0;
    for (;;) {
      // Any other job, such as shrinking a find, goes first.
      await this.pool.whenNoneWaits();
      const now = performance.now();
      const isOver = now >= this.deadline;
      if (isOver) for (const each of this.hunts) each.endIfDone();
      const open = this.hunts.filter((each) => !each.hasEnded && (!isOver || each.needsMore));
      if (open.length === 0) break;
      const turn = Math.min((durationMs * workers) / (TURN.each * open.length), TURN.maxMs);
      if (!hunt || !open.includes(hunt) || now >= turnEnd || isOver) {
        hunt = mostOwed(open, turn, hunt);
        turnEnd = now + turn;
      }
      await hunt.slice(() => {
        this.deadline = Math.min(this.deadline, performance.now() + durationMs);
        return Math.min(SLICE_MS, turn, this.deadline - performance.now());
      });
      if (performance.now() - this.savedAt > SAVE_MS) this.save();
    }
    this.working--;
  }

  private probedFor(target: Target): Probed {
    const { root, warn } = this.options;
    try {
      if (!this.probed.has(target)) this.probed.set(target, addProbes(target, root));
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      warn(`${target.file} is fuzzed without guidance, because it could not be instrumented: ${error.message}`);
      this.probed.set(target, { target, literals: [] });
    }
    return this.probed.get(target) as Probed;
  }

  private save(): void {
    this.savedAt = performance.now();
    for (const { corpus } of this.hunts) {
      try {
        corpus.save();
      } catch (error) {
        this.options.warn(`The fuzzing corpus could not be saved: ${(error as NodeJS.ErrnoException).code ?? error}.`);
      }
    }
  }
}

/** The property that has had the fewest turns. Among equals, one in the file that the worker has loaded. */
function mostOwed(hunts: readonly PropertyFuzzer[], turn: number, last: PropertyFuzzer | undefined): PropertyFuzzer {
  const rank = (hunt: PropertyFuzzer): number =>
    Math.round(hunt.spentMs / turn) + hunt.busy + (hunt.file === last?.file ? 0 : 0.5);
  return hunts.reduce((a, b) => (rank(b) < rank(a) ? b : a));
}
