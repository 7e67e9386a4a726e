import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { API } from "typescript/sync";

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
  const holdsFile = ({ fileNames }: Config): boolean => fileNames.some((name) => resolve(name) === file);
  if (holdsFile(config)) return config;
  const referenced = (config.projectReferences ?? [])
    .map((reference) => (reference.path.endsWith(".json") ? reference.path : join(reference.path, "tsconfig.json")))
    .filter((each) => existsSync(each))
    .map((each) => api.parseConfigFile(each));
  return referenced.find(holdsFile) ?? (config.fileNames.length === 0 ? referenced[0] : undefined) ?? config;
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
