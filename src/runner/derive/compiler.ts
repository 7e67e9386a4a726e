import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { createFileSystemLayer } from "typescript/fs";
import { API, ModuleKind, ModuleResolutionKind, type Program, ScriptTarget, type Snapshot } from "typescript/sync";

/** The declarations of the proptest that is running, which the project need not have installed. */
export const OWN_TYPES = fileURLToPath(new URL("./types/lib/index.d.ts", import.meta.url));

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

type Config = ReturnType<API["parseConfigFile"]>;
type Options = Parameters<API["createProgram"]>[1];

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

export function findUp(from: string, name: string): string | undefined {
  const folder = dirname(from);
  if (folder === from) return undefined;
  return existsSync(join(folder, name)) ? join(folder, name) : findUp(folder, name);
}

/** A tsconfig may only point at others, as in Vite's templates. Then the one that holds the file counts. */
function configOf(api: API, path: string, file: string): Config {
  const config = api.parseConfigFile(path);
  const holdsFile = ({ fileNames }: Config): boolean => fileNames.some((name) => resolve(name) === file);
  if (holdsFile(config)) return config;
  const referenced = (config.projectReferences ?? [])
    .map((reference) => (reference.path.endsWith(".json") ? reference.path : join(reference.path, "tsconfig.json")))
    .filter((each) => existsSync(each))
    .map((each) => api.parseConfigFile(each));
  return referenced.find(holdsFile) ?? (config.fileNames.length === 0 ? referenced[0] : undefined) ?? config;
}

/** Whether a file can add to a type without being imported. */
function declaresGlobally(path: string): boolean {
  if (!/\.[cm]?tsx?$/.test(path)) return false;
  const text = readFileSync(path, "utf8");
  return /\bdeclare\s+(global|module)\b|^\/\/\/\s*<reference/m.test(text) || !/^(import|export)\b/m.test(text);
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

/** TypeScript 7 has no `baseUrl`, so it is written into the paths. */
function pathsOf(options: Config["options"]): Record<string, string[]> {
  const { baseUrl, pathsBasePath = "" } = options as { baseUrl?: string; pathsBasePath?: string };
  const paths = Object.entries({ ...(baseUrl && { "*": ["*"] }), ...options.paths });
  return Object.fromEntries(
    paths.map(([pattern, targets]) => [pattern, targets.map((target) => resolve(baseUrl ?? pathsBasePath, target))]),
  );
}
