import { join, resolve } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { API, type Diagnostic, ModuleKind, ModuleResolutionKind, ScriptTarget } from "typescript/sync";
import { groupBy } from "../../../lib/base/group.js";
import { type ErrorReport, plainError } from "../../../lib/value/error.js";
import { readText } from "../../project/text.js";
import {
  type Config,
  configOf,
  declaresGlobally,
  defaultsOf,
  findUp,
  type Options,
  ownPaths,
  pathsOf,
} from "../../project/tsconfig.js";

// The thread behind --typecheck. The compiler's calls block, and the runner has workers to watch meanwhile.

/** The options and values of TypeScript 5 that version 7 no longer knows by name. */
const REMOVED =
  /^"(out|charset|importsNotUsedAsValues|preserveValueImports|keyofStringsOnly|suppress\w+Errors|noStrictGenericChecks|noImplicitUseStrict|es3|none)"$/i;
/** A tsconfig that holds no file still lends its rules. */
const NO_INPUTS = [18002, 18003];
/** An entry of `types` is missing, or one option needs another. Other errors of a program may stem from our options. */
const BAD_OPTIONS = [2688, 5052];

const { files, root }: { files: string[]; root: string } = workerData;
const api = new API();
const parsed = new Map<unknown, Config>();
try {
  const groups = [...byConfig(files)];
  const used = [...parsed].filter(
    ([, config]) => config.fileNames.length === 0 || groups.some(([each]) => each === config),
  );
  const errors = [
    ...used.flatMap(([path, config]) => errorsIn(config, path as string)),
    ...groups.flatMap(([config, group]) => check(config, group)),
  ];
  // Two programs may share a module.
  parentPort?.postMessage([...new Map(errors.map((error) => [JSON.stringify(error), error])).values()]);
} finally {
  api.close();
}

function byConfig(files: readonly string[]): Map<Config, string[]> {
  const parseConfigFile = (path: unknown): Config => {
    if (!parsed.has(path)) parsed.set(path, api.parseConfigFile(path as string));
    return parsed.get(path) as Config;
  };
  const bare = api.parseJsonConfigFileContent({ compilerOptions: { strict: true } }, { configDirectory: root });
  return groupBy(files, (file) => {
    const nearest = findUp(file, "tsconfig.json");
    return nearest ? configOf({ parseConfigFile } as API, nearest, file) : bare;
  });
}

/** Those of the tsconfig itself, where a misspelt option would turn a check off in silence. */
function errorsIn({ errors }: Config, path: string): ErrorReport[] {
  return errors
    .filter((error) => !NO_INPUTS.includes(error.code) && !isAboutRemovedOption(error))
    .map((error) => report(error, path));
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
  return [
    ...program.getProgramDiagnostics().filter(({ code }) => BAD_OPTIONS.includes(code)),
    ...program.getSyntacticDiagnostics(own),
    ...program.getSemanticDiagnostics(own),
  ].map((error) => report(error, config.options.configFilePath));
}

/** The project's own rules, over modules resolved as the bundler resolves them. */
function optionsOf({ options }: Config): Options {
  const { lib = ["lib.dom.d.ts"], types = ["*"], configFilePath = join(root, "tsconfig.json") } = options;
  return {
    ...defaultsOf(options, configFilePath),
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

/** Whether the compiler only objects to something that its older versions took. */
function isAboutRemovedOption({ fileName, pos, end }: Diagnostic): boolean {
  return fileName !== undefined && REMOVED.test(readText(fileName).slice(pos, end));
}

/** An error that has no place of its own is told at the top of the tsconfig. */
function report(diagnostic: Diagnostic, configPath: string | undefined): ErrorReport {
  const { code, fileName = configPath, startPosition: at = { line: 0, character: 0 } } = diagnostic;
  const frames = fileName ? [{ file: resolve(fileName), line: at.line + 1, column: at.character + 1 }] : [];
  return { ...plainError(explain(diagnostic, "")), name: `TS${code}`, frames };
}

function explain({ text, messageChain = [] }: Diagnostic, indent: string): string {
  return [indent + text, ...messageChain.map((reason) => explain(reason, `${indent}  `))].join("\n");
}
