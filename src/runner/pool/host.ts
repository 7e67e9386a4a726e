import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import type { Batch } from "../worker/node.js";
import type { Reply } from "../worker/protocol.js";

// The child process in which workers live. Even threads need one: code that exhausts memory or
// raises a signal ends its whole process, and the runner has to survive that.

export interface HostOptions {
  pool: "threads" | "processes";
  maxMemory?: number;
}

export type ToHost = { id: number } & ({ do: "start" | "kill" } | ({ do: "serve" } & Batch));
export type FromHost = { id: number } & ({ replies: Reply[] } | { death: string });

const { pool, maxMemory }: HostOptions = JSON.parse(process.argv.splice(2)[0]);
const workerPath = fileURLToPath(new URL("./entry.cjs", import.meta.url));
const send: (message: FromHost) => void = (process.send as NonNullable<typeof process.send>).bind(process);

process.on("message", pool === "threads" ? hostThreads() : hostSelf());
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));

function hostSelf(): (message: ToHost) => void {
  // A process stuck in a loop cannot hear that the runner has been killed, so a thread listens for it.
  const orphanWatch = `setInterval(() => process.ppid !== ${process.ppid} && process.kill(process.pid, "SIGKILL"), 500)`;
  new Worker(orphanWatch, { eval: true, execArgv: [] }).unref();
  const { serve }: typeof import("../worker/entry.js") = createRequire(import.meta.url)(workerPath);
  return (message) => message.do === "serve" && serve(message, (replies) => send({ id: message.id, replies }));
}

function hostThreads(): (message: ToHost) => void {
  const threads = new Map<number, { thread: Worker; port: MessagePort }>();

  function end(id: number, death?: string): void {
    if (death && threads.has(id)) send({ id, death });
    void threads.get(id)?.thread.terminate();
    threads.delete(id);
  }

  function start(id: number): void {
    // The first thread may have been started ahead of need.
    if (threads.has(id)) return;
    // A channel of its own, because the code under test can write to `parentPort`.
    const { port1: port, port2: other } = new MessageChannel();
    const resourceLimits = { maxOldGenerationSizeMb: maxMemory };
    const thread = new Worker(workerPath, { resourceLimits, workerData: { port: other }, transferList: [other] });
    port.on("message", (replies) => send({ id, replies }));
    thread.on("error", (error) => end(id, String(error)));
    thread.on("exit", () => end(id, "The worker thread exited."));
    threads.set(id, { thread, port });
  }

  return (message) => {
    if (message.do === "start") start(message.id);
    else if (message.do === "kill") end(message.id);
    else threads.get(message.id)?.port.postMessage(message);
  };
}
