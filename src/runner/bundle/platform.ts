import type { BuildOptions, Plugin } from "esbuild";
import type { Graph } from "./graph.js";
import type { Transform } from "./transform.js";

export interface Output {
  /** Its first line is empty, and has no place in the source map. */
  code: string;
  /** The style sheets that it imports, joined. */
  css?: string;
  graph: Graph;
}

/** What differs between the places where a bundle can run. */
export interface Platform {
  options: BuildOptions;
  /** Run after every other transform. */
  transforms: readonly Transform[];
  /** A build is `thorough` once a quick one has failed. */
  plugins(thorough: boolean): Plugin[];
  /** Whether the files of a build share one bundle, so that a module is linked and parsed once however many import it. */
  isShared: boolean;
  /** The text to write for a bundle. Nothing may change its line. */
  finish(output: Output): string;
}
