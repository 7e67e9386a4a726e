import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import { type AnyNode, parse } from "acorn";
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

/** Every node of a module. Parents come before their children, so that their probes lie outside. */
export function* nodesOf(text: string): Iterable<AnyNode> {
  // A long chain would overflow a recursion.
  const pending: AnyNode[] = [parse(text, { ecmaVersion: "latest", sourceType: "module", locations: true })];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    if (node.type === "ImportDeclaration") continue;
    const fields = Object.values(node);
    for (let i = fields.length - 1; i >= 0; i--) {
      const field = fields[i];
      if (Array.isArray(field)) for (let at = field.length - 1; at >= 0; at--) field[at] && pending.push(field[at]);
      else if (typeof field?.type === "string") pending.push(field);
    }
  }
}
