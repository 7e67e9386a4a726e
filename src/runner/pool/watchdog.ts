import { BEAT_MS, HEADER, STATE } from "../worker/journal.js";

export const POLL_MS = 50;
/** Loading a file and its `beforeAll` get at least this long, however short the timeout of a case. */
const MIN_SETUP_MS = 5000;
/** Lets the worker notice its own timeout first, which spares a restart. */
const GRACE_MS = 100;

/** Tells a hang from work, by whether a task's journal moves. */
export class Watchdog {
  private serial: number | undefined;
  private stillMs = 0;

  /**
   * Takes the journal's header every `POLL_MS`, and gives the time allowed once that is past. Polls are counted, not
   * timed, so that a machine that slept or was swamped does not look like a hang. A timeout of 0 is no limit.
   */
  poll(header: ArrayLike<number>): number | undefined {
    const serial = header[HEADER.serial] ?? 0;
    this.stillMs = serial === this.serial ? this.stillMs + POLL_MS : 0;
    this.serial = serial;
    const state = header[HEADER.state] ?? STATE.outside;
    const timeout = header[HEADER.timeout] ?? 0;
    if (timeout === 0 && serial > 0) return undefined;
    const allowed = state === STATE.outside ? Math.max(timeout, MIN_SETUP_MS) : timeout;
    // A worker that has not begun the journal is still starting, which is no fault of the file.
    const slack = serial === 0 ? 10 * MIN_SETUP_MS : GRACE_MS + (state === STATE.unlogged ? 2 * BEAT_MS : 0);
    return this.stillMs > allowed + slack ? allowed : undefined;
  }

  /** The task has been waiting for the runner, which is no hang. */
  reset(): void {
    this.stillMs = 0;
  }
}
