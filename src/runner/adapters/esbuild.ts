import { readFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import type { Loader, Plugin } from "esbuild";
import { inlineMap } from "../bundle/transform.js";
import { deriveTypes } from "../bundle/types/transform.js";

/** An esbuild plugin that makes `gen.of`, `gen.register` and `property.auto` work outside the `proptest` command. */
export default function proptest(): { name: string; setup(build: object): void } {
  const plugin: Plugin = {
    name: "proptest",
    setup(build) {
      const { entryPoints = [], absWorkingDir = "" } = build.initialOptions;
      const entries = Object.values(entryPoints).map((each) =>
        resolve(absWorkingDir, typeof each === "string" ? each : each.in),
      );
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: "file" }, async ({ path }) => {
        if (/[/\\]node_modules[/\\].*js$/.test(path)) return undefined;
        const result = await deriveTypes(
          { path, text: readFileSync(path, "utf8").replace(/^\uFEFF/, "") },
          { isEntry: entries.includes(path) },
        );
        if (!result?.text) return undefined;
        const { text, map = "", errors = [], inputs = [] } = result;
        return {
          contents: `${text}\n${inlineMap(map)}`,
          loader: build.initialOptions.loader?.[extname(path)] ?? (extname(path).replace(/^\.[cm]?/, "") as Loader),
          watchFiles: [...inputs],
          errors: errors.map(({ message, line, column }) => ({
            text: message,
            location: { file: path, line, column: column - 1 },
          })),
        };
      });
    },
  };
  return plugin;
}
