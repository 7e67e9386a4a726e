import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createFileSystemLayer } from "typescript/fs";
import {
  API,
  JsxEmit,
  ModuleKind,
  ModuleResolutionKind,
  type Program,
  ScriptTarget,
  type Snapshot,
} from "typescript/sync";
import {
  type Config,
  configOf,
  declaresGlobally,
  defaultsOf,
  findUp,
  type Options,
  OWN_TYPES,
  ownPaths,
  pathsOf,
} from "../../project/tsconfig.js";
import type { Transformed } from "../transform.js";
import { mayDecorate, mayDerive } from "./hints.js";
import { importedBy } from "./inputs.js";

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

/** Those that change the JavaScript of a module with decorators. */
const EMIT_OPTIONS = [
  "emitDecoratorMetadata",
  "experimentalDecorators",
  "jsxFactory",
  "jsxFragmentFactory",
  "strict",
  "strictNullChecks",
  "useDefineForClassFields",
  "verbatimModuleSyntax",
] as const;

/** Only a whole program has the DOM and `@types`, which take most of the time to load and which few types need. */
export type Extent = "lean" | "whole" | "emit";

/** What the compiler knows of one file's project. */
export interface Project {
  /** The folder of its package. */
  root: string;
  configFiles: string[];
  /** The files that can add to a type without being imported. */
  globals: string[];
  open(extent: Extent): Program;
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

/** Lends the compiler to `use`, which must not keep it. */
function withCompiler<T>(use: (current: Compiler) => T): T {
  compiler ??= new Compiler();
  const current = compiler;
  if (performance.now() - current.lastUse > SAME_BUILD_MS) current.lookups.clear();
  try {
    return use(current);
  } finally {
    current.lastUse = performance.now();
    current.idle.refresh();
  }
}

/** The config of a file that has a tsconfig.json above it. `parsed` keeps those that have been read. */
export function readConfig(file: string, parsed: Map<string, Config>): Config {
  const parseConfigFile = (path: string): Config => {
    if (!parsed.has(path))
      parsed.set(
        path,
        withCompiler(({ api }) => api.parseConfigFile(path)),
      );
    return parsed.get(path) as Config;
  };
  return configOf({ parseConfigFile }, findUp(file, "tsconfig.json") as string, file);
}

/** `others` are files that the program must hold too. */
export function withProject<T>(file: string, text: string, others: readonly string[], use: (project: Project) => T): T {
  return withCompiler((current) => use(projectOf(current, file, text, others)));
}

/** A module's JavaScript, as `tsc` would write it but for its imports and exports, which stay. */
export function emit(file: string, text: string): Transformed {
  return withProject(file, text, [], (project) => {
    const program = project.open("emit");
    // esbuild reports these, and the compiler would write something regardless.
    if (program.getSyntacticDiagnostics([file]).length > 0) return {};
    const outputs = [...program.getJavaScriptEmit([file]).outputFiles];
    const [map, code] = [true, false].map((is) => outputs.find(([name]) => name.endsWith(".map") === is)?.[1].text);
    const inputs = [...project.configFiles, ...importedBy(program, [file])];
    return { text: code?.replace(/^\/\/# sourceMappingURL=.*\s*$(?!\n)/m, ""), map, inputs };
  });
}

function projectOf(current: Compiler, file: string, text: string, others: readonly string[]): Project {
  const { api, snapshots } = current;
  const root = dirname(findUp(file, "package.json") ?? file);
  const nearest = findUp(file, "tsconfig.json");
  const parseConfigFile = (path: string): Config => current.once(path, () => api.parseConfigFile(path));
  const config = nearest
    ? configOf({ parseConfigFile }, nearest, file)
    : current.once(root, () => api.parseJsonConfigFileContent({}, { configDirectory: root }));
  const { globals, deriving, decorated } = current.once(config, () => survey(config.fileNames));

  return {
    root,
    globals,
    configFiles: [...new Set([nearest, config.options.configFilePath])].filter((path) => path !== undefined),
    open(extent) {
      const members = extent === "emit" ? decorated : deriving;
      const create = (slot: string, layer: [string, string][]): Program => {
        const rootFiles = [...new Set([OWN_TYPES, ...globals, ...members, ...others, ...layer.map(([path]) => path)])];
        const reading = optionsOf(config, root, extent === "whole");
        const snapshot = api.createSnapshot({
          fileSystem: createFileSystemLayer(layer),
          createPrograms: [
            { rootFiles, compilerOptions: { ...reading, ...(extent === "emit" && emitOptionsOf(config)) } },
          ],
        });
        snapshots.get(slot)?.dispose();
        snapshots.set(slot, snapshot);
        return snapshot.operation.createdPrograms[0];
      };
      const slot = `${extent} ${config.options.configFilePath ?? root} ${others}`;
      // The files of a project share a program, but for one that is not among them or that a plugin has changed.
      const shared = members.includes(file) ? current.once(slot, () => create(slot, [])) : undefined;
      return shared?.getSourceFile(file)?.text === text ? shared : create(extent, [[file, text]]);
    },
  };
}

/** Finds the files that may derive, those that may have decorators, and those that can add to a type unimported. */
function survey(names: readonly string[]): Record<"globals" | "deriving" | "decorated", string[]> {
  const paths = names.filter((name) => /\.[cm]?tsx?$/.test(name)).map((name) => resolve(name));
  const texts = paths.map((path) => readFileSync(path, "utf8"));
  return {
    globals: paths.filter(declaresGlobally),
    deriving: paths.filter((path, i) => mayDerive(path, texts[i])),
    decorated: paths.filter((_, i) => mayDecorate(texts[i])),
  };
}

/** Strictness is the project's own here, since it decides what is recorded for `string | null`. */
function emitOptionsOf({ options }: Config): Options {
  const own = { strict: true, ...defaultsOf(options, options.configFilePath as string), ...options };
  return {
    ...Object.fromEntries(EMIT_OPTIONS.map((name) => [name, own[name]])),
    jsx: options.jsx ?? JsxEmit.Preserve,
    sourceMap: true,
    // An enum may be used by a module that esbuild compiles.
    preserveConstEnums: true,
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
