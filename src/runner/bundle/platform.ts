import type { BuildOptions, Plugin } from "esbuild";
import type { Mapped } from "./edits.js";
import type { Graph } from "./graph.js";
import type { SourceModule, Transform } from "./transform.js";

/** The first line of the code is empty, and has no place in the source map. */
export interface Output extends Mapped {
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
  /** Whether an ES module is to throw when a cycle of imports reads its variables too early. */
  guardsCycles?(module: SourceModule): boolean;
  /** The text to write for a bundle. Nothing may change its line. */
  finish(output: Output): string;
}
