import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { API, type Diagnostic, ModuleKind, ModuleResolutionKind, ScriptTarget } from "typescript/sync";
import { type ErrorReport, plainError } from "../../../lib/value/error.js";
import {
  type Config,
  configOf,
  declaresGlobally,
  findUp,
  type Options,
  ownPaths,
  pathsOf,
} from "../../project/tsconfig.js";

// The thread behind --typecheck. The compiler's calls block, and the runner has workers to watch meanwhile.

const { files, root }: { files: string[]; root: string } = workerData;
const api = new API();
try {
  const errors = [...byConfig(files)].flatMap(([config, group]) => check(config, group));
  // Two programs may share a module.
  parentPort?.postMessage([...new Map(errors.map((error) => [JSON.stringify(error), error])).values()]);
} finally {
  api.close();
}

function byConfig(files: readonly string[]): Map<Config, string[]> {
  const parsed = new Map<unknown, Config>();
  const parseConfigFile = (path: unknown): Config => {
    if (!parsed.has(path)) parsed.set(path, api.parseConfigFile(path as string));
    return parsed.get(path) as Config;
  };
  const bare = api.parseJsonConfigFileContent({ compilerOptions: { strict: true } }, { configDirectory: root });
  const groups = new Map<Config, string[]>();
  for (const file of files) {
    const nearest = findUp(file, "tsconfig.json");
    const config = nearest ? configOf({ parseConfigFile } as API, nearest, file) : bare;
    groups.set(config, [...(groups.get(config) ?? []), file]);
  }
  return groups;
}

function check(config: Config, files: readonly string[]): ErrorReport[] {
  const options = optionsOf(config);
  const reached = api.createProgram(files, options);
  // Files that declare globals take part, but errors of their own are not the property files' concern.
  const ambient = config.fileNames.filter(declaresGlobally);
  const program = ambient.length > 0 ? api.createProgram([...files, ...ambient], options) : reached;
  const own = reached.getSourceFileNames().filter((name) => {
    const { isDefaultLibrary } = reached.getSourceFileMetadata(name) ?? {};
    return !isDefaultLibrary && !name.includes("/node_modules/") && !/\.d\.[cm]?ts$/.test(name);
  });
  return [...program.getSyntacticDiagnostics(own), ...program.getSemanticDiagnostics(own)].map(report);
}

/** The project's own rules, over modules resolved as the bundler resolves them. */
function optionsOf({ options }: Config): Options {
  const { lib = ["lib.dom.d.ts"], types = ["*"], target, configFilePath = join(root, "tsconfig.json") } = options;
  return {
    ...(isOld(options, configFilePath) && { strict: false, noUncheckedSideEffectImports: false }),
    useDefineForClassFields: target === undefined || target >= ScriptTarget.ES2022,
    ...options,
    target: ScriptTarget.ESNext,
    module: ModuleKind.Preserve,
    moduleResolution: ModuleResolutionKind.Bundler,
    allowImportingTsExtensions: true,
    allowJs: true,
    resolveJsonModule: true,
    noCheck: false,
    noEmit: true,
    skipLibCheck: true,
    configFilePath,
    paths: { ...pathsOf(options), ...ownPaths() },
    lib: ["lib.esnext.d.ts", ...lib],
    types,
  };
}

/** Whether a tsconfig was written for the laxer defaults of TypeScript 5 and before. */
function isOld(options: Config["options"], path: string): boolean {
  const { target = ScriptTarget.ESNext, moduleResolution = ModuleResolutionKind.Bundler } = options;
  if ("baseUrl" in options || target < ScriptTarget.ES2015 || moduleResolution < ModuleResolutionKind.Node16)
    return true;
  const installed = findUp(path, "node_modules/typescript/package.json");
  return !installed || Number.parseInt(JSON.parse(readFileSync(installed, "utf8")).version, 10) < 6;
}

function report(diagnostic: Diagnostic): ErrorReport {
  const { code, fileName, startPosition: at } = diagnostic;
  const frames = fileName && at ? [{ file: resolve(fileName), line: at.line + 1, column: at.character + 1 }] : [];
  return { ...plainError(explain(diagnostic, "")), name: `TS${code}`, frames };
}

function explain({ text, messageChain = [] }: Diagnostic, indent: string): string {
  return [indent + text, ...messageChain.map((reason) => explain(reason, `${indent}  `))].join("\n");
}
