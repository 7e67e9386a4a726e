import { existsSync, mkdirSync, mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, sep } from "node:path";

export const EXTENSIONS: readonly string[] = ["ts", "tsx", "mts", "cts", "js", "mjs"];

export interface Project {
  /** The nearest folder with a config or a package.json. Files are named relative to it. */
  root: string;
  configPath?: string;
}

export function findProject(cwd: string): Project {
  for (let root = cwd; ; root = dirname(root)) {
    const configPath = EXTENSIONS.map((extension) => join(root, `proptest.config.${extension}`)).find(existsSync);
    if (configPath || existsSync(join(root, "package.json"))) return { root, configPath };
    if (dirname(root) === root || existsSync(join(root, ".git"))) return { root: cwd };
  }
}

/** A relative path with `/`, which is the same on every system. */
export function portablePath(from: string, path: string): string {
  return relative(from, path).replaceAll(sep, "/");
}

export function cacheFolder(root: string): string {
  return join(root, "node_modules", ".cache", "proptest");
}

/** A new folder for one run's bundles and journals. */
export function makeScratch(root: string): string {
  try {
    mkdirSync(cacheFolder(root), { recursive: true });
    return realpathSync(mkdtempSync(join(cacheFolder(root), "run-")));
  } catch {
    return realpathSync(mkdtempSync(join(tmpdir(), "proptest-")));
  }
}
