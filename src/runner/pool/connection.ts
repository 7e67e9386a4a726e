import type { Job, JobResults } from "../../lib/engine/jobs.js";
import type { JobRequest, Next, Reply, Target } from "../worker/protocol.js";
import type { Pool, Response, WorkerCrash } from "./pool.js";

/** The runner's end of a task that does jobs for as long as it is given them. */
export class Connection {
  /** Set while the task waits to be told what to do. */
  private answer: ((next: Next) => void) | undefined;
  /** Set while it does a job. */
  private job: { resolve(response: Response): void; reject(reason: unknown): void } | undefined;

  /** `start` submits the task with its first job. A task that is running already needs none. */
  constructor(private start?: (request: JobRequest) => void) {}

  /** A connection to a task that is submitted when it gets its first job. */
  static open(pool: Pool, target: Target): Connection {
    const connection: Connection = new Connection((job) => {
      pool.run({ target, job }, { replied: (reply) => connection.next(reply) }).then(
        (crash) => crash && !connection.crashed(crash) && pool.onLeave(target, { crash }),
        (reason) => connection.job?.reject(reason),
      );
    });
    return connection;
  }

  get isReady(): boolean {
    return this.answer !== undefined || this.start !== undefined;
  }

  send(request: JobRequest): Promise<Response> {
    return new Promise((resolve, reject) => {
      this.job = { resolve, reject };
      this.start?.(request);
      this.tell({ request });
    });
  }

  /** Lets the task go on, with the result of the job that it began or without. False if it was not waiting. */
  release(result?: JobResults[Job["kind"]]): boolean {
    return this.tell(result && { result });
  }

  /** The task asks what to do, with the reply to its last job if it has done one. */
  next(reply?: Reply): Promise<Next> {
    const next = new Promise<Next>((resolve) => (this.answer = resolve));
    if (reply) this.respond({ reply });
    return next;
  }

  /** False if the task was doing no job. */
  crashed(crash: WorkerCrash): boolean {
    this.tell(undefined);
    return this.respond({ crash });
  }

  private tell(next: Next): boolean {
    const { answer } = this;
    this.answer = this.start = undefined;
    answer?.(next);
    return answer !== undefined;
  }

  private respond(response: Response): boolean {
    const { job } = this;
    this.job = undefined;
    job?.resolve(response);
    return job !== undefined;
  }
}
