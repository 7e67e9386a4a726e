import type { Call, WorkerTask } from "../worker/protocol.js";

/** Where tasks run: on tinypool's threads or processes, or in a browser's pages. It starts them in order. */
export interface Executor {
  /** How many tasks can run at once. */
  readonly size: number;
  submit(task: WorkerTask, listener: TaskListener): SubmittedTask;
  /** Ends every worker, whatever it is doing. */
  close(): Promise<void>;
}

export interface TaskListener {
  onCall(call: Call): void;
  /** `cause` is a sentence for the report. If the death `isShared`, the blame may lie with another task. */
  onDeath(cause: string, isShared: boolean): void;
}

export interface SubmittedTask {
  answer(value: unknown): void;
  /** The first `count` numbers of its journal, or all. Readable while the worker is stuck, and once it is dead. */
  journal(count?: number): ArrayLike<number>;
  /** Forgets the task. `kill` also ends its worker, or takes it from the queue. */
  end(kill: boolean): void;
}
