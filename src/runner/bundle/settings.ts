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
