import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import ignore, { type Ignore } from "ignore";
import { portablePath } from "./root.js";
import { readText } from "./text.js";

const NEVER_ENTERED = new Set(["node_modules", ".git", ".proptest"]);
/** Git sets these for its hooks, and they hold only in the folder that the hook starts in. */
const HOOK_VARIABLES = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };

/** What a search leaves out of one folder. */
export interface Ignores {
  has(path: string, isFolder: boolean): boolean;
  /** Those of a folder in this one, given the names in it. */
  enter(folder: string, names: readonly string[]): Ignores;
}

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

/**
 * Those of the folder in which a search starts. Git knows what it tracks, so it is asked where it can be. A folder that
 * it ignores whole is searched all the same, since it was asked for.
 */
export function ignoresAt(folder: string): Ignores {
  const above = ignoreFilesAbove(folder);
  const asked = above && !isIgnored(folder, true, above) && askGit(folder);
  return asked || fromFiles([...applyingIn(folder, above), ...readIgnores(folder)]);
}

/** Tells whether the .gitignore files leave out a path under `root`, even one that does not exist yet. */
export function ignoreRule(root: string): (path: string, isFolder: boolean) => boolean {
  const known = new Map([[root, [...applyingIn(root, ignoreFilesAbove(root)), ...readIgnores(root)]]]);
  const ignoresIn = (folder: string): IgnoreFile[] => {
    if (!known.has(folder))
      known.set(folder, [...takenBack(folder, ignoresIn(dirname(folder))), ...readIgnores(folder)]);
    return known.get(folder) as IgnoreFile[];
  };
  return (path, isFolder) => {
    const names = portablePath(root, path).split("/");
    if (names[0] === "" || names[0] === "..") return false;
    return names.some((name) => NEVER_ENTERED.has(name)) || isIgnored(path, isFolder, ignoresIn(dirname(path)));
  };
}

/** Nothing if git is not installed, or will not read the repository. */
function askGit(top: string): Ignores | undefined {
  const args = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory", "-x", "node_modules"];
  const env = { ...process.env, ...HOOK_VARIABLES };
  const { status, stdout } = spawnSync("git", args, { cwd: top, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0) return undefined;
  const ignored = new Set(stdout.split("\0").map((path) => resolve(top, path).normalize()));
  const ignores: Ignores = {
    has: (path) => NEVER_ENTERED.has(basename(path)) || ignored.has(path.normalize()),
    enter: (folder, names) => (names.includes(".git") ? ignoresAt(folder) : ignores),
  };
  return ignores;
}

function fromFiles(files: readonly IgnoreFile[]): Ignores {
  return {
    has: (path, isFolder) => NEVER_ENTERED.has(basename(path)) || isIgnored(path, isFolder, files),
    enter: (folder, names) =>
      names.includes(".git")
        ? ignoresAt(folder)
        : fromFiles([...takenBack(folder, files), ...(names.includes(".gitignore") ? readIgnores(folder) : [])]),
  };
}

function isIgnored(path: string, isFolder: boolean, files: readonly IgnoreFile[]): boolean {
  for (const { folder, rules } of files.toReversed()) {
    if (folder === path) continue;
    const { ignored, unignored } = rules.test(portablePath(folder, path) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** If an inner file takes a folder back in, an outer one that ignores it must not go on to ignore all that is in it. */
function takenBack(folder: string, files: readonly IgnoreFile[]): readonly IgnoreFile[] {
  if (files.length < 2 || isIgnored(folder, true, files)) return files;
  return files.map((file) => {
    if (!isIgnored(folder, true, [file])) return file;
    const literal = portablePath(file.folder, folder).replace(/[\\*?[\]]/g, "\\$&");
    return { ...file, rules: newRules().add(file.rules).add(`!/${literal}/`) };
  });
}

function applyingIn(folder: string, above: readonly IgnoreFile[] = []): IgnoreFile[] {
  return above.filter((file) => !isIgnored(folder, true, [file]));
}

function newRules(): Ignore {
  return ignore({ ignorecase: false });
}

function readIgnores(folder: string, name = ".gitignore"): IgnoreFile[] {
  try {
    const text = readText(join(folder, name));
    return [{ folder, rules: newRules().add(text) }];
  } catch {
    // Git also carries on without one that it cannot read.
    return [];
  }
}

/** The ignore files from the repository's top down to `folder`'s parent. Nothing outside a repository. */
function ignoreFilesAbove(folder: string): IgnoreFile[] | undefined {
  const files: IgnoreFile[] = [];
  for (let at = folder; ; at = dirname(at)) {
    if (at !== folder) files.unshift(...readIgnores(at));
    if (existsSync(join(at, ".git"))) return [...readIgnores(at, ".git/info/exclude"), ...files];
    if (dirname(at) === at) return undefined;
  }
}
