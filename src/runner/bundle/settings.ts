import type { BuildOptions, Loader } from "esbuild";

/** An import of `find`, or of a path below it, becomes one of `replacement`. */
export interface Alias {
  find: string | RegExp;
  replacement: string;
}

/** Where Vite would serve a project's files. */
export interface Site {
  root: string;
  base: string;
  /** Empty if there is none. */
  publicDir: string;
  /** The files that are assets, besides those of the usual types. */
  assets: (string | RegExp)[];
}

/** What a project's own Vite says of it. */
export interface ViteSettings {
  aliases: Alias[];
  define: Record<string, string>;
  /** Set if JSX uses the automatic runtime. */
  jsxImportSource?: string;
  /** Those that an import may leave out. */
  extensions: string[];
  site: Site;
  /** The files that these settings come from. */
  inputs: string[];
}

/** A debugger is attached to a run, or may attach. */
export interface Debugging {
  /** Where the worker is to listen for it. Missing if an editor attaches to every process by itself. */
  listen?: { host: string; port: number; waits: boolean };
}

/** How a project's files are bundled. It is plain data, since a worker needs it for a computed `import()`. */
export interface BundleSettings {
  /** Modules that run first in each bundle: absolute paths, or the names of packages. */
  setupFiles?: readonly string[];
  /** These three come from the config, and outrank Vite's. */
  aliases?: readonly Alias[];
  define?: Record<string, string>;
  loader?: Record<string, Loader>;
  vite?: ViteSettings;
  debugging?: Debugging;
}

/** What a Vite config defines to make up for a browser's lack of it. */
const NODE_GLOBALS = /^(global|process|process\.env)$/;

/** The options of a platform, with a project's own. */
export function withSettings(options: BuildOptions, { define, loader, vite }: BundleSettings): BuildOptions {
  const isWanted = ([name]: string[]): boolean => options.platform !== "node" || !NODE_GLOBALS.test(name);
  const { jsxImportSource, extensions = [] } = vite ?? {};
  const { resolveExtensions } = options;
  return {
    ...options,
    ...(jsxImportSource && { jsx: "automatic", jsxImportSource }),
    resolveExtensions: resolveExtensions && [...new Set([...resolveExtensions, ...extensions])],
    define: {
      ...options.define,
      ...Object.fromEntries(Object.entries(vite?.define ?? {}).filter(isWanted)),
      ...define,
    },
    loader: { ...options.loader, ...loader },
  };
}
