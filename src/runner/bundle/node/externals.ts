import { createRequire, isBuiltin } from "node:module";
import { isAbsolute } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { ImportKind, OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from "esbuild";
import { PACKAGE, packagePath } from "../entry.js";
import { LIBRARY_URL, noEntry, OWN_ENTRIES, TEST_PROP } from "../library.js";
import { isInstalled, type Packages, packageName } from "../packages.js";

/** As the `pluginData` of an import, asks for its file, whether that is installed or not. */
export const AS_FILE = Symbol("as a file");
/** The namespace of the modules that only `require` a file, and leave it to Node. */
const REQUIRED = "required";

/** Relative imports are most of a project, and esbuild resolves them far faster alone. */
const NOT_RELATIVE = /^[^.]|node_modules/;

function external(path: string, kind: ImportKind): OnResolveResult {
  if (kind.startsWith("require")) return { path, external: true };
  const url = pathToFileURL(path).href;
  return kind === "import-statement" ? imported(url) : { path: url, external: true };
}

/** An import statement cannot stand in a function, so a module stands in for the package. `ModuleGraph` fills it. */
function imported(url: string): OnResolveResult {
  return { path: packagePath(url), namespace: PACKAGE };
}

/** Leaves installed packages and addons to Node, by absolute path, and points `proptest` at the copy that is running. */
export class Externals {
  private readonly resolved = new Map<string, Promise<OnResolveResult | undefined>>();

  constructor(
    private readonly root: string,
    private readonly packages: Packages,
    /** Tells the installed files that go into the bundle after all. */
    private readonly isBundled?: (path: string) => boolean,
  ) {}

  plugin(isThorough: boolean): Plugin {
    return {
      name: "externals",
      setup: (build) => {
        build.onResolve({ filter: isThorough ? /./ : NOT_RELATIVE }, (args) => this.resolve(build, args));
        const requiring = ({ path }: { path: string }) => ({
          contents: `module.exports = __proptest.require(${JSON.stringify(path)});`,
        });
        build.onLoad({ filter: /./, namespace: REQUIRED }, requiring);
        build.onLoad({ filter: /./, namespace: PACKAGE }, () => ({ contents: "module.exports = exports;" }));
        build.onLoad({ filter: /\.node$/ }, requiring);
      },
    };
  }

  private resolve(build: PluginBuild, args: OnResolveArgs): Promise<OnResolveResult | undefined> | undefined {
    const { path, kind, importer, resolveDir, pluginData } = args;
    if (pluginData === AS_FILE || path.startsWith("data:")) return undefined;
    if (isBuiltin(path) || /^(node:|https?:|\/\/)/.test(path))
      return kind === "import-statement" ? Promise.resolve(imported(path)) : undefined;
    const isOwn = packageName(path) === "proptest";
    const isCompiled = kind === "import-statement" && /\.c?tsx?$/.test(importer) && this.packages.isCommonJs(importer);
    const key = isOwn ? `${kind} ${path}` : `${kind} ${isCompiled} ${resolveDir}\0${path}`;
    if (!this.resolved.has(key)) this.resolved.set(key, isOwn ? ownEntry(args) : this.find(build, args, isCompiled));
    return this.resolved.get(key);
  }

  /** `isCompiled` is set for an `import` that TypeScript would turn into a `require`. */
  private async find(
    build: PluginBuild,
    args: OnResolveArgs,
    isCompiled: boolean,
  ): Promise<OnResolveResult | undefined> {
    const { path, kind, importer, resolveDir } = args;
    const isLazy = kind !== "import-statement";
    const isUrl = path.startsWith("file:");
    const isBare = !isUrl && !isAbsolute(path) && !/^[.#]/.test(path);
    // An alias from tsconfig.json, or a mistake: esbuild deals with either.
    if (isBare && !isLazy && !this.packages.locate(packageName(path), resolveDir)) return undefined;

    const specifier = isUrl ? fileURLToPath(path) + new URL(path).search : path;
    const found = await build.resolve(specifier, { kind, importer, resolveDir, pluginData: AS_FILE });
    // As in Node, a missing module that is loaded on demand is an error only if it comes to be loaded.
    if (found.errors.length > 0) return isLazy ? { path, external: true } : undefined;
    if (!this.isInstalled(found.path)) return isUrl ? { path: found.path, suffix: found.suffix } : undefined;
    // Such an import sees all that a CommonJS package exports, and its `exports.default` as the default.
    if (isCompiled && this.packages.isCommonJs(found.path)) return { path: found.path, namespace: REQUIRED };
    return external(found.path, kind);
  }

  /** Node cannot run the TypeScript that a package may ship, so that is bundled like the project's own. */
  private isInstalled(path: string): boolean {
    return /\.[cm]?js$/.test(path) && isInstalled(this.root, path) && !this.isBundled?.(path);
  }
}

async function ownEntry({ path, kind }: OnResolveArgs): Promise<OnResolveResult> {
  const file = OWN_ENTRIES.get(path);
  if (file) return external(fileURLToPath(new URL(file, LIBRARY_URL)), kind);
  const refusal = { errors: [{ text: noEntry(path) }] };
  if (path === TEST_PROP) return refusal;
  try {
    const required = createRequire(import.meta.url).resolve(path);
    // The ES module lies beside it.
    return external(required.replace(/\.cjs$/, ".js"), kind);
  } catch {
    return refusal;
  }
}
