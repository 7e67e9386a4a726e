import { statSync } from "node:fs";
import { resolve } from "node:path";
import { type BuildFailure, build, type Loader, type Plugin } from "esbuild";
import { UsageError } from "../../lib/base/usage.js";
import type { Config } from "../../lib/config.js";
import { checkSettings, RULES, type Rule, type Settings, wholeNumber } from "../../lib/engine/settings.js";
import { type ErrorReport, reportError } from "../../lib/value/error.js";
import { bundle } from "../bundle/bundle.js";
import { Packages, packageName } from "../bundle/packages.js";
import type { BundleSettings } from "../bundle/settings.js";
import { EXTENSIONS, type Project } from "../project/root.js";
import { loadEntry } from "../worker/modules.js";
import type { BundleEntry } from "../worker/protocol.js";

const PATHS: Rule = {
  expected: "a list of strings",
  test: (value) => Array.isArray(value) && value.every((each) => typeof each === "string" && each !== ""),
};

const { examples: _, ...SHARED_RULES } = RULES;

export const CONFIG_RULES: Record<keyof Config, Rule> = {
  ...SHARED_RULES,
  include: PATHS,
  exclude: PATHS,
  setupFiles: PATHS,
  workers: wholeNumber(1),
  pool: { expected: '"threads" or "processes"', test: (value) => value === "threads" || value === "processes" },
  maxMemory: wholeNumber(16),
  browserFiles: PATHS,
  nodeFiles: PATHS,
  browserPath: { expected: "a path or a command", test: (value) => typeof value === "string" && value !== "" },
  fuzzPackages: PATHS,
  esbuild: { expected: "an object", test: isObject },
  vite: { expected: "true or false", test: (value) => typeof value === "boolean" },
};

type EsbuildConfig = NonNullable<Config["esbuild"]>;

const STRINGS: Rule = {
  expected: "an object of strings",
  test: (value) => isObject(value) && Object.values(value).every((each) => typeof each === "string"),
};

const ESBUILD_RULES: Record<keyof EsbuildConfig, Rule> = {
  alias: STRINGS,
  define: STRINGS,
  loader: STRINGS,
  plugins: {
    expected: "a list of esbuild plugins",
    test: (value) => Array.isArray(value) && value.every((each) => typeof each?.setup === "function"),
  },
};

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export interface LoadedConfig {
  config: Config;
  /** Its settings that can be sent to a worker. */
  settings: Settings;
  /** Where a worker can load the rest from, if there is any. */
  callbacks?: BundleEntry;
  /** As absolute paths, or the names of packages. */
  setupFiles?: string[];
  /** How the project's files are to be bundled. */
  bundling: BundleSettings;
  plugins?: readonly Plugin[];
  /** The files that it is made from. */
  inputs: readonly string[];
}

export class ConfigProblem {
  constructor(readonly errors: ErrorReport[]) {}
}

export async function loadConfig({ root, configPath }: Project, folder: string): Promise<LoadedConfig> {
  if (!configPath) return { config: {}, settings: {}, bundling: {}, inputs: [] };
  const { url, errors, inputs } = await bundle([configPath], root, folder)[0];
  if (errors) throw new ConfigProblem(errors);
  try {
    const entry = { url, path: configPath };
    const exported = Reflect.get(await loadEntry(entry), "default");
    if (exported === undefined)
      throw new UsageError("It has no default export. Write: export default defineConfig({ … })");
    const config = checkSettings<Config>(exported, CONFIG_RULES);
    const settings = Object.entries(config).filter(([name]) => name in RULES);
    const plain = settings.filter(([, value]) => typeof value !== "function");
    const esbuild = checkSettings<EsbuildConfig>(config.esbuild ?? {}, ESBUILD_RULES);
    const setupFiles = config.setupFiles?.map((name) => findSetupFile(name, root));
    return {
      config,
      inputs,
      bundling: { setupFiles, ...(await bundlingOf(esbuild, root)) },
      plugins: esbuild.plugins as Plugin[] | undefined,
      settings: Object.fromEntries(plain),
      callbacks: plain.length < settings.length ? entry : undefined,
      setupFiles,
    };
  } catch (thrown) {
    throw new ConfigProblem([reportError(thrown)]);
  }
}

async function bundlingOf(given: EsbuildConfig, root: string): Promise<BundleSettings> {
  const { alias = {}, define } = given;
  const loader = given.loader as Record<string, Loader> | undefined;
  // One error now, in place of one for each file.
  if (define || loader) {
    await build({ stdin: { contents: "" }, define, loader, write: false, logLevel: "silent" }).catch(
      (failure: BuildFailure) => {
        throw new UsageError(`esbuild: ${failure.errors?.[0]?.text ?? failure.message}`);
      },
    );
  }
  const aliases = Object.entries(alias)
    .sort(([a], [b]) => b.length - a.length)
    .map(([find, to]) => ({ find, replacement: to.startsWith(".") ? resolve(root, to) : to }));
  return { aliases, define, loader };
}

function findSetupFile(name: string, root: string): string {
  const path = resolve(root, name.replaceAll("\\", "/"));
  const spellings = [path, path.replace(/js$/, "ts"), ...EXTENSIONS.map((extension) => `${path}.${extension}`)];
  const found = spellings.find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
  if (found) return found;
  if (/^[@\w]/.test(name) && new Packages().locate(packageName(name), root)) return name;
  throw new UsageError(`setupFiles: "${name}" is neither a file nor an installed package.`);
}
