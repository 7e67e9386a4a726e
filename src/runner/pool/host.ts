import type { ChildProcess } from "node:child_process";
import { MessageChannel } from "node:worker_threads";
import Tinypool, { type TinypoolChannel } from "tinypool";
import { LONGEST_TIMER } from "../../lib/base/clock.js";
import type { Envelope, NodeTask } from "../worker/node.js";
import type { Call } from "../worker/protocol.js";
import { causeOfDeath, outOfMemory } from "./death.js";
import { type FromHost, HAS_PROCESS_GROUPS, type HostOptions, type ToHost } from "./fork.js";

// The child process in which tinypool lives. Even threads need one: code that exhausts memory or raises a signal ends
// its whole process, and the runner has to survive that.

/** A thread's port closes just before tinypool hears of its error. */
const ERROR_WAIT_MS = 1000;
/** V8's 984 KB for a main thread, and the 192 that Node holds back. A thread's usual 4 MB would hide an overflow. */
const STACK_MB = (984 + 192) / 1024;

const { pool: kind, size, maxMemory }: HostOptions = JSON.parse(process.argv[2]);
const pool = new Tinypool({
  filename: new URL("./worker.js", import.meta.url).href,
  name: "handle",
  runtime: kind === "threads" ? "worker_threads" : "child_process",
  minThreads: 1,
  maxThreads: size,
  idleTimeout: LONGEST_TIMER,
  // An idle worker has to go on running the timers that the code under test left.
  useAtomics: false,
  // Those of the code under test are its own to close.
  trackUnmanagedFds: false,
  serialization: "advanced",
  env: process.env as Record<string, string>,
  resourceLimits: { maxOldGenerationSizeMb: maxMemory, stackSizeMb: STACK_MB },
  execArgv: kind === "processes" && maxMemory ? [`--max-old-space-size=${maxMemory}`] : [],
});
// A worker that dies while idle is replaced, and has lost nothing.
pool.on("error", () => {});

const tasks = new Map<number, { controller: AbortController; answer?(value: unknown): void }>();
const deaths = new WeakMap<ChildProcess, Promise<string>>();

process.on("message", (message: ToHost) => {
  if ("run" in message) void run(message.id, message.run);
  else if ("answer" in message) tasks.get(message.id)?.answer?.(message.answer);
  else tasks.get(message.id)?.controller.abort();
});
process.on("disconnect", () => process.kill(HAS_PROCESS_GROUPS ? -process.pid : process.pid, "SIGKILL"));

function send(message: FromHost): void {
  process.send?.(message);
}

async function run(id: number, task: NodeTask): Promise<void> {
  const controller = new AbortController();
  tasks.set(id, { controller });
  const death = await (kind === "threads" ? runInThread : runInProcess)(id, task, controller);
  tasks.delete(id);
  if (death === undefined) return;
  send({ id, death });
  // Tinypool replaces a lost worker only when it is given a task.
  if (pool.queueSize > 0) pool.run(undefined, { name: "idle" }).catch(() => {});
}

/** These two give the cause of the worker's death, or nothing if it lives. */
async function runInThread(id: number, task: NodeTask, controller: AbortController): Promise<string | undefined> {
  const { port1: own, port2: port } = new MessageChannel();
  tasks.set(id, { controller, answer: (value) => own.postMessage(value) });
  own.on("message", (calls) => send({ id, calls }));
  // Tinypool does not notice a thread that exits without an error.
  own.on("close", () => setTimeout(() => tasks.has(id) && controller.abort(), ERROR_WAIT_MS));
  try {
    return void (await pool.run({ ...task, port }, { signal: controller.signal, transferList: [port] }));
  } catch (error) {
    if (controller.signal.aborted) return "The worker thread exited.";
    return (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY"
      ? outOfMemory(maxMemory)
      : String(error);
  }
}

async function runInProcess(id: number, task: NodeTask, controller: AbortController): Promise<string | undefined> {
  let death: Promise<string> | undefined;
  const channel: TinypoolChannel = {
    postMessage: (message?: Envelope) => message?.proptest && send({ id, calls: message.proptest as Call[] }),
    onMessage(sendToWorker) {
      tasks.set(id, { controller, answer: (value) => sendToWorker({ proptest: value } satisfies Envelope) });
      death = deathOf(channel);
    },
  };
  try {
    return void (await pool.run(task, { signal: controller.signal, channel }));
  } catch (error) {
    return (await death) ?? String(error);
  }
}

/** Tinypool's error tells neither the signal nor what the process wrote last. */
function deathOf(channel: TinypoolChannel): Promise<string> | undefined {
  const workers = pool.threads as { channel?: TinypoolChannel; process?: ChildProcess }[];
  const child = workers.find((worker) => worker.channel === channel)?.process;
  if (child && !deaths.has(child)) deaths.set(child, causeOfDeath(child, maxMemory));
  return child && deaths.get(child);
}
