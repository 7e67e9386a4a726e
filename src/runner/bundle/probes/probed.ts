import { readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import type { Literal } from "../../../lib/guided/dictionary.js";
import type { Target } from "../../worker/protocol.js";
import { instrument } from "./instrument.js";

export interface Probed {
  target: Target;
  literals: Literal[];
}

/**
 * Writes a copy of a bundle with probes in the project's own modules. Working on the bundle, not the sources, means
 * that TypeScript, JSX and decorators are compiled exactly as for a plain run.
 */
export function addProbes(target: Target, root: string): Probed {
  const path = fileURLToPath(target.url);
  const mapText = readFileSync(`${path}.map`, "utf8");
  const map = new TraceMap(mapText, `${target.url}.map`);
  const isOwn = map.resolvedSources.map((url) => isOwnModule(url, root));
  const lines = decodedMappings(map).map((segments) => segments.some(([, source = -1]) => isOwn[source]));
  const { code, literals } = instrument(readFileSync(path, "utf8"), (line) => lines[line - 1]);

  const copy = path.replace(/\.[cm]js$/, ".fuzz$&");
  const moves = code.generateMap({ hires: "boundary", source: "bundle" }).toString();
  writeFileSync(copy, code.toString());
  writeFileSync(`${copy}.map`, remapping([moves, mapText], () => null).toString());
  return { target: { ...target, url: pathToFileURL(copy).href, hasProbes: true }, literals };
}

function isOwnModule(url: string, root: string): boolean {
  try {
    return !/(^|[/\\])node_modules[/\\]/.test(relative(root, fileURLToPath(url)));
  } catch {
    // The modules that the bundler makes up have names that are no path.
    return false;
  }
}
