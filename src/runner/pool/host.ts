import { Worker } from "node:worker_threads";
import type { Tinypool } from "tinypool";
import type { Reply, Request } from "../protocol.js";

// The child process in which workers live. Even threads need one: code that exhausts memory or
// raises a signal ends its whole process, and the runner has to survive that.

export interface HostOptions {
  pool: "threads" | "processes";
  maxMemory?: number;
}

export type ToHost = { id: number } & ({ do: "start" | "kill" } | { do: "serve"; request: Request; journal: string });
export type FromHost = { id: number } & ({ reply: Reply } | { death: string });

const { pool, maxMemory }: HostOptions = JSON.parse(process.argv.splice(2)[0]);
const workerUrl = new URL("./worker.js", import.meta.url).href;
const send: (message: FromHost) => void = (process.send as NonNullable<typeof process.send>).bind(process);

const ready = pool === "threads" ? hostThreads() : hostSelf();
process.on("message", async (message: ToHost) => (await ready)(message));
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));

async function hostSelf(): Promise<(message: ToHost) => void> {
  // A process stuck in a loop cannot hear that the runner has been killed, so a thread listens for it.
  const orphanWatch = `setInterval(() => process.ppid !== ${process.ppid} && process.kill(process.pid, "SIGKILL"), 500)`;
  new Worker(orphanWatch, { eval: true, execArgv: [] }).unref();
  const { default: handle } = await import(workerUrl);
  return async (message) => message.do === "serve" && send({ id: message.id, reply: await handle(message) });
}

async function hostThreads(): Promise<(message: ToHost) => void> {
  const { Tinypool } = await import("tinypool");
  const threads = new Map<number, Tinypool>();

  function end(id: number, death?: string): void {
    if (death && threads.has(id)) send({ id, death });
    threads
      .get(id)
      ?.destroy()
      .catch(() => {});
    threads.delete(id);
  }

  // A pool of one thread each, because the runner picks the thread that has the file loaded.
  function start(id: number): void {
    // The first thread may have been started ahead of need.
    if (threads.has(id)) return;
    const resourceLimits = { maxOldGenerationSizeMb: maxMemory };
    const thread = new Tinypool({
      filename: workerUrl,
      minThreads: 1,
      maxThreads: 1,
      useAtomics: false,
      resourceLimits,
    });
    thread.on("error", (error) => end(id, String(error)));
    // Tinypool never settles the task of a thread that exits. An error, if there was one, has been sent by now.
    thread.threads[0].on("exit", () => setImmediate(end, id, "The worker thread exited."));
    threads.set(id, thread);
  }

  return (message) => {
    const { id } = message;
    if (message.do === "start") start(id);
    else if (message.do === "kill") end(id);
    else {
      threads
        .get(id)
        ?.run(message)
        .then(
          (reply) => send({ id, reply }),
          (error) => end(id, String(error)),
        );
    }
  };
}
