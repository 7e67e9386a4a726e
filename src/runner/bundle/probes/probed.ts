import { readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import type { PlacedLiteral } from "../../../lib/guided/dictionary.js";
import { instrument } from "./instrument.js";

export interface Probed {
  url: string;
  literals: PlacedLiteral[];
}

/**
 * Writes a copy of a bundle with probes in the project's own modules. Working on the bundle, not the sources, means
 * that TypeScript, JSX and decorators are compiled exactly as for a plain run.
 */
export function addProbes(url: string, root: string): Probed {
  const path = fileURLToPath(url);
  const mapText = readFileSync(`${path}.map`, "utf8");
  const map = new TraceMap(mapText, `${url}.map`);
  const isOwn = map.resolvedSources.map((source) => isOwnModule(source, root));
  const lines = decodedMappings(map).map((segments) => segments.some(([, source = -1]) => isOwn[source]));
  const { code, literals } = instrument(readFileSync(path, "utf8"), (line) => lines[line - 1]);

  const copy = path.replace(/\.mjs$/, ".fuzz$&");
  const moves = code.generateMap({ hires: "boundary", source: "bundle" }).toString();
  writeFileSync(copy, code.toString());
  writeFileSync(`${copy}.map`, remapping([moves, mapText], () => null).toString());
  return { url: pathToFileURL(copy).href, literals };
}

function isOwnModule(url: string, root: string): boolean {
  try {
    return !/(^|[/\\])node_modules[/\\]/.test(relative(root, fileURLToPath(url)));
  } catch {
    // The modules that the bundler makes up have names that are no path.
    return false;
  }
}
