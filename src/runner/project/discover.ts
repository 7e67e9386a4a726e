import { type Dirent, existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import ignore, { type Ignore } from "ignore";
import { UsageError } from "../../lib/base/usage.js";
import type { Config } from "../../lib/config.js";
import { matcher, treeMatcher } from "./globs.js";
import { EXTENSIONS, portablePath } from "./root.js";
import { readText } from "./text.js";

const PROPERTY_FILE = new RegExp(`\\.prop\\.(${EXTENSIONS.join("|")})$`);
const NEVER_ENTERED = new Set(["node_modules", ".git", ".proptest"]);

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

/** The property files under `paths` (files, folders or globs), as sorted absolute paths. */
export function discover(root: string, cwd: string, paths: readonly string[], config: Config): string[] {
  const included = config.include ? matcher(config.include) : (file: string) => PROPERTY_FILE.test(file);
  const excluded = treeMatcher(config.exclude);
  const under = (folder: string): string[] =>
    walk(folder, ignoreFilesAbove(folder)).filter((path) => {
      const file = portablePath(root, path);
      return included(file) && !excluded(file);
    });

  const found = (paths.length > 0 ? paths : ["."]).flatMap((given) => {
    const path = [given, given.replaceAll("\\", "/")].map((each) => resolve(cwd, each)).find(existsSync);
    if (path && !statSync(path).isDirectory()) {
      if (included(portablePath(root, path))) return [path];
      // A shell's `src/*` names other files too.
      if (paths.length > 1) return [];
      throw new UsageError(`${given} is not a property file: its name must end in .prop.ts, or match "include".`);
    }
    if (path) return under(path);
    const matches = treeMatcher([portablePath(cwd, resolve(cwd, given.replaceAll("\\", "/")))]);
    const files = under(root).filter((file) => matches(portablePath(cwd, file)));
    if (files.length > 0) return files;
    const others = under(root).map((file) => portablePath(cwd, file));
    throw new UsageError(`No file or folder matches ${given}.${adviseOnPath(given, others)}`);
  });
  if (found.length > 0) return [...new Set(found)].sort();
  const wanted = config.include?.join(", ") ?? `*.prop.{${EXTENSIONS}}`;
  throw new UsageError(
    `No property files (${wanted}) in ${paths.join(", ") || cwd}. "proptest init" writes an example.`,
  );
}

/** Tells whether a path under `root` is one that no search enters. Each .gitignore is read once. */
export function skipRule(root: string): (path: string, isFolder: boolean) => boolean {
  const known = new Map([[root, [...ignoreFilesAbove(root), ...readIgnores(root)]]]);
  const ignoresIn = (folder: string): IgnoreFile[] => {
    if (!known.has(folder)) known.set(folder, [...ignoresIn(dirname(folder)), ...readIgnores(folder)]);
    return known.get(folder) as IgnoreFile[];
  };
  return (path, isFolder) => {
    const names = portablePath(root, path).split("/");
    if (names[0] === "" || names[0] === "..") return false;
    return names.some((name) => NEVER_ENTERED.has(name)) || isIgnored(path, isFolder, ignoresIn(dirname(path)));
  };
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    // Such as the data of a database that runs as another user, or a folder that a build has just removed.
    if (["EACCES", "EPERM", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "")) return [];
    throw error;
  }
}

function walk(folder: string, above: readonly IgnoreFile[]): string[] {
  const entries = entriesOf(folder);
  const ignores = entries.some(({ name }) => name === ".gitignore") ? [...above, ...readIgnores(folder)] : above;
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (NEVER_ENTERED.has(entry.name)) return [];
    if (isIgnored(path, entry.isDirectory(), ignores)) return [];
    return entry.isDirectory() ? walk(path, ignores) : [path];
  });
}

function isIgnored(path: string, isFolder: boolean, ignores: readonly IgnoreFile[]): boolean {
  for (const { folder, rules } of ignores.toReversed()) {
    const { ignored, unignored } = rules.test(portablePath(folder, path) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}

function readIgnores(folder: string, name = ".gitignore"): IgnoreFile[] {
  try {
    return [{ folder, rules: ignore({ ignorecase: false }).add(readText(join(folder, name))) }];
  } catch {
    // Git also carries on without one that it cannot read.
    return [];
  }
}

/** The ignore files from the repository's top down to `folder`'s parent, but for those that ignore `folder` whole. */
function ignoreFilesAbove(folder: string): IgnoreFile[] {
  const ignores: IgnoreFile[] = [];
  for (let at = folder; ; at = dirname(at)) {
    if (at !== folder && existsSync(join(at, ".gitignore"))) ignores.unshift(...readIgnores(at));
    if (dirname(at) === at) return [];
    if (!existsSync(join(at, ".git"))) continue;
    const all = [...readIgnores(at, ".git/info/exclude"), ...ignores];
    return all.filter((each) => each.folder === folder || !isIgnored(folder, true, [each]));
  }
}

/** Vitest takes a part of a file's name, and has subcommands for what is the default or a flag here. */
function adviseOnPath(given: string, files: readonly string[]): string {
  if (given === "run") return " Leave it out: running is what proptest does by default.";
  if (given === "watch" || given === "list") return ` Use --${given}.`;
  const near = files.find((file) => file.includes(given.replace(/\.[cm]?[jt]sx?$/, ".")));
  return near ? ` Did you mean ${near}?` : "";
}
