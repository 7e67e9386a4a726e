import { loadScript } from "../code-cache.js";
import type * as worker from "./node.js";

// What tinypool loads in each worker.

const { exports, saveCode } = loadScript<typeof worker>("worker.script.js");

export const handle = (task: worker.NodeTask): Promise<void> => exports.handle(task, saveCode);

/** A task that does nothing but make tinypool start a worker. */
export function idle(): void {}
