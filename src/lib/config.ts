import type { Settings } from "./engine/settings.js";

/** The usual parts of what esbuild gives a plugin, spelt out so that nobody needs its types. */
interface EsbuildPluginBuild {
  onResolve(
    options: EsbuildFilter,
    callback: (args: { path: string; importer: string; resolveDir: string }) => unknown,
  ): void;
  onLoad(options: EsbuildFilter, callback: (args: { path: string; suffix: string }) => unknown): void;
}

interface EsbuildFilter {
  filter: RegExp;
  namespace?: string;
}

/** What `proptest.config.ts` exports: the default settings of every property, and how files are found and run. */
export interface Config extends Omit<Settings, "examples"> {
  /** Globs for the property files, relative to the config. All `*.prop.{ts,tsx,mts,cts,js,mjs}` by default. */
  include?: readonly string[];
  /** Globs for files to leave out, besides `node_modules` and what git ignores. */
  exclude?: readonly string[];
  /** Modules to run before each property file. */
  setupFiles?: readonly string[];
  /** How many workers to use. Up to one for each core by default. */
  workers?: number;
  /** Whether workers are threads (the default) or processes. */
  pool?: "threads" | "processes";
  /** The most heap that a worker may use, in megabytes. */
  maxMemory?: number;
  /** Globs for the property files that run in a browser, even without `--browser`. */
  browserFiles?: readonly string[];
  /** Globs for the property files that run in Node, even with `--browser`. They outrank `browserFiles`. */
  nodeFiles?: readonly string[];
  /** The Chromium, Chrome or Edge to use, as a path or a command. The first that is installed by default. */
  browserPath?: string;
  /** Globs for the names of the installed packages that guide `--fuzz`; `!` leaves some out. All but test tools by default. */
  fuzzPackages?: readonly string[];
  /** How to bundle imports that only your own bundler knows. Each key is as in esbuild's options. */
  esbuild?: {
    /** What to import in place of a name, or of a path below it. `./` is the folder of the config. */
    alias?: Readonly<Record<string, string>>;
    /** The code to put in place of a global name: JSON, or another name. */
    define?: Readonly<Record<string, string>>;
    /** For an extension such as `".sql"`, one of esbuild's loaders, such as `"text"`. */
    loader?: Readonly<Record<string, string>>;
    plugins?: readonly { name: string; setup(build: EsbuildPluginBuild): unknown }[];
  };
  /** Whether to take aliases, `define`, `import.meta.env` and assets from the project's Vite. By default, if it has one. */
  vite?: boolean;
}

/** Gives the default export of `proptest.config.ts` its type. */
export function defineConfig(config: Config): Config {
  return config;
}
