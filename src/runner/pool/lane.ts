import { BEAT_MS, HEADER, HEADER_LENGTH, type JournalEntry, readEntry, STATE } from "../journal.js";
import type { Reply, Request, Target } from "../protocol.js";
import { Death, type Executor, type Worker } from "./executor.js";

/** Loading a file and its `beforeAll` get at least this long, however short the timeout of a case. */
const MIN_SETUP_MS = 5000;
/** Lets the worker notice its own timeout first, which spares a restart. */
const GRACE_MS = 100;
const POLL_MS = 50;

/** A worker died or hung. `entry` is the last thing in its journal. */
export interface Casualty {
  kind: "crash" | "timeout";
  cause: string;
  shared: boolean;
  entry: JournalEntry;
}

export type Response<T> = { reply: Reply<T>; casualty?: never } | { reply?: never; casualty: Casualty };

/** One place in the pool. It watches its worker, and replaces one that dies or hangs. */
export class Lane {
  /** The file that the worker has loaded. */
  target: Target | undefined;
  busy = false;
  /** The crashes that it has seen. */
  readonly crashes: Casualty[] = [];
  private worker: Worker | undefined;

  constructor(private readonly executor: Executor) {
    this.worker = executor.spawn();
  }

  async request<T>(request: Request, timeout: number): Promise<Response<T>> {
    this.worker ??= this.executor.spawn();
    const { worker } = this;
    this.target = request.kind === "leave" ? undefined : request.target;
    let watchdog: NodeJS.Timeout | undefined;
    const hang = new Promise<number>((resolve) => {
      watchdog = watch(worker, timeout, resolve);
    });
    try {
      const result = await Promise.race([worker.request(request), hang]);
      if (typeof result !== "number" && result.isSpent) this.retire();
      if (typeof result !== "number") return { reply: result as Reply<T> };
      return this.bury(worker, { kind: "timeout", cause: `It did not finish within ${result} ms.`, shared: false });
    } catch (thrown) {
      if (!(thrown instanceof Death)) throw thrown;
      return this.bury(worker, { kind: "crash", cause: thrown.cause, shared: thrown.shared });
    } finally {
      clearInterval(watchdog);
    }
  }

  /** Ends the worker. The next request starts another. */
  retire(): void {
    this.worker?.kill();
    this.worker = undefined;
    this.target = undefined;
  }

  private bury(worker: Worker, casualty: Omit<Casualty, "entry">): { casualty: Casualty } {
    const entry = readEntry(worker.journal());
    this.retire();
    const whole = { ...casualty, entry };
    if (casualty.kind === "crash") this.crashes.push(whole);
    return { casualty: whole };
  }
}

/** Calls `onHang` with the time allowed, once the journal has stood still for longer than that. */
function watch(worker: Worker, timeout: number, onHang: (allowed: number) => void): NodeJS.Timeout {
  let serial: number | undefined;
  let still = 0;
  // Polls are counted, not timed, so that a machine that slept or was swamped does not look like a hang.
  return setInterval(() => {
    const header = worker.journal(HEADER_LENGTH);
    still = header[HEADER.serial] === serial ? still + POLL_MS : 0;
    serial = header[HEADER.serial];
    const state = header[HEADER.state] ?? STATE.outside;
    const allowed = state === STATE.outside ? Math.max(timeout, MIN_SETUP_MS) : timeout;
    // A worker that has not begun its journal is still starting, which is no fault of the file.
    const slack = !serial ? 10 * MIN_SETUP_MS : GRACE_MS + (state === STATE.racing ? 2 * BEAT_MS : 0);
    if (still > allowed + slack) onHang(allowed);
  }, POLL_MS);
}
