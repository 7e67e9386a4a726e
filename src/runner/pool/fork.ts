import { type ChildProcess, fork } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import type { NodeTask } from "../worker/node.js";
import type { Call } from "../worker/protocol.js";

export interface HostOptions {
  pool: "threads" | "processes";
  size: number;
  maxMemory?: number;
}

export type ToHost = { id: number } & ({ run: NodeTask } | { answer: unknown } | { kill: true });
export type FromHost = { id: number } & ({ calls: Call[] } | { death: string });

export const HAS_PROCESS_GROUPS = process.platform !== "win32";

export interface SpareHost {
  child: ChildProcess;
  inherited: string;
}

let spare: SpareHost | undefined;

/** All that a host takes over when it starts. A config may change any of it. */
function inheritedBy({ pool, size, maxMemory }: HostOptions): string {
  return JSON.stringify([pool, size, maxMemory, process.cwd(), process.env]);
}

/** Starts a host with the default options, before it is known whether they will do. */
export function forkSpareHost(): SpareHost {
  const options = { pool: "threads", size: availableParallelism() } as const;
  return { child: forkHost(options).on("error", () => {}), inherited: inheritedBy(options) };
}

/** The spare is started by cli/start.ts, which is built apart and so has its own copy of this module. */
export function keepSpareHost(started: SpareHost): void {
  spare = started;
}

export function dropSpareHost(): void {
  spare?.child.kill("SIGKILL");
  spare = undefined;
}

/** The spare host, if it is what would be started now, and otherwise a new one. */
export function forkHost(options: HostOptions): ChildProcess {
  if (spare?.child.connected && spare.inherited === inheritedBy(options)) {
    const { child } = spare;
    spare = undefined;
    return child;
  }
  dropSpareHost();
  // V8 has four threads for compiling by default, and on a small machine they would crowd out the workers.
  const poolSize = `--v8-pool-size=${Math.min(Math.max(availableParallelism() - 1, 1), 4)}`;
  return fork(fileURLToPath(new URL("./host.js", import.meta.url)), [JSON.stringify(options)], {
    execArgv: [poolSize],
    env: options.maxMemory ? withoutHeapLimit(process.env) : process.env,
    serialization: "advanced",
    stdio: ["ignore", "ignore", "pipe", "ipc"],
    // Its own group keeps Ctrl-C for the runner, and lets one signal end whatever the tests started.
    detached: HAS_PROCESS_GROUPS,
  });
}

/** A limit in NODE_OPTIONS would outrank that of a worker. */
function withoutHeapLimit(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const limit = /(?<!\S)"?--max[-_](old[-_]space|heap)[-_]size([-_]percentage)?[=\s]+\S+/g;
  return { ...env, NODE_OPTIONS: env.NODE_OPTIONS?.replace(limit, "") };
}
