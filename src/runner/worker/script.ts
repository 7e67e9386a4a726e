import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import * as library from "../../lib/index.js";
import { LIBRARY_URL } from "../bundle/library.js";
import { withNames } from "./names.js";

const namespaces = new Map<string, object>([[LIBRARY_URL, library]]);

async function load(url: string, names: readonly string[]): Promise<object> {
  if (!namespaces.has(url)) namespaces.set(url, await import(url));
  return withNames(namespaces.get(url) as object, url === LIBRARY_URL ? "proptest" : url, names);
}

/** Runs, afresh, a bundle that bundle/script.ts made. */
export function runScript(url: string): Promise<unknown> {
  const path = fileURLToPath(url);
  // A `require` keeps all that it has loaded, so each script gets its own.
  const require = createRequire(path);
  const script = require(path);
  delete require.cache[path];
  return script({ load });
}
