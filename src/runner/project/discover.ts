import { type Dirent, existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { UsageError } from "../../lib/base/usage.js";
import type { Config } from "../../lib/config.js";
import { compareText } from "../../lib/value/text.js";
import { matcher, treeMatcher } from "./globs.js";
import { type Ignores, ignoresAt } from "./ignores.js";
import { EXTENSIONS, isProjectFile, portablePath } from "./root.js";

const PROPERTY_FILE = new RegExp(`\\.prop\\.(${EXTENSIONS.join("|")})$`);
const MOVE_ADVICE =
  "Move its properties to such a file, without its plain tests. Your test runner can run that file too.";
/** Vitest has subcommands for what is the default or a flag here. They must not pass for parts of paths. */
const VITEST_SUBCOMMANDS = new Map([
  ["run", " Leave it out: running is what proptest does by default."],
  ["watch", " Use --watch."],
  ["list", " Use --list."],
]);

/** What a config says of which files are property files. */
export interface FileRules {
  /** Missing if the config has no `include`. */
  includes?(path: string): boolean;
  excludes(path: string): boolean;
}

export function fileRules(root: string, { include, exclude }: Config): FileRules {
  const [included, excluded] = [include && matcher(include), exclude && treeMatcher(exclude)];
  return {
    includes: included && ((path) => included(portablePath(root, path))),
    excludes: (path) => excluded?.(portablePath(root, path)) ?? false,
  };
}

export interface Search {
  root: string;
  cwd: string;
  /** The rules of each config that a file lies under, the root's first. */
  rulesFor(path: string): Promise<readonly FileRules[]>;
}

/** The property files that `paths` stand for, as sorted absolute paths. Each is a file, a folder, a glob or a part of a path. */
export async function discover(search: Search, paths: readonly string[]): Promise<string[]> {
  const found: string[][] = [];
  for (const given of paths.length > 0 ? paths : ["."]) found.push(await expand(search, given, paths.length === 1));
  // The order decides each file's shard, so it must not depend on how a file system spells accents.
  const keyed = Array.from(new Set(found.flat()), (path) => [path.normalize(), path]);
  return keyed.sort(([a], [b]) => compareText(a, b)).map(([, path]) => path);
}

export function noPropertyFiles(cwd: string, paths: readonly string[], { include }: Config): UsageError {
  const wanted = include?.join(", ") ?? `*.prop.{${EXTENSIONS}}`;
  return new UsageError(
    `No property files (${wanted}) in ${paths.join(", ") || cwd}. "proptest init" writes an example.`,
  );
}

/** The folders under this one that have a config or a package.json. */
export function packagesUnder(folder: string): string[] {
  return [...new Set(filesUnder(folder).flatMap((path) => (isProjectFile(basename(path)) ? dirname(path) : [])))];
}

async function expand(search: Search, given: string, isAlone: boolean): Promise<string[]> {
  const { root, cwd } = search;
  const spelt = resolve(cwd, given.replaceAll("\\", "/"));
  const path = [resolve(cwd, given), spelt].find(existsSync);
  if (path && statSync(path).isDirectory()) return propertyFiles(search, filesUnder(path));
  if (path) {
    if (isIncluded(path, await search.rulesFor(path))) return [path];
    // A shell's `src/*` names other files too.
    if (!isAlone) return [];
    const advice = /\.(test|spec)\.\w+$/.test(path) ? `\n${MOVE_ADVICE}` : "";
    throw new UsageError(
      `${given} is not a property file: its name must end in .prop.ts, or match "include".${advice}`,
    );
  }
  if (VITEST_SUBCOMMANDS.has(given))
    throw new UsageError(`No file or folder matches ${given}.${VITEST_SUBCOMMANDS.get(given)}`);

  const all = filesUnder(root).map((file) => ({ file, text: portablePath(cwd, file).normalize() }));
  const where = (test: (text: string) => boolean): Promise<string[]> =>
    propertyFiles(
      search,
      all.flatMap(({ file, text }) => (test(text) ? file : [])),
    );
  const pattern = portablePath(cwd, spelt).normalize();
  const holding = (part: string): Promise<string[]> => where((text) => text.toLowerCase().includes(part.toLowerCase()));
  const matched = await where(treeMatcher([pattern]));
  const files = matched.length > 0 ? matched : await holding(pattern + (/[/\\]$/.test(given) ? "/" : ""));
  if (files.length > 0) return files;
  const [near] = await holding(pattern.replace(/\.[cm]?[jt]sx?$/, "."));
  throw new UsageError(`No file or folder matches ${given}.${near ? ` Did you mean ${portablePath(cwd, near)}?` : ""}`);
}

async function propertyFiles({ rulesFor }: Search, paths: readonly string[]): Promise<string[]> {
  const kept: string[] = [];
  for (const path of paths) {
    const rules = await rulesFor(path);
    if (isIncluded(path, rules) && !rules.some(({ excludes }) => excludes(path))) kept.push(path);
  }
  return kept;
}

function isIncluded(path: string, rules: readonly FileRules[]): boolean {
  return rules.findLast(({ includes }) => includes)?.includes?.(path) ?? PROPERTY_FILE.test(path);
}

function filesUnder(folder: string, above?: Ignores): string[] {
  const entries = entriesOf(folder);
  const names = entries.map(({ name }) => name);
  const ignores = above?.enter(folder, names) ?? ignoresAt(folder);
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (ignores.has(path, entry.isDirectory())) return [];
    return entry.isDirectory() ? filesUnder(path, ignores) : [path];
  });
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
