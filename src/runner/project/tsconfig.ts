import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type API, ModuleResolutionKind, ScriptTarget } from "typescript/sync";

/** The declarations of the proptest that is running, which the project need not have installed. */
export const OWN_TYPES = fileURLToPath(new URL("./types/lib/index.d.ts", import.meta.url));

/** The `paths` that lead from each of its entry points to their declarations. */
export function ownPaths(): Record<string, string[]> {
  const manifest = new URL("../package.json", import.meta.url);
  const subpaths: Record<string, string[]> = JSON.parse(readFileSync(manifest, "utf8")).typesVersions["*"];
  const others = Object.entries(subpaths).map(([name, [path]]) => [
    `proptest/${name}`,
    [fileURLToPath(new URL(path, manifest))],
  ]);
  return { proptest: [OWN_TYPES], ...Object.fromEntries(others) };
}

export type Config = ReturnType<API["parseConfigFile"]>;
export type Options = Parameters<API["createProgram"]>[1];

export function findUp(from: string, name: string): string | undefined {
  const folder = dirname(from);
  if (folder === from) return undefined;
  return existsSync(join(folder, name)) ? join(folder, name) : findUp(folder, name);
}

/** A tsconfig may only point at others, as in Vite's templates. Then the one that holds the file counts. */
export function configOf(api: { parseConfigFile(path: string): Config }, path: string, file: string): Config {
  const config = api.parseConfigFile(path);
  const holdsFile = (each: Config): boolean => filesOf(each).has(file);
  if (holdsFile(config)) return config;
  const referenced = (config.projectReferences ?? [])
    .map((reference) => (reference.path.endsWith(".json") ? reference.path : join(reference.path, "tsconfig.json")))
    .filter((each) => existsSync(each))
    .map((each) => api.parseConfigFile(each));
  return referenced.find(holdsFile) ?? (config.fileNames.length === 0 ? referenced[0] : undefined) ?? config;
}

const heldFiles = new WeakMap<Config, Set<string>>();

function filesOf(config: Config): Set<string> {
  if (!heldFiles.has(config)) heldFiles.set(config, new Set(config.fileNames.map((name) => resolve(name))));
  return heldFiles.get(config) as Set<string>;
}

/** Whether a file can add to a type without being imported. */
export function declaresGlobally(path: string): boolean {
  if (!/\.[cm]?tsx?$/.test(path)) return false;
  const text = readFileSync(path, "utf8");
  return /\bdeclare\s+(global|module)\b|^\/\/\/\s*<reference/m.test(text) || !/^(import|export)\b/m.test(text);
}

/** TypeScript 7 has no `baseUrl`, so it is written into the paths. */
export function pathsOf(options: Config["options"]): Record<string, string[]> {
  const { baseUrl, pathsBasePath = "" } = options as { baseUrl?: string; pathsBasePath?: string };
  const paths = Object.entries({ ...(baseUrl && { "*": ["*"] }), ...options.paths });
  return Object.fromEntries(
    paths.map(([pattern, targets]) => [pattern, targets.map((target) => resolve(baseUrl ?? pathsBasePath, target))]),
  );
}

/** What the options that a tsconfig leaves out meant to the TypeScript that it was written for. */
export function defaultsOf(options: Config["options"], path: string): Options {
  const { target } = options;
  return {
    ...(isOld(options, path) && { strict: false, noUncheckedSideEffectImports: false }),
    useDefineForClassFields: target === undefined || target >= ScriptTarget.ES2022,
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
