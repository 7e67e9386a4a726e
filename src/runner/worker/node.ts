import { closeSync, openSync, writeSync } from "node:fs";
import { type MessagePort, parentPort } from "node:worker_threads";
import { Coverage } from "./coverage.js";
import { declareComparison } from "./diff/property.js";
import { installSandbox } from "./diff/sandbox.js";
import { trial } from "./diff/trial.js";
import { loadEntry } from "./modules.js";
import type { Target, WorkerTask } from "./protocol.js";
import { Session, type WorkerPlatform } from "./session.js";
import { type Channel, runTask } from "./task.js";
import { explainThreadLimits } from "./thread.js";
import { Tidier } from "./tidy.js";
import { UnfinishedWork } from "./unfinished.js";

// A worker in Node, whether a thread or a process.

export interface NodeTask {
  task: WorkerTask;
  /** The path of its journal. */
  journal: string;
  /** In a thread, the way to the runner. A process uses its own channel. */
  port?: MessagePort;
}

/** Some calls or an answer on the channel of a process, which tinypool and the code under test use too. */
export interface Envelope {
  proptest: unknown;
}

// Taken now, since the code under test may fake or patch them.
const [open, write, close] = [openSync, writeSync, closeSync];
const sendToHost = process.send?.bind(process);

explainThreadLimits();
const coverage = new Coverage();
const unfinished = new UnfinishedWork();
let tidier: Tidier;
const platform: WorkerPlatform = {
  load: loadEntry,
  settle: (waits) => unfinished.settle(waits),
  tidy(entry) {
    coverage.save();
    return tidier.tidy(entry);
  },
  unfinished,
  takeExitCode() {
    const { exitCode } = process;
    if (exitCode) process.exitCode = undefined;
    return exitCode || undefined;
  },
};
let session: Session | undefined;

/** `afterWork` is called once cases have run, while the runner still waits for the task. */
export async function handle({ task, journal, port }: NodeTask, afterWork: () => void): Promise<void> {
  const { target } = task;
  if (!session) takeOver(target);
  const file = open(journal, "w");
  session = new Session(target, platformFor(target), (numbers, at) =>
    write(file, numbers, 0, numbers.byteLength, at * 8),
  );
  const channel = port ? portChannel(port) : processChannel;
  const isFit = await runTask(task, session, channel, target.comparison ? undefined : afterWork);
  close(file);
  port?.close();
  // Returning would bring another task.
  if (!isFit) await new Promise(() => {});
}

function platformFor({ comparison, timeout }: Target): WorkerPlatform {
  if (!comparison) return platform;
  return {
    load: (entry) => declareComparison(comparison, timeout, () => loadEntry(entry)).then(() => ({})),
    settle: () => unfinished.settle(false),
    tidy: (entry) => tidier.tidy(entry),
  };
}

function portChannel(port: MessagePort): Channel {
  return {
    send: (calls) => port.postMessage(calls),
    receive: () => new Promise((resolve) => port.once("message", resolve)),
  };
}

const processChannel: Channel = {
  send: (calls) => sendToHost?.({ proptest: calls } satisfies Envelope),
  receive: () =>
    new Promise((resolve) => {
      process.on("message", function listener(message: Envelope) {
        if (!("proptest" in message)) return;
        process.off("message", listener);
        resolve(message.proptest);
      });
    }),
};

/** Sends to the session all that the code under test prints, throws or tries to end. */
function takeOver({ comparison }: Target): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      if (!comparison) session?.write(typeof chunk === "string" ? chunk : Buffer.from(chunk).toString());
      rest.find((argument) => typeof argument === "function")?.();
      return true;
    };
  }
  // In a comparison, an error that nothing catches is one more thing that a version does.
  const onStray = (thrown: unknown): void =>
    comparison ? trial?.onStray("leaves uncaught", thrown) : session?.stray(thrown);
  process.on("uncaughtException", onStray).on("unhandledRejection", onStray);
  process.exit = (code): never => {
    const error = new Error(`The code under test called process.exit(${code ?? ""}).`);
    session?.blame(error);
    throw error;
  };
  // Tinypool ends a thread that sends it a message of another's.
  if (parentPort) parentPort.postMessage = () => {};
  if (comparison) installSandbox(comparison);
  tidier = new Tidier();
}
