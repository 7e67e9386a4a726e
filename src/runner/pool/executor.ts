import type { Reply, Request } from "../protocol.js";

/** Where properties run: threads, child processes or browser pages. */
export interface Executor {
  spawn(): Worker;
  /** Ends every worker, whatever it is doing. */
  close(): Promise<void>;
}

export interface Worker {
  /** One request at a time. Rejects with `Death` if the worker dies, or has died. */
  request(request: Request): Promise<Reply>;
  /** The first `count` numbers of its journal, or all. Readable while the worker is stuck, and once it is dead. */
  journal(count?: number): ArrayLike<number>;
  kill(): void;
}

export class Death {
  constructor(
    /** A sentence for the report. */
    readonly cause: string,
    /** Other workers were busy and died with this one, so the blame may lie with any of them. */
    readonly shared = false,
  ) {}
}
