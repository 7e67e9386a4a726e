import type { Searched } from "../../../lib/engine/jobs.js";
import type { Probed } from "../../bundle/probes/probed-bundle.js";
import { Connection } from "../../pool/connection.js";
import type { Pool } from "../../pool/pool.js";
import { trimCorpora } from "../../store/corpus.js";
import type { Target } from "../../worker/protocol.js";
import { type FileOptions, FuzzedFile } from "./file.js";
import { type FuzzedProperty, PropertyFuzzer } from "./property.js";

/** Workers exchange their finds, and the status is renewed, this often. */
const SLICE_MS = 150;
/** A worker that changes file has to load it and run its corpus again, so it stays with one property for a turn. */
const TURN = { each: 3, maxMs: 10_000 };
const SAVE_MS = 3000;

export interface CampaignOptions extends FileOptions {
  durationMs: number;
  workers: number;
  /**
   * For a short campaign over properties that have had random cases. Only the slices count towards its time, not
   * loading or other work, and a property may go without one.
   */
  isShort?: boolean;
}

/** Shares the time of `--fuzz`, on every worker, among the properties that have not failed. */
export class Campaign {
  private readonly fuzzers: PropertyFuzzer[] = [];
  private readonly files = new Map<Target, FuzzedFile>();
  private readonly copies = new Map<string, Probed>();
  private working = 0;
  private slicedMs = 0;
  private deadline = Number.POSITIVE_INFINITY;
  private savedAt = performance.now();

  constructor(
    private readonly pool: Pool,
    private readonly options: CampaignOptions,
  ) {}

  /** Fuzzes a property until it fails or the time is up. */
  fuzz(property: FuzzedProperty): Promise<Searched> {
    const file = this.files.get(property.target) ?? new FuzzedFile(property.target, this.options, this.copies);
    this.files.set(property.target, file);
    const fuzzer = new PropertyFuzzer(property, file, this.pool, this.options);
    this.fuzzers.push(fuzzer);
    for (; this.working < this.options.workers; this.working++) void this.work();
    return fuzzer.ended;
  }

  /** Saves what has been found, however the run ends. */
  close(): void {
    this.save();
    trimCorpora(this.options.root);
  }

  private async work(): Promise<void> {
    const { durationMs, workers, isShort } = this.options;
    let fuzzer: PropertyFuzzer | undefined;
    let turnEnd = 0;
    let task: { target: Target; connection: Connection } | undefined;
    for (;;) {
      // Any other task, such as shrinking a find, goes first.
      if (this.pool.hasQueue) task?.connection.release();
      if (!task?.connection.isReady) while (!this.pool.hasRoom) await this.pool.nextEnd();
      const now = performance.now();
      if (isShort) this.deadline = now + durationMs - this.slicedMs / workers;
      const isOver = now >= this.deadline;
      if (isOver) for (const each of this.fuzzers) each.endIfDone();
      const open = this.fuzzers.filter((each) => !each.hasEnded && (!isOver || each.needsMore));
      if (open.length === 0) break;
      const share = (durationMs * workers) / ((isShort ? 1 : TURN.each) * open.length);
      const turn = Math.min(Math.max(share, isShort ? SLICE_MS : 0), TURN.maxMs);
      if (!fuzzer || !open.includes(fuzzer) || now >= turnEnd || isOver) {
        fuzzer = mostOwed(open, turn, fuzzer);
        turnEnd = now + turn;
      }
      const { target } = fuzzer.file.probed;
      if (task?.target !== target && task?.connection.release()) continue;
      if (!task?.connection.isReady) task = { target, connection: Connection.open(this.pool, target) };
      const ms = Math.min(SLICE_MS, turn, durationMs, this.deadline - performance.now());
      this.slicedMs += Math.max(ms, 1);
      await fuzzer.slice(task.connection, ms);
      // The time begins once a file has loaded, which can take longer than all of it.
      if (!target.isAbandoned) this.deadline = Math.min(this.deadline, performance.now() + durationMs - ms);
      if (performance.now() - this.savedAt > SAVE_MS) this.save();
    }
    task?.connection.release();
    this.working--;
  }

  private save(): void {
    this.savedAt = performance.now();
    for (const { corpus } of this.fuzzers) {
      try {
        corpus.save();
      } catch (error) {
        this.options.warn(`The fuzzing corpus could not be saved: ${(error as NodeJS.ErrnoException).code ?? error}.`);
      }
    }
  }
}

/** The property that has had the fewest turns. Among equals, one in the file that the worker has loaded. */
function mostOwed(fuzzers: readonly PropertyFuzzer[], turn: number, last: PropertyFuzzer | undefined): PropertyFuzzer {
  const rank = (fuzzer: PropertyFuzzer): number =>
    Math.round(fuzzer.spentMs / turn) + fuzzer.busy + (fuzzer.file === last?.file ? 0 : 0.5);
  return fuzzers.reduce((a, b) => (rank(b) < rank(a) ? b : a));
}
