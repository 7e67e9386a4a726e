import { now } from "../../lib/base/clock.js";
import type { Context } from "../../lib/case/context.js";
import { BEAT_MS, HEADER, HEADER_LENGTH, type JournalSink, STATE } from "./journal.js";

/** After a case that took longer than this for each of its draws, noting the next one costs a few percent at most. */
const SLOW_INPUT_MS = 0.25;
const COUNTERS = { passed: HEADER.successes, failed: HEADER.failures, discarded: HEADER.discards };

/** Writes a task's journal. */
export class JournalWriter {
  private readonly header = new Float64Array(HEADER_LENGTH);
  private careful = false;
  private noting = true;
  private inputs = 0;
  private lastEnd = 0;
  private lastWrite = 0;

  constructor(private readonly sink: JournalSink) {}

  /** Starts a job. If it is `careful`, every case is logged. */
  begin(timeout: number, careful: boolean): void {
    this.careful = careful;
    this.noting = true;
    this.inputs = 0;
    this.lastEnd = now();
    this.header[HEADER.timeout] = timeout;
    this.header.fill(0, HEADER.successes);
    this.announce(STATE.outside);
  }

  readonly onInput = (t: Context): void => {
    this.inputs++;
    if (!this.noting) return;
    const { header } = this;
    // A draw adds to the case's entry, and does not restart its time.
    const isNew = header[HEADER.state] !== STATE.inCase;
    const known = isNew ? 0 : header[HEADER.length];
    this.sink(t.source.since(known), HEADER_LENGTH + known);
    header[HEADER.example] = t.example ?? -1;
    header[HEADER.length] = t.source.length;
    if (isNew) this.announce(STATE.inCase);
    else this.sink(header, 0);
  };

  readonly onEnd = (t: Context, time: number): void => {
    const wasNoting = this.noting;
    this.header[COUNTERS[t.status]]++;
    this.noting = this.careful || time - this.lastEnd > SLOW_INPUT_MS * Math.max(1, this.inputs);
    this.inputs = 0;
    this.lastEnd = time;
    if (!this.noting && !wasNoting && time - this.lastWrite < BEAT_MS) return;
    this.lastWrite = time;
    this.announce(this.noting ? STATE.outside : STATE.unlogged);
  };

  private announce(state: number): void {
    this.header[HEADER.serial]++;
    this.header[HEADER.state] = state;
    this.sink(this.header, 0);
  }
}
