import type { Plugin } from "esbuild";
import { Bundler } from "../bundle.js";
import type { BundleSettings } from "../settings.js";
import { inlineModule } from "../transform.js";

/** A module that a running bundle holds. */
export interface LoadedModule {
  isCommonJs: boolean;
  evaluate(): Promise<void>;
  exports(): unknown;
}

export interface ComputedImport {
  specifier: string;
  importer: string;
  root: string;
  folder: string;
  settings: BundleSettings;
}

/**
 * Bundles what a computed `import()` asks for, in the worker that asks. The `loaded` modules are left out, and the
 * exports of those that it needs are put in `shared`, for it to read as `__proptest.shared`.
 */
export async function bundleComputedImport(
  { specifier, importer, root, folder, settings }: ComputedImport,
  loaded: ReadonlyMap<string, LoadedModule>,
  shared: Map<string, unknown>,
): Promise<{ url: string; path: string }> {
  const bundler = new Bundler(root, folder, { plugins: [sharing(loaded, shared)], settings, isComputed: true });
  const [built] = await bundler.build([{ path: importer, specifier }]);
  if (built.url !== undefined) return built;
  const [{ message, frames }] = built.errors;
  if (!built.isMissing)
    throw new SyntaxError(frames.length > 0 ? `${frames[0].file}:${frames[0].line}: ${message}` : message);
  const error = new Error(`Cannot find module '${specifier}' imported from ${importer}`);
  throw Object.assign(error, { code: "ERR_MODULE_NOT_FOUND" });
}

function sharing(loaded: ReadonlyMap<string, LoadedModule>, shared: Map<string, unknown>): Plugin {
  return {
    name: "sharing",
    setup(build) {
      build.onLoad({ filter: /./, namespace: "file" }, async ({ path, suffix }) => {
        // As in Node, a query asks for another instance.
        const module = suffix ? undefined : loaded.get(path);
        if (!module) return undefined;
        await module.evaluate();
        const exports = module.exports();
        shared.set(path, exports);
        const value = `__proptest.shared.get(${JSON.stringify(path)})`;
        if (module.isCommonJs) return { contents: `module.exports = ${value};` };
        const fallback = "default" in Object(exports) ? `export default ${value}.default;` : "";
        return { contents: `export * from ${inlineModule(`module.exports = ${value};`)}; ${fallback}` };
      });
    },
  };
}
