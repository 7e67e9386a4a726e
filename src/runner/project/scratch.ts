import { mkdirSync, mkdtempSync, readdirSync, readlinkSync, realpathSync, rmSync, statSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { digest } from "../../lib/value/hash.js";
import { cacheFolder } from "./root.js";

/** A run adds files to its folder as it goes, so one that has not changed for this long is over. */
const ABANDONED_MS = 24 * 3_600_000;

/** A new folder for one run's bundles and journals. Those that killed runs left beside it are removed. */
export function makeScratch(root: string, isDebugged = false): string {
  try {
    // Debuggers pass over the source maps in node_modules.
    return makeIn(isDebugged ? join(root, ".proptest") : cacheFolder(root), "run-");
  } catch {
    return makeTemporary();
  }
}

/** The same, outside the project. */
export function makeTemporary(): string {
  return makeIn(tmpdir(), "proptest-run-");
}

function makeIn(parent: string, prefix: string): string {
  const here = `${prefix}${machineId()}-`;
  mkdirSync(parent, { recursive: true });
  for (const name of readdirSync(parent).filter((each) => each.startsWith(prefix))) {
    const path = join(parent, name);
    try {
      const isDead = name.startsWith(here) && !isRunning(Number.parseInt(name.slice(here.length), 10));
      if (isDead || Date.now() - statSync(path).mtimeMs > ABANDONED_MS) rmSync(path, { recursive: true });
    } catch {
      // It is another user's, or another run is removing it.
    }
  }
  return realpathSync(mkdtempSync(join(parent, `${here}${process.pid}-`)));
}

/** Machines and containers may share the folder, and a process id means something on only one of them. */
function machineId(): string {
  try {
    return digest(hostname() + readlinkSync("/proc/self/ns/pid"));
  } catch {
    return digest(hostname());
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
