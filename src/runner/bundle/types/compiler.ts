import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createFileSystemLayer } from "typescript/fs";
import { API, ModuleKind, ModuleResolutionKind, type Program, ScriptTarget, type Snapshot } from "typescript/sync";
import {
  type Config,
  configOf,
  declaresGlobally,
  findUp,
  type Options,
  OWN_TYPES,
  ownPaths,
  pathsOf,
} from "../../project/tsconfig.js";
import { mayDerive } from "./hints.js";

/** How long the compiler waits for another file before it ends. */
const IDLE_MS = 2000;
/** Files that follow each other this closely belong to one build: a watcher waits longer before it starts another. */
const SAME_BUILD_MS = 20;

/** The options that change what a type means or where it is found. The rest may be ones that TypeScript 7 removed. */
const KEPT_OPTIONS = [
  "allowArbitraryExtensions",
  "allowUmdGlobalAccess",
  "customConditions",
  "exactOptionalPropertyTypes",
  "jsx",
  "jsxImportSource",
  "moduleSuffixes",
  "preserveSymlinks",
  "rootDirs",
  "typeRoots",
] as const;

/** A lean program lacks the DOM and `@types`, which take most of the time to load and which few types need. */
export type Extent = "lean" | "whole";

/** What the compiler knows of one file's project. */
export interface Project {
  /** The folder of its package. */
  root: string;
  configFiles: string[];
  /** The files that can add to a type without being imported. */
  globals: string[];
  open(extent: Extent): Program;
  done(): void;
}

/** One compiler process, which keeps what it has parsed from file to file. Each build sees the disk afresh. */
class Compiler {
  readonly api = new API();
  /** The latest of each kind, which keep the parsed libraries alive. */
  readonly snapshots = new Map<string, Snapshot>();
  readonly idle = setTimeout(() => this.close(), IDLE_MS).unref();
  /** Loading a project costs more than reading a type, so the files of one build share what was loaded. */
  readonly lookups = new Map<unknown, unknown>();
  lastUse = 0;

  once<T>(key: unknown, find: () => T): T {
    if (!this.lookups.has(key)) this.lookups.set(key, find());
    return this.lookups.get(key) as T;
  }

  private close(): void {
    compiler = undefined;
    this.api.close();
  }
}

let compiler: Compiler | undefined;

export function projectOf(file: string, text: string): Project {
  compiler ??= new Compiler();
  const current = compiler;
  const { api, snapshots } = current;
  if (performance.now() - current.lastUse > SAME_BUILD_MS) current.lookups.clear();
  const root = dirname(findUp(file, "package.json") ?? file);
  const nearest = findUp(file, "tsconfig.json");
  const parseConfigFile = (path: string): Config => current.once(path, () => api.parseConfigFile(path));
  const config = nearest
    ? configOf({ parseConfigFile }, nearest, file)
    : current.once(root, () => api.parseJsonConfigFileContent({}, { configDirectory: root }));
  const { globals, deriving } = current.once(config, () => survey(config.fileNames));

  const create = (slot: string, extent: Extent, layer: [string, string][]): Program => {
    const rootFiles = [...new Set([OWN_TYPES, ...globals, ...deriving, ...layer.map(([path]) => path)])];
    const snapshot = api.createSnapshot({
      fileSystem: createFileSystemLayer(layer),
      createPrograms: [{ rootFiles, compilerOptions: optionsOf(config, root, extent === "whole") }],
    });
    snapshots.get(slot)?.dispose();
    snapshots.set(slot, snapshot);
    return snapshot.operation.createdPrograms[0];
  };
  return {
    root,
    globals,
    configFiles: [...new Set([nearest, config.options.configFilePath])].filter((path) => path !== undefined),
    open(extent) {
      const slot = `${extent} ${config.options.configFilePath ?? root}`;
      // The files of a project share a program, but for one that is not among them or that a plugin has changed.
      const shared = deriving.includes(file) ? current.once(slot, () => create(slot, extent, [])) : undefined;
      return shared?.getSourceFile(file)?.text === text ? shared : create(extent, extent, [[file, text]]);
    },
    done() {
      current.lastUse = performance.now();
      current.idle.refresh();
    },
  };
}

/** Finds the files that may derive, and those that can add to a type without being imported. */
function survey(names: readonly string[]): { globals: string[]; deriving: string[] } {
  const paths = names.filter((name) => /\.[cm]?tsx?$/.test(name)).map((name) => resolve(name));
  return {
    globals: paths.filter(declaresGlobally),
    deriving: paths.filter((path) => mayDerive(path, readFileSync(path, "utf8"))),
  };
}

function optionsOf({ options }: Config, root: string, isWhole: boolean): Options {
  const { lib = ["lib.dom.d.ts"], types = ["*"] } = options;
  return {
    ...Object.fromEntries(KEPT_OPTIONS.map((name) => [name, options[name]])),
    // Without this, `string | null` would lose its null.
    strict: true,
    target: ScriptTarget.ESNext,
    // As esbuild resolves, which accepts what each of the older modes did.
    module: ModuleKind.Preserve,
    moduleResolution: ModuleResolutionKind.Bundler,
    allowJs: true,
    resolveJsonModule: true,
    noEmit: true,
    configFilePath: options.configFilePath ?? join(root, "tsconfig.json"),
    paths: { ...pathsOf(options), ...ownPaths() },
    lib: ["lib.esnext.d.ts", ...(isWhole ? lib : [])],
    types: isWhole ? types : types.filter((name) => name !== "*" && name !== "node"),
  };
}
