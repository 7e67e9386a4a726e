import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, relative } from "node:path";

interface Manifest {
  name?: string;
  type?: string;
  dependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

interface Package {
  folder: string;
  text: string;
  manifest: Manifest;
}

/** `@scope/name/sub` is in the package `@scope/name`. */
export function packageName(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** Whether a file belongs to a package that the project has installed. */
export function isInstalled(root: string, path: string): boolean {
  return path.includes("node_modules") && /(^|[/\\])node_modules[/\\]/.test(relative(root, path));
}

/** What the package.json files around a project say. Each is read once. */
export class Packages {
  private readonly nearest = new Map<string, Package | undefined>();
  private readonly located = new Map<string, string | undefined>();
  private readonly helpers = new Map<string, boolean>();
  /** Packages that need proptest neither themselves nor through their dependencies. */
  private unrelated = new Set<string>();

  /** The folder of the package that code in `folder` would get by this name. */
  locate(name: string, folder: string): string | undefined {
    const path = join(folder, "node_modules", name);
    if (!this.located.has(path)) {
      const above = dirname(folder);
      this.located.set(path, existsSync(path) ? path : above === folder ? undefined : this.locate(name, above));
    }
    return this.located.get(path);
  }

  /** Whether Node, or tsx, takes a file to be CommonJS. */
  isCommonJs(path: string): boolean {
    if (/\.[cm][jt]s$/.test(path)) return path.at(-3) === "c";
    return this.packageOf(dirname(path))?.manifest.type !== "module";
  }

  /** Whether loading an installed file may come to import proptest. */
  mayImportProptest(path: string): boolean {
    if (!this.helpers.has(path)) {
      const seen = new Set(this.unrelated);
      const isDeclared = this.needsProptest(dirname(path), seen);
      if (!isDeclared) this.unrelated = seen;
      this.helpers.set(path, isDeclared || /["']proptest["'/]/.test(readFileSync(path, "latin1")));
    }
    return this.helpers.get(path) as boolean;
  }

  private needsProptest(folder: string, seen: Set<string>): boolean {
    const found = this.packageOf(folder);
    if (!found || seen.has(found.folder)) return false;
    seen.add(found.folder);
    const { name, dependencies, peerDependencies } = found.manifest;
    // One without a name only sets the "type" of a folder inside a package.
    if (!name) return this.needsProptest(dirname(found.folder), seen);
    if (/"proptest"\s*:/.test(found.text)) return true;
    return Object.keys({ ...dependencies, ...peerDependencies }).some((dependency) => {
      const path = this.locate(dependency, found.folder);
      return path !== undefined && this.needsProptest(realpathSync(path), seen);
    });
  }

  private packageOf(folder: string): Package | undefined {
    if (!this.nearest.has(folder)) {
      const above = dirname(folder);
      this.nearest.set(folder, readPackage(folder) ?? (above === folder ? undefined : this.packageOf(above)));
    }
    return this.nearest.get(folder);
  }
}

function readPackage(folder: string): Package | undefined {
  const path = join(folder, "package.json");
  try {
    if (!existsSync(path)) return undefined;
    const text = readFileSync(path, "utf8").trimStart();
    return { folder, text, manifest: { ...JSON.parse(text) } };
  } catch {
    // esbuild reports one that is malformed, with its line.
    return undefined;
  }
}
