import { existsSync, readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type { Ignore } from "ignore";
import type { Config } from "../lib/config.js";
import { UsageError } from "../lib/usage.js";
import { EXTENSIONS, portablePath } from "./project.js";
import { readText } from "./text.js";

// Loaded on first use: many runs need neither, and start-up is most of a short run.
const require = createRequire(import.meta.url);
const ignore = (): Ignore => require("ignore")({ ignorecase: false });
const matcher = (globs: readonly string[]): ((path: string) => boolean) =>
  require("picomatch")(
    globs.map((glob) => glob.replaceAll("\\", "/")),
    { dot: true },
  );

const PROPERTY_FILE = new RegExp(`\\.prop\\.(${EXTENSIONS.join("|")})$`);

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

/** The property files under `paths` (files, folders or globs), as sorted absolute paths. */
export function discover(root: string, cwd: string, paths: readonly string[], config: Config): string[] {
  const included = config.include ? matcher(config.include) : (file: string) => PROPERTY_FILE.test(file);
  const excluded = config.exclude?.length ? matcher(config.exclude.flatMap((glob) => [glob, `${glob}/**`])) : undefined;
  const under = (folder: string): string[] =>
    walk(folder, ignoreFilesAbove(folder)).filter((path) => {
      const file = portablePath(root, path);
      return included(file) && !excluded?.(file);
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
    const matches = matcher([portablePath(cwd, resolve(cwd, given.replaceAll("\\", "/")))]);
    const files = under(root).filter((file) => matches(portablePath(cwd, file)));
    if (files.length === 0) throw new UsageError(`No file or folder matches ${given}.`);
    return files;
  });
  if (found.length > 0) return [...new Set(found)].sort();
  const wanted = config.include?.join(", ") ?? `*.prop.{${EXTENSIONS}}`;
  throw new UsageError(
    `No property files (${wanted}) in ${paths.join(", ") || cwd}. "proptest init" writes an example.`,
  );
}

function walk(folder: string, above: readonly IgnoreFile[]): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  const ignores = entries.some(({ name }) => name === ".gitignore") ? [...above, ...readIgnores(folder)] : above;
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name === "node_modules" || entry.name === ".git") return [];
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
    return [{ folder, rules: ignore().add(readText(join(folder, name))) }];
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
