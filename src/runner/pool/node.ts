import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, fstatSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import type { NodeTask } from "../worker/node.js";
import type { WorkerTask } from "../worker/protocol.js";
import { causeOfDeath } from "./death.js";
import type { Executor, SubmittedTask, TaskListener } from "./executor.js";
import { type FromHost, forkHost, HAS_PROCESS_GROUPS, type HostOptions, type ToHost } from "./fork.js";

interface Pending {
  run: NodeTask;
  listener: TaskListener;
}

/** Runs tasks on tinypool, in a host process that it starts again if it dies. */
export class NodeExecutor implements Executor {
  size: number;
  /** Started again only when there is a task for it, so that one which cannot start is not tried without end. */
  private host: ChildProcess | undefined;
  private readonly tasks = new Map<number, Pending>();
  private submitted = 0;
  /** Whether any task has begun since a worker last died before its own could. */
  private hasWorked = false;
  private isClosed = false;

  constructor(
    private readonly options: HostOptions,
    /** Where the journals go. */
    private readonly folder: string,
    /** Node tells on a worker's stderr where a debugger can attach. */
    private readonly showsStderr = false,
  ) {
    this.size = options.size;
    this.host = this.startHost();
  }

  submit(task: WorkerTask, listener: TaskListener): SubmittedTask {
    const id = this.submitted++;
    const run = { task, journal: join(this.folder, `journal-${id}`) };
    this.tasks.set(id, { run, listener });
    this.send({ id, run });
    return {
      answer: (answer) => this.send({ id, answer }),
      journal: (count) => readJournal(run.journal, count),
      end: (kill) => {
        this.tasks.delete(id);
        if (kill) this.send({ id, kill });
      },
    };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const { host: child } = this;
    if (!child) return;
    const isRunning = child.pid !== undefined && child.exitCode === null && child.signalCode === null;
    killGroup(child);
    if (isRunning) await once(child, "exit");
  }

  private startHost(): ChildProcess {
    const child = forkHost({ ...this.options, size: this.size });
    if (this.showsStderr) child.stderr?.on("data", (chunk) => process.stderr.write(chunk));
    child.on("message", (message: FromHost) => {
      const task = this.tasks.get(message?.id);
      if (task && "calls" in message) {
        this.hasWorked = true;
        for (const call of message.calls) task.listener.onCall(call);
      } else if (task && "death" in message) this.died(message.death, hasBegun(task) ? [task] : [], [task]);
    });
    child.once("exit", () => killGroup(child));
    void causeOfDeath(child, this.options.maxMemory).then((cause) => this.isClosed || this.restartHost(cause));
    return child;
  }

  private restartHost(cause: string): void {
    const all = [...this.tasks.values()];
    const begun = all.filter(hasBegun);
    // One at a time from now on, so that the next death names its culprit.
    if (begun.length > 1) this.size = 1;
    this.died(cause, begun, this.hasWorked ? all.slice(0, 1) : all);
    this.host = undefined;
    for (const [id, { run }] of this.tasks) this.send({ id, run });
  }

  /** A worker that died between tasks is no fault of the `next`, unless no worker gets as far as beginning one. */
  private died(cause: string, begun: readonly Pending[], next: readonly Pending[]): void {
    const isShared = begun.length === 0 ? this.hasWorked : begun.length > 1;
    this.hasWorked = begun.length > 0;
    for (const { listener } of begun.length > 0 ? begun : next) listener.onDeath(cause, isShared);
  }

  /** A channel that has closed is reported through the host's death. */
  private send(message: ToHost): void {
    if ("run" in message) this.host ??= this.startHost();
    this.host?.send(message, () => {});
  }
}

function hasBegun({ run }: Pending): boolean {
  return existsSync(run.journal);
}

function readJournal(path: string, count?: number): Float64Array {
  if (!existsSync(path)) return new Float64Array();
  const file = openSync(path, "r");
  const numbers = new Float64Array(count ?? fstatSync(file).size / 8);
  readSync(file, numbers, 0, numbers.byteLength, 0);
  closeSync(file);
  return numbers;
}

/** Ends a host with all that it started. */
function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid) process.kill(HAS_PROCESS_GROUPS ? -pid : pid, "SIGKILL");
  } catch {
    // It had gone already.
  }
}
