import { rmSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { headline } from "../../lib/value/error.js";
import type { Project } from "../project/root.js";
import { makeScratch } from "../project/scratch.js";
import { ConfigProblem, loadConfig } from "./config.js";

// The thread behind adapters/host/config.ts. It loads a config as the command does, out of reach of a host's loader.

const project: Project = workerData;
const folder = makeScratch(project.root);
let reply: object;
try {
  const { settings, callbacks, setupFiles = [] } = await loadConfig(project, folder);
  reply = { settings, hasCallbacks: callbacks !== undefined, setupFiles };
} catch (thrown) {
  reply = { problem: thrown instanceof ConfigProblem ? thrown.errors.map(headline).join("\n") : String(thrown) };
}
rmSync(folder, { recursive: true, force: true });
parentPort?.postMessage(reply);
