import { randomUUID } from "node:crypto";
import type { Plugin } from "esbuild";
import { Bundler } from "./bundle.js";
import { inlineModule } from "./esbuild.js";
import type { Member } from "./graph.js";

/** A module that a running bundle holds. `get` gives nothing for an eager one whose turn has not come. */
export interface Held {
  kind: Member["kind"];
  get(): unknown;
}

export interface LateImport {
  specifier: string;
  importer: string;
  root: string;
  folder: string;
  /** The modules that must not be loaded a second time. */
  held: ReadonlyMap<string, Held>;
  /** Filled with the exports of those that the new bundle needs, for it to read as `__proptest.shared`. */
  shared: Map<string, unknown>;
}

/** Bundles what a computed `import()` asks for, in the worker that asks. The bundle exports it as `namespace`. */
export async function bundleLate(request: LateImport): Promise<string> {
  const { specifier, importer, root, folder } = request;
  const code = `export * as namespace from ${JSON.stringify(specifier)};\n`;
  const bundler = new Bundler(root, folder, { plugins: [sharing(request)], isOpen: true });
  const [{ url, errors }] = await bundler.build([{ path: importer, name: randomUUID(), code }]);
  if (url !== undefined) return url;
  const [{ message, frames }] = errors;
  if (frames.length > 0) throw new SyntaxError(`${frames[0].file}:${frames[0].line}: ${message}`);
  if (!message.startsWith("Could not resolve")) throw new SyntaxError(message);
  const error = new Error(`Cannot find module '${specifier}' imported from ${importer}`);
  throw Object.assign(error, { code: "ERR_MODULE_NOT_FOUND" });
}

function sharing({ held, shared }: LateImport): Plugin {
  return {
    name: "sharing",
    setup(build) {
      build.onLoad({ filter: /./, namespace: "file" }, async ({ path, suffix }) => {
        // As in Node, a query asks for another instance.
        const module = suffix ? undefined : held.get(path);
        const exports = module?.kind === "lazy" ? await module.get() : module?.get();
        if (!module || exports === undefined) return undefined;
        shared.set(path, exports);
        const value = `__proptest.shared.get(${JSON.stringify(path)})`;
        if (module.kind === "commonjs") return { contents: `module.exports = ${value};` };
        const fallback = "default" in Object(exports) ? `export default ${value}.default;` : "";
        return { contents: `export * from ${inlineModule(`module.exports = ${value};`)}; ${fallback}` };
      });
    },
  };
}
