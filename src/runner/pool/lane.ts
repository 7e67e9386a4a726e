import { BEAT_MS, HEADER, HEADER_LENGTH, type JournalEntry, readEntry, STATE } from "../worker/journal.js";
import type { Reply, Request, Target } from "../worker/protocol.js";
import { Death, type Executor, type Worker } from "./executor.js";

/** Loading a file and its `beforeAll` get at least this long, however short the timeout of a case. */
const MIN_SETUP_MS = 5000;
/** Lets the worker notice its own timeout first, which spares a restart. */
const GRACE_MS = 100;
const POLL_MS = 50;

/** A worker died or hung. `entry` is the last thing in its journal. */
export interface WorkerCrash {
  kind: "crash" | "timeout";
  cause: string;
  shared: boolean;
  entry: JournalEntry;
}

export type Response<T> = { reply: Reply<T>; casualty?: never } | { reply?: never; casualty: WorkerCrash };

type Responses = (Response<unknown> | undefined)[];

/** A request, and the time that each of its cases may take. */
export interface Order {
  request: Request;
  timeout: number;
}

/** One place in the pool. It watches its worker, and replaces one that dies or hangs. */
export class Lane {
  /** The file that the worker has loaded. */
  target: Target | undefined;
  busy = false;
  /** How many files its last batch got through. */
  pace = 0;
  /** The crashes that it has seen. */
  readonly crashes: WorkerCrash[] = [];
  private worker: Worker | undefined;
  /** How many requests the worker has answered. */
  private answered = 0;

  constructor(private readonly executor: Executor) {
    this.worker = executor.spawn();
  }

  async request(order: Order): Promise<Response<unknown>> {
    const [response] = await this.requestAll([order]);
    return response as Response<unknown>;
  }

  /**
   * Those that the worker did not come to get no response. Nor do those before a casualty: they were uneventful, but
   * their replies are lost. `onReach` hears now and then which one it is at.
   */
  async requestAll(orders: readonly Order[], onReach?: (index: number) => void): Promise<Responses> {
    this.worker ??= this.executor.spawn();
    const { worker } = this;
    this.target = orders.map(targetOf).find(Boolean);
    let watchdog: NodeJS.Timeout | undefined;
    const hang = new Promise<number>((resolve) => {
      const timeoutAt = (header: ArrayLike<number>): number => {
        const index = this.indexAt(header);
        onReach?.(index);
        const isInHeadStart = header[HEADER.requests] > this.answered && header[HEADER.property] > 0;
        return isInHeadStart ? header[HEADER.timeout] : orders[index].timeout;
      };
      watchdog = watch(worker, timeoutAt, resolve);
    });
    try {
      const replies = await Promise.race([worker.request(orders.map(({ request }) => request)), hang]);
      if (typeof replies === "number") {
        return this.bury(worker, { kind: "timeout", cause: `It did not finish within ${replies} ms.`, shared: false });
      }
      this.answered += replies.length;
      this.target = targetOf(orders[replies.length - 1]);
      if (replies[replies.length - 1].isSpent) this.retire();
      return replies.map((reply) => ({ reply }));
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
    this.answered = 0;
  }

  /** Which request of the batch a journal is about. */
  private indexAt(journal: ArrayLike<number>): number {
    return Math.max(0, (journal[HEADER.requests] ?? 0) - this.answered - 1);
  }

  private bury(worker: Worker, death: Omit<WorkerCrash, "entry">): Responses {
    const journal = worker.journal();
    const lost = new Array(this.indexAt(journal)).fill(undefined);
    const casualty = { ...death, entry: readEntry(journal) };
    this.retire();
    if (casualty.kind === "crash") this.crashes.push(casualty);
    return [...lost, { casualty }];
  }
}

function targetOf({ request }: Order): Target | undefined {
  return request.kind === "leave" ? undefined : request.target;
}

/** Calls `onHang` with the time allowed, once the journal has stood still for longer than that. */
function watch(
  worker: Worker,
  timeoutOf: (header: ArrayLike<number>) => number,
  onHang: (allowed: number) => void,
): NodeJS.Timeout {
  let serial: number | undefined;
  let still = 0;
  // Polls are counted, not timed, so that a machine that slept or was swamped does not look like a hang.
  return setInterval(() => {
    const header = worker.journal(HEADER_LENGTH);
    still = header[HEADER.serial] === serial ? still + POLL_MS : 0;
    serial = header[HEADER.serial];
    const state = header[HEADER.state] ?? STATE.outside;
    const timeout = timeoutOf(header);
    const allowed = state === STATE.outside ? Math.max(timeout, MIN_SETUP_MS) : timeout;
    // A worker that has not begun its journal is still starting, which is no fault of the file.
    const slack = !serial ? 10 * MIN_SETUP_MS : GRACE_MS + (state === STATE.racing ? 2 * BEAT_MS : 0);
    if (still > allowed + slack) onHang(allowed);
  }, POLL_MS);
}
