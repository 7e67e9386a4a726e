import { basename, dirname } from "node:path";
import type { Plugin } from "esbuild";
import { isInstalled } from "../../bundle/packages.js";
import { isWithin } from "../../project/root.js";
import type { Checkout } from "./checkout.js";
import type { Callable } from "./exports.js";

const { stringify } = JSON;

/** The made-up modules that a bundle starts from: one for each export, which loads either version on demand. */
export class Entries {
  private readonly modules = new Map<string, { contents: string; resolveDir: string }>();

  constructor(private readonly checkout: Checkout) {}

  /** Gives the path to bundle. It lies beside the export's file, and so has the same settings. */
  add(before: Callable, after: Callable): string {
    const loaders = Object.entries({ before, after }).map(([side, { path, name, links, imports }]) => {
      const version = this.define(path, [
        ...imports.map(([specifier, as]) => `import * as ${as} from ${stringify(specifier)};`),
        `export { ${stringify(name)} as subject } from ${stringify(path)};`,
        `export const links = [${links.map((code) => `() => ${code}`)}];`,
      ]);
      return `export const ${side} = () => import(${stringify(version)});`;
    });
    return this.define(after.path, loaders);
  }

  readonly plugin: Plugin = {
    name: "versions",
    setup: (build) => {
      build.onResolve({ filter: /\.proptest-diff$/ }, ({ path }) => ({ path: basename(path), namespace: "diff" }));
      build.onLoad({ filter: /./, namespace: "diff" }, ({ path }) => this.modules.get(path));
      // An alias in a config leads into the working tree, whoever imports it.
      build.onResolve({ filter: /^([/\\]|\w:)/ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
        const { checkout } = this;
        const { top, folder } = checkout;
        if (!isWithin(folder, importer) || isWithin(folder, path)) return undefined;
        if (!isWithin(top, path) || isInstalled(top, path)) return undefined;
        return build.resolve(checkout.oldPathOf(path), { kind, importer, resolveDir, pluginData });
      });
    },
  };

  private define(beside: string, lines: string[]): string {
    const path = `${beside}.${this.modules.size}.proptest-diff`;
    this.modules.set(basename(path), { contents: lines.join("\n"), resolveDir: dirname(beside) });
    return path;
  }
}
