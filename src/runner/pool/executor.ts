import type { Reply, Request } from "../worker/protocol.js";

/** Where properties run: threads, child processes or browser pages. */
export interface Executor {
  spawn(): Worker;
  /** Ends every worker, whatever it is doing. */
  close(): Promise<void>;
}

export interface Worker {
  /** One batch at a time. Rejects with `Death` if the worker dies, or has died. */
  request(requests: readonly Request[]): Promise<Reply[]>;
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

/** Waits for a worker's replies, or for its death. */
export class Mailbox {
  death: Death | undefined;
  private waiting: { resolve(replies: Reply[]): void; reject(death: Death): void } | undefined;

  get isWaiting(): boolean {
    return this.waiting !== undefined;
  }

  wait(): Promise<Reply[]> {
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
    });
  }

  deliver(replies: Reply[]): void {
    this.waiting?.resolve(replies);
    this.waiting = undefined;
  }

  /** Only the first cause counts. */
  close(death: Death): void {
    this.death ??= death;
    this.waiting?.reject(this.death);
    this.waiting = undefined;
  }
}
