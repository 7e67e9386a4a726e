import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import { cacheFolder, findProject } from "./project/root.js";

// Parsing the command and the worker would take a tenth of a short run, so V8's bytecode for them is kept.

/** Most runs need none of these. */
const LOADED_ON_FIRST_USE = /^(@eslint-community\/regexpp|diff|fastest-levenshtein)($|\/)/;
const SUM_BYTES = 4;
// Taken now, since the code under test may patch it.
const write = writeFileSync;

/**
 * Runs one of the scripts that scripts/closure.js makes. `save` keeps its bytecode for the next run: call it late, since
 * only the functions that have been used by then are in it.
 */
export function loadScript<Exports>(name: string): { exports: Exports; save(): void } {
  const url = new URL(`./${name}.js`, import.meta.url);
  const source = readFileSync(url);
  const path = join(
    cacheFolder(findProject(process.cwd()).root),
    `${name}-${process.version}-${process.arch}.bytecode`,
  );
  // V8 would run bytecode that is damaged, or that came from another source of the same length.
  const seed = crc32(source);
  const cachedData = readChecked(path, seed);
  const script = new Script(source.toString(), { filename: url.href, cachedData });
  let isSaved = cachedData !== undefined && !script.cachedDataRejected;
  return {
    exports: script.runInThisContext()(
      {},
      lazily(createRequire(url)),
      (specifier: string) => import(specifier),
      url.href,
    ),
    save() {
      if (!isSaved) writeChecked(path, script.createCachedData(), seed);
      isSaved = true;
    },
  };
}

function lazily(load: (name: string) => object): (name: string) => object {
  return (name) =>
    LOADED_ON_FIRST_USE.test(name) ? new Proxy({}, { get: (_, key) => Reflect.get(load(name), key) }) : load(name);
}

function readChecked(path: string, seed: number): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const data = bytes.subarray(0, -SUM_BYTES);
    return bytes.readUInt32LE(data.length) === crc32(data, seed) ? data : undefined;
  } catch {
    return undefined;
  }
}

function writeChecked(path: string, data: Buffer, seed: number): void {
  const bytes = Buffer.concat([data], data.length + SUM_BYTES);
  bytes.writeUInt32LE(crc32(data, seed), data.length);
  try {
    write(path, bytes);
  } catch {
    // The folder is read-only, or no run has made it. The next start is only a little slower for that.
  }
}
