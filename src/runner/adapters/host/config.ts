import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { UsageError } from "../../../lib/base/usage.js";
import type { Settings } from "../../../lib/engine/settings.js";
import type { Project } from "../../project/root.js";

/** What counts of `proptest.config.ts` in another test runner. */
export interface HostConfig {
  settings: Settings;
  /** Functions cannot leave the thread that loaded them. */
  hasCallbacks: boolean;
  setupFiles: string[];
}

export async function readConfig(project: Project): Promise<HostConfig> {
  if (!project.configPath) return { settings: {}, hasCallbacks: false, setupFiles: [] };
  // The built form of run/config-thread.ts. Jest and node:test could not load a config in TypeScript themselves.
  const thread = new Worker(new URL("./config-thread.js", import.meta.url), { workerData: project, execArgv: [] });
  const ended = once(thread, "exit").then(() => [{ problem: "It ended before it had loaded." }]);
  const [reply] = await Promise.race([once(thread, "message"), ended]);
  await thread.terminate();
  if (reply.problem) throw new UsageError(`${project.configPath}: ${reply.problem}`);
  return reply;
}
