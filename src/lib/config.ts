import type { Settings } from "./engine/settings.js";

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
}

/** Gives the default export of `proptest.config.ts` its type. */
export function defineConfig(config: Config): Config {
  return config;
}
