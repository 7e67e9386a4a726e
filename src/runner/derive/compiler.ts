import { dirname, join } from "node:path";
import { createFileSystemLayer } from "typescript/fs";
import { API, ModuleKind, ModuleResolutionKind, type Program, ScriptTarget, type Snapshot } from "typescript/sync";
import {
  type Config,
  configOf,
  declaresGlobally,
  findUp,
  type Options,
  OWN_TYPES,
  pathsOf,
} from "../types/tsconfig.js";

/** How long the compiler waits for another file before it ends. */
const IDLE_MS = 2000;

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

/** What the compiler knows of one file's project. */
export interface Project {
  /** The folder of its package. */
  root: string;
  configFiles: string[];
  /**
   * The program around the file. A lean one lacks the DOM and `@types`, which take most of the time to load and
   * which few types need.
   */
  open(extent: "lean" | "whole"): Program;
}

/** One compiler process, which keeps what it has parsed from file to file. Each program sees the disk afresh. */
class Compiler {
  readonly api = new API();
  /** For each extent the latest, which keeps the parsed libraries alive. */
  readonly snapshots = new Map<string, Snapshot>();
  readonly idle = setTimeout(() => this.close(), IDLE_MS).unref();

  private close(): void {
    compiler = undefined;
    this.api.close();
  }
}

let compiler: Compiler | undefined;

export function projectOf(file: string, text: string): Project {
  compiler ??= new Compiler();
  const { api, snapshots, idle } = compiler;
  idle.refresh();
  const root = dirname(findUp(file, "package.json") ?? file);
  const nearest = findUp(file, "tsconfig.json");
  const config = nearest ? configOf(api, nearest, file) : api.parseJsonConfigFileContent({}, { configDirectory: root });
  const rootFiles = [file, OWN_TYPES, ...config.fileNames.filter(declaresGlobally)];
  return {
    root,
    configFiles: [...new Set([nearest, config.options.configFilePath])].filter((path) => path !== undefined),
    open(extent) {
      const compilerOptions = optionsOf(config, root, extent === "whole");
      const snapshot = api.createSnapshot({
        fileSystem: createFileSystemLayer([[file, text]]),
        createPrograms: [{ rootFiles, compilerOptions }],
      });
      snapshots.get(extent)?.dispose();
      snapshots.set(extent, snapshot);
      idle.refresh();
      return snapshot.operation.createdPrograms[0];
    },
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
    paths: { ...pathsOf(options), proptest: [OWN_TYPES] },
    lib: ["lib.esnext.d.ts", ...(isWhole ? lib : [])],
    types: isWhole ? types : types.filter((name) => name !== "*" && name !== "node"),
  };
}
