import { isBuiltin } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { ImportKind, OnResolveResult, Plugin } from "esbuild";

/** The library exports all that the runtime does, and there no NODE_ENV can turn the checks off. */
const OWN_ENTRIES: Record<string, string> = { proptest: "./index.js", "proptest/runtime": "./index.js" };
const RESOLVING = Symbol("resolving");

function external(path: string, kind: ImportKind): OnResolveResult {
  return { path: kind.startsWith("require") ? path : pathToFileURL(path).href, external: true };
}

/** Leaves installed packages to Node, by absolute path, and points `proptest` at the copy that is running. */
export const externals: Plugin = {
  name: "externals",
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
      if (pluginData === RESOLVING || kind === "entry-point" || isBuiltin(path)) return undefined;
      if (Object.hasOwn(OWN_ENTRIES, path))
        return external(fileURLToPath(new URL(OWN_ENTRIES[path], import.meta.url)), kind);
      const resolved = await build.resolve(path, { kind, importer, resolveDir, pluginData: RESOLVING });
      const isInstalled = /[/\\]node_modules[/\\].*\.([cm]?js|node)$/.test(resolved.path);
      return isInstalled ? external(resolved.path, kind) : undefined;
    });
  },
};
