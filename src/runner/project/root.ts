import { existsSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

export const EXTENSIONS: readonly string[] = ["ts", "tsx", "mts", "cts", "js", "mjs"];
const CONFIG_NAMES: readonly string[] = EXTENSIONS.map((extension) => `proptest.config.${extension}`);

export interface Project {
  /** The nearest folder with a config or a package.json. Files are named relative to it. */
  root: string;
  configPath?: string;
}

export function findProject(cwd: string): Project {
  for (let folder = cwd; ; folder = dirname(folder)) {
    const project = projectAt(folder);
    if (project || isTop(folder)) return project ?? { root: cwd };
  }
}

/** Whether a file of this name makes its folder a project. */
export function isProjectFile(name: string): boolean {
  return name === "package.json" || CONFIG_NAMES.includes(name);
}

function projectAt(root: string): Project | undefined {
  const configPath = CONFIG_NAMES.map((name) => join(root, name)).find(existsSync);
  return configPath || existsSync(join(root, "package.json")) ? { root, configPath } : undefined;
}

function isTop(folder: string): boolean {
  return dirname(folder) === folder || existsSync(join(folder, ".git"));
}

/** The projects that lie in and around a run's root, as the packages of a monorepo do. */
export class Projects {
  private readonly known = new Map<string, Project[]>();

  constructor(private readonly root: string) {}

  /** Those that a file lies in, the nearest first. The run's root is always among them. */
  around(path: string): Project[] {
    const found = this.from(dirname(path));
    return found.some(({ root }) => root === this.root) ? found : [...found, { root: this.root }];
  }

  private from(folder: string): Project[] {
    if (!this.known.has(folder)) {
      const own = projectAt(folder);
      // A repository inside the root, such as a submodule, is a part of it.
      const isLast = isTop(folder) && (folder === this.root || !isWithin(this.root, folder));
      this.known.set(folder, [...(own ? [own] : []), ...(isLast ? [] : this.from(dirname(folder)))]);
    }
    return this.known.get(folder) as Project[];
  }
}

/** Whether a path is that folder, or lies in it. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** A relative path with `/`, which is the same on every system. */
export function portablePath(from: string, path: string): string {
  return relative(from, path).replaceAll(sep, "/");
}

export function cacheFolder(root: string): string {
  return join(root, "node_modules", ".cache", "proptest");
}
