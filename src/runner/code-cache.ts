import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import { threadId } from "node:worker_threads";

// Compiling the command and its workers would take a third of a short run, so V8's bytecode is kept for the next.
// Node has a cache of its own from version 22, which would hold every bundle of every run too.

interface LoadedScript<Exports> {
  exports: Exports;
  /** Saves the functions that have been compiled so far, unless they came from the cache. */
  saveCode(): void;
}

/** Runs a file of dist/ that `enclosedScript` in scripts/closure.js wrote. */
export function loadScript<Exports>(name: string): LoadedScript<Exports> {
  const url = new URL(name, import.meta.url);
  const folder = fileURLToPath(new URL("../node_modules/.cache/proptest/code/", import.meta.url));
  const path = `${folder}${name}-${process.arch}-${cachedDataVersionTag()}`;
  // V8 would accept the code of any other script of the same length.
  const stamp = Buffer.from(`${statSync(url).ctimeMs}\n`);
  // Code that counts its blocks must not meet code that does not.
  const isWanted = !process.env.NODE_V8_COVERAGE;
  const cachedData = isWanted ? readCode(path, stamp) : undefined;
  const script = new Script(readFileSync(url, "utf8"), { filename: url.href, cachedData });
  let isDue = isWanted && script.cachedDataRejected !== false;
  return {
    exports: script.runInThisContext()(url.href, createRequire(url), (specifier: string) => import(specifier)),
    saveCode() {
      if (!isDue) return;
      isDue = false;
      const draft = `${path}.${process.pid}.${threadId}`;
      try {
        mkdirSync(folder, { recursive: true });
        writeFileSync(draft, stamp);
        writeFileSync(draft, script.createCachedData(), { flag: "a" });
        renameSync(draft, path);
      } catch {
        // The installation may be read-only.
      }
    },
  };
}

function readCode(path: string, stamp: Buffer): Buffer | undefined {
  try {
    const saved = readFileSync(path);
    return stamp.equals(saved.subarray(0, stamp.length)) ? saved.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}
