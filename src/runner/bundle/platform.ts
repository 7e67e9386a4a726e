import type { BuildOptions, Plugin } from "esbuild";
import type { Transform } from "./transform.js";

export interface Output {
  /** The entry's own file. */
  path: string;
  /** Its first line is empty, and has no place in the source map. */
  code: string;
  /** The style sheets that it imports, joined. */
  css?: string;
  /** The paths and URLs that it imports and does not hold. */
  externals: ReadonlySet<string>;
  /** Whether it has `__proptestRoster`. */
  hasRoster: boolean;
}

/** What differs between the places where a bundle can run. */
export interface Platform {
  options: BuildOptions;
  /** Run after every other transform. */
  transforms: readonly Transform[];
  /** A build is `thorough` once a quick one has failed. */
  plugins(thorough: boolean): Plugin[];
  /** Whether a bundle's code may load modules that it does not hold, and so needs a roster of those that it does. */
  isOpen(code: string): boolean;
  /** The text to write for a bundle. Nothing may change its line. */
  finish(output: Output): string;
}
