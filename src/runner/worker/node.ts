import { openSync, writeSync } from "node:fs";
import { now, startTimer } from "../../lib/base/clock.js";
import { Agent } from "./agent.js";
import { importAfresh } from "./file.js";
import type { Reply, Request } from "./protocol.js";
import { runScript } from "./script.js";
import { explainThreadLimits } from "./thread.js";
import { Tidier } from "./tidy.js";

// What a worker in Node does that one in a browser does not.

export interface Batch {
  requests: readonly Request[];
  /** The path of the worker's journal. */
  journal: string;
}

/** How long to wait for timers that the code under test left pending, in case one throws. */
const PATIENCE_MS = 100;
// Taken now, since the code under test may fake or patch them.
const nextTurn = setImmediate;
const activeResources = process.getActiveResourcesInfo.bind(process);
const write = writeSync;

explainThreadLimits();
const tidier = new Tidier();
let agent: Agent | undefined;

export function handle({ requests, journal }: Batch): Promise<Reply[]> {
  agent ??= start(openSync(journal, "r+"));
  return agent.handle(requests);
}

function start(journal: number): Agent {
  const started = new Agent({
    journal: (numbers, at) => write(journal, numbers, 0, numbers.byteLength, at * 8),
    runBundle: (url) => (url.endsWith(".cjs") ? runScript(url) : importAfresh(url)),
    settle,
    tidy: () => tidier.tidy(),
  });
  // Enough to reach from an error to the body, which tells one failure from another.
  Error.stackTraceLimit = 50;
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      started.write(typeof chunk === "string" ? chunk : Buffer.from(chunk).toString());
      rest.find((argument) => typeof argument === "function")?.();
      return true;
    };
  }
  process.on("uncaughtException", (thrown) => started.stray(thrown));
  process.on("unhandledRejection", (thrown) => started.stray(thrown));
  process.exit = (code): never => {
    const error = new Error(`The code under test called process.exit(${code ?? ""}).`);
    started.blame(error);
    throw error;
  };
  return started;
}

/** Timers that outlasted a whole wait, and so are not waited for again. */
let lingering = 0;

async function settle(patient: boolean): Promise<void> {
  await new Promise((resolve) => nextTurn(resolve));
  if (!patient) return;
  const timers = (): number => activeResources().filter((kind) => kind === "Timeout").length;
  for (const deadline = now() + PATIENCE_MS; timers() > lingering && now() < deadline; ) {
    await new Promise<void>((resolve) => startTimer(() => nextTurn(() => resolve()), 1));
  }
  lingering = timers();
}
