import { basename, dirname } from "node:path";
import type { OnLoadResult, Plugin } from "esbuild";
// The modules that the bundler makes up. Each name begins with its esbuild namespace.

/** Followed by a file's path: runs the setup files and then the file, whose exports it gives as `namespace`. */
export const ENTRY = "entry:";
/** Lists a bundle's modules, so that what is loaded later can share them. */
export const MODULE_LIST = "entry:modules";
/** The namespace of the modules that stand for a package or one of Node's modules, which Node imports. */
export const PACKAGE = "package";

/** The path of such a module. esbuild tells its format by its extension, so that of the package is covered up. */
export function packagePath(url: string): string {
  return `${url}.cjs`;
}

/** What a module stands for, if it is such a module. */
export function packageUrlOf(name: string): string | undefined {
  return name.startsWith(`${PACKAGE}:`) ? name.slice(PACKAGE.length + 1, -".cjs".length) : undefined;
}

/** A file to bundle. */
export interface Entry {
  path: string;
  /** What to import in its place, from its folder. */
  specifier?: string;
}

/** A module that a bundle holds. */
export interface BundledModule {
  path: string;
  /** What esbuild calls it. */
  name: string;
  isCommonJs: boolean;
}

/** Serves modules whose names begin with `ENTRY`. */
export function entriesPlugin(modules: ReadonlyMap<string, OnLoadResult>): Plugin {
  return {
    name: "entries",
    setup(build) {
      build.onResolve({ filter: /^entry:/ }, ({ path }) => ({ path: path.slice(ENTRY.length), namespace: "entry" }));
      build.onLoad({ filter: /./, namespace: "entry" }, ({ path }) => modules.get(ENTRY + path));
    },
  };
}

const { stringify } = JSON;

export function entryModule(
  { path, specifier = `./${basename(path)}` }: Entry,
  setupFiles: readonly string[],
): OnLoadResult {
  const setup = setupFiles.map((file) => `import ${stringify(file)};\n`).join("");
  return { contents: `${setup}export * as namespace from ${stringify(specifier)};\n`, resolveDir: dirname(path) };
}

/** Importing on demand makes esbuild wrap every module in a function, which runs only for the files that import it. */
export function indexModule(names: readonly string[]): OnLoadResult {
  return {
    contents: `__proptest.entries = { ${names.map((name) => `${stringify(name)}() { return import(${stringify(name)}); }`)} };`,
  };
}

export function listModule(members: readonly BundledModule[], root: string): OnLoadResult {
  const imports = members.map(({ path, isCommonJs }, i) =>
    isCommonJs ? "" : `import * as module${i} from ${stringify(path)};\n`,
  );
  const rows = members.map(({ path, name, isCommonJs }, i) => {
    const exports = isCommonJs ? `require(${stringify(path)})` : `module${i}`;
    return `[${stringify(path)}, ${stringify(name)}, ${isCommonJs}, () => ${exports}]`;
  });
  return {
    contents: `${imports.join("")}export default function () { return [${rows.join(",\n")}]; }\n`,
    resolveDir: root,
  };
}
