import { type ChildProcess, fork } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import type { HostOptions, ToHost } from "./host.js";

export const HAS_PROCESS_GROUPS = process.platform !== "win32";

export interface SpareHost {
  child: ChildProcess;
  birth: string;
}

let spare: SpareHost | undefined;

/** All that a host takes over when it starts. A config may change any of it. */
function birthOf(options: HostOptions): string {
  return JSON.stringify([options, process.cwd(), process.env]);
}

/** Starts a host with the default options and its first thread, before it is known whether they will do. */
export function forkSpareHost(): SpareHost {
  const options = { pool: "threads" } as const;
  const child = forkHost(options).on("error", () => {});
  if (child.connected) child.send({ id: 0, do: "start" } satisfies ToHost, () => {});
  return { child, birth: birthOf(options) };
}

/** The spare is started by another bundle, which has its own copy of this module. */
export function keepSpareHost(started: SpareHost): void {
  spare = started;
}

export function dropSpareHost(): void {
  spare?.child.kill("SIGKILL");
  spare = undefined;
}

/** The spare host, if it is what would be started now, and otherwise a new one. */
export function forkHost(options: HostOptions): ChildProcess {
  if (spare?.child.connected && spare.birth === birthOf(options)) {
    const { child } = spare;
    spare = undefined;
    return child;
  }
  dropSpareHost();
  const { pool, maxMemory } = options;
  // V8 has four threads for compiling by default, and on a small machine they would crowd out the workers.
  const poolSize = `--v8-pool-size=${Math.min(Math.max(availableParallelism() - 1, 1), 4)}`;
  return fork(fileURLToPath(new URL("./host.cjs", import.meta.url)), [JSON.stringify(options)], {
    execArgv: [poolSize, ...(pool === "processes" && maxMemory ? [`--max-old-space-size=${maxMemory}`] : [])],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "pipe", "ipc"],
    // Its own group keeps Ctrl-C for the runner, and lets one signal end whatever the tests started.
    detached: HAS_PROCESS_GROUPS,
  });
}
