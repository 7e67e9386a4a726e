import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import { isInstalled } from "../packages.js";

// Probes go into a finished bundle, not the sources, so that TypeScript, JSX and decorators are compiled exactly as
// for a plain run.

export interface ReadBundle {
  path: string;
  text: string;
  mapText: string;
  map: TraceMap;
  /** Whether a line is from one of the project's own modules. */
  isOwn(line: number): boolean;
}

/** The installed files that are `isWanted` count as the project's own. */
export function readBundle(url: string, root: string, isWanted?: (path: string) => boolean): ReadBundle {
  const path = fileURLToPath(url);
  const mapText = readFileSync(`${path}.map`, "utf8");
  const map = new TraceMap(mapText, `${url}.map`);
  const isOwn = map.resolvedSources.map((source) => isOwnModule(source, root, isWanted));
  const lines = decodedMappings(map).map((segments) => segments.some(([, source = -1]) => isOwn[source]));
  return { path, text: readFileSync(path, "utf8"), mapText, map, isOwn: (line) => lines[line - 1] };
}

function isOwnModule(url: string, root: string, isWanted?: (path: string) => boolean): boolean {
  const path = pathOf(url);
  return path !== undefined && (!isInstalled(root, path) || isWanted?.(path) === true);
}

/** Of a source of a bundle. The modules that the bundler makes up have names that are no path. */
export function pathOf(url: string): string | undefined {
  try {
    return fileURLToPath(url);
  } catch {
    return undefined;
  }
}
