import { now } from "../../lib/base/clock.js";
import type { Context } from "../../lib/case/context.js";
import { BEAT_MS, CHOICES_AT, HEADER, HEADER_LENGTH, type JournalSink, OUTPUT_LENGTH, STATE } from "./journal.js";

/** After a case that took longer than this for each of its draws, noting the next one costs a few percent at most. */
const SLOW_INPUT_MS = 0.25;
/** A hook or a body that took less than this does not restart the time of the next. */
const STEP_MS = 20;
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
    this.sink(t.source.since(known), CHOICES_AT + known);
    header[HEADER.example] = t.example ?? -1;
    header[HEADER.length] = t.source.length;
    if (isNew) this.announce(STATE.inCase);
    else this.sink(header, 0);
  };

  readonly onStep = (time: number): void => {
    if (time - this.lastWrite < STEP_MS) return;
    this.lastWrite = time;
    this.announce(this.header[HEADER.state]);
  };

  /** Keeps what a case writes to the console, for the report if it never ends. */
  write(text: string): void {
    const { header } = this;
    header[HEADER.written] += Math.max(0, text.length - OUTPUT_LENGTH);
    for (let rest = text.slice(-OUTPUT_LENGTH); rest; ) {
      const at = header[HEADER.written] % OUTPUT_LENGTH;
      const part = rest.slice(0, OUTPUT_LENGTH - at);
      this.sink(
        Float64Array.from(part.split(""), (unit) => unit.charCodeAt(0)),
        HEADER_LENGTH + at,
      );
      header[HEADER.written] += part.length;
      rest = rest.slice(part.length);
    }
    this.sink(header, 0);
  }

  readonly onEnd = (t: Context, time: number): void => {
    const wasNoting = this.noting;
    this.header[COUNTERS[t.status]]++;
    this.header[HEADER.written] = 0;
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
