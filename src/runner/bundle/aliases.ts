import { isBuiltin } from "node:module";
import type { OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from "esbuild";
import type { Alias } from "./settings.js";

const ALIASED = Symbol("aliased");

/** What the `paths` of the importer's tsconfig make of a name, in the order to try. */
type PathsOf = (name: string, importer: string) => string[];

/** Resolves through the first alias that matches, or else `pathsOf`. Other plugins then see the import that results. */
export function aliasesPlugin(aliases: readonly Alias[], pathsOf: PathsOf): Plugin {
  async function resolve(build: PluginBuild, args: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const { path, kind, importer, resolveDir, namespace, pluginData } = args;
    // Our own plugins mark the imports that they ask about, and those have been through here.
    if (typeof pluginData === "symbol" || /^(data:|entry:|proptest($|\/))/.test(path)) return undefined;
    const alias = aliases.find(({ find }) =>
      typeof find === "string" ? path === find || path.startsWith(`${find}/`) : path.search(find) >= 0,
    );
    const isBare = namespace === "file" && !/^[./]/.test(path) && !isBuiltin(path);
    const targets = alias ? [path.replace(alias.find, alias.replacement)] : isBare ? pathsOf(path, importer) : [];
    for (const target of targets) {
      const found = await build.resolve(target, { kind, importer, resolveDir, pluginData: ALIASED });
      // A missing module that is loaded on demand is left as it is.
      const isMissing = found.errors.length > 0 || (found.external && found.path === target);
      if (alias || !isMissing) return { ...found, sideEffects: true };
    }
    return undefined;
  }

  const mayBeRelative = aliases.some(({ find }) => typeof find !== "string" || find.startsWith("."));
  return {
    name: "aliases",
    setup: (build) => build.onResolve({ filter: mayBeRelative ? /./ : /^[^.]/ }, (args) => resolve(build, args)),
  };
}
