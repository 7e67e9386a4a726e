import type { ChildProcess } from "node:child_process";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import type { Reply, Request } from "../worker/protocol.js";
import { Death, type Executor, Mailbox, type Worker } from "./executor.js";
import { forkHost, HAS_PROCESS_GROUPS } from "./fork.js";
import type { FromHost, HostOptions, ToHost } from "./host.js";

/** Runs workers as threads in one child process, or as a process each. */
export class NodeExecutor implements Executor {
  private readonly hosts: Host[] = [];
  private spawned = 0;
  private closed = false;

  constructor(
    private readonly options: HostOptions,
    /** Where the journals go. */
    private readonly folder: string,
  ) {}

  spawn(): Worker {
    if (this.closed) throw new Death("The run has ended.");
    // Once a process has died, each thread gets its own, so that the next death names its culprit.
    const shared = this.options.pool === "threads" && !this.hosts[0]?.ended;
    if (!shared || this.hosts.length === 0) this.hosts.push(new Host(this.options, shared));
    const id = this.spawned++;
    return new NodeWorker(this.hosts[this.hosts.length - 1], id, join(this.folder, `journal-${id}`));
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.hosts.map((host) => host.kill()));
  }
}

class Host {
  readonly workers = new Map<number, NodeWorker>();
  ended = false;
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private lastWords = "";

  constructor(
    private readonly options: HostOptions,
    private readonly shared: boolean,
  ) {
    this.child = forkHost(options);
    this.child.stderr?.on("data", (chunk) => {
      this.lastWords = (this.lastWords + chunk).slice(-20_000);
    });
    this.child.on("message", (message: FromHost) => {
      const mailbox = this.workers.get(message?.id)?.mailbox;
      if ("replies" in Object(message)) mailbox?.deliver((message as { replies: Reply[] }).replies);
      else mailbox?.close(new Death(this.explain((message as { death: string }).death)));
    });
    this.exited = new Promise((resolve) => {
      const end = (cause: string): void => {
        this.collapse(cause);
        resolve();
      };
      this.child.on("error", (error) => end(`A worker could not be started: ${error.message}`));
      // One turn later, so that what it wrote last has been read.
      this.child.on("exit", (code, signal) => {
        setImmediate(end, signal ? `The worker was killed by ${signal}.` : `The worker exited with status ${code}.`);
      });
    });
  }

  send(message: ToHost): void {
    // A channel that has closed is reported through "exit".
    this.child.send(message, () => {});
  }

  release(id: number): void {
    this.workers.delete(id);
    if (this.shared) this.send({ id, do: "kill" });
    else void this.kill();
  }

  kill(): Promise<void> {
    const { pid } = this.child;
    try {
      if (pid && !this.ended) process.kill(HAS_PROCESS_GROUPS ? -pid : pid, "SIGKILL");
    } catch {
      // It had gone already.
    }
    this.ended = true;
    return this.exited;
  }

  private collapse(cause: string): void {
    void this.kill();
    const mailboxes = Array.from(this.workers.values(), ({ mailbox }) => mailbox);
    const isShared = mailboxes.filter(({ isWaiting }) => isWaiting).length > 1;
    for (const mailbox of mailboxes) mailbox.close(new Death(this.explain(cause, this.lastWords), isShared));
  }

  private explain(cause: string, evidence = cause): string {
    if (!/out of memory|OUT_OF_MEMORY|invalid (array|table) (size|length)|invalid size error/i.test(evidence))
      return cause;
    const { maxMemory } = this.options;
    return `The worker ran out of memory${maxMemory ? ` (the limit is ${maxMemory} MB)` : ""}.`;
  }
}

class NodeWorker implements Worker {
  readonly mailbox = new Mailbox();
  private readonly journalFile: number;
  private killed = false;

  constructor(
    private readonly host: Host,
    private readonly id: number,
    private readonly journalPath: string,
  ) {
    this.journalFile = openSync(journalPath, "w+");
    host.workers.set(id, this);
    host.send({ id, do: "start" });
  }

  request(requests: readonly Request[]): Promise<Reply[]> {
    const { death } = this.mailbox;
    // It died while it had nothing to do, so these requests are not to blame.
    if (death) return Promise.reject(new Death(death.cause, true));
    this.host.send({ id: this.id, do: "serve", requests, journal: this.journalPath });
    return this.mailbox.wait();
  }

  journal(count = fstatSync(this.journalFile).size / 8): Float64Array {
    const numbers = new Float64Array(count);
    readSync(this.journalFile, numbers, 0, numbers.byteLength, 0);
    return numbers;
  }

  kill(): void {
    if (this.killed) return;
    this.killed = true;
    this.mailbox.close(new Death("The worker was stopped."));
    this.host.release(this.id);
    closeSync(this.journalFile);
  }
}
