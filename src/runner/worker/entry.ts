import { isMainThread, type MessagePort, workerData } from "node:worker_threads";
import { loadScript } from "../compiled.js";
import type { Batch } from "./node.js";
import type { Reply } from "./protocol.js";

// The entry point of a worker in Node, whether a thread or a process.

// Libraries hand these on to threads of their own, which refuse this one.
process.execArgv = process.execArgv.filter((flag) => !flag.startsWith("--v8-pool-size="));

const { exports: worker, save } = loadScript<typeof import("./node.js")>("worker");

/** It neither calls nor awaits the worker, which keeps this file out of the stacks of the code under test. */
export function serve(batch: Batch, send: (replies: Reply[]) => void): void {
  Promise.resolve(batch)
    .then(worker.handle)
    .then((replies) => {
      if (batch.requests[0].kind === "leave") save();
      send(replies);
    });
}

if (!isMainThread) {
  const port: MessagePort = workerData.port;
  port.on("message", (batch: Batch) => serve(batch, (replies) => port.postMessage(replies)));
}
