import { getHeapStatistics } from "node:v8";
import { isMainThread, resourceLimits } from "node:worker_threads";

// A worker runs file after file. This keeps one file's doings from reaching the next.

/** ES modules never unload, so a worker that has grown by this much gives way to a new one. */
const MAX_GROWTH = 128 * 2 ** 20;

/** Notes how a worker stands before its first file. */
export class Tidier {
  private readonly env = process.env;
  private readonly variables = { ...process.env };
  private readonly folder = process.cwd();
  private readonly chdir = process.chdir;
  private readonly builtIns = builtIns();
  /** A quarter of the heap at most, so that a small `--max-memory` is left to the file that is running. */
  private readonly maxMemory = memory() + Math.min(MAX_GROWTH, heapLimit() / 4);

  /** Puts back the variables and the working folder, and says whether the worker is fit for another file. */
  tidy(): boolean {
    const { env, variables } = this;
    process.env = env;
    for (const name of Object.keys(env)) if (!Object.hasOwn(variables, name)) delete env[name];
    for (const name in variables) if (env[name] !== variables[name]) env[name] = variables[name];
    if (isMainThread) this.chdir(this.folder);
    const isIntact = builtIns().every((value, i) => value === this.builtIns[i]);
    return isIntact && memory() < this.maxMemory;
  }
}

/** Of the old generation. V8's own figure adds the young one, which holds nothing for long and may be the larger. */
function heapLimit(): number {
  const [, flag] = /--max-old-space-size=(\d+)/.exec(process.execArgv.join(" ")) ?? [];
  const megabytes = Number(flag ?? resourceLimits.maxOldGenerationSizeMb);
  return megabytes > 0 ? megabytes * 2 ** 20 : getHeapStatistics().heap_size_limit;
}

function memory(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** Those that tests fake, and may forget to put back. */
function builtIns(): unknown[] {
  const timers = [setTimeout, setInterval, setImmediate, queueMicrotask, process.nextTick];
  return [...timers, Date, Date.now, Math.random, globalThis.fetch, console.log, console.warn, console.error];
}
