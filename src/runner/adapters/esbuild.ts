import { readFileSync } from "node:fs";
import { extname } from "node:path";
import type { Loader, Plugin } from "esbuild";
import { deriveTypes } from "../bundle/types/transform.js";

/** In two pieces, or tools would take it for the map of this file. */
const MAP_COMMENT = ["//#", "sourceMappingURL="].join(" ");

/** An esbuild plugin that makes `gen.of`, `gen.register` and `property.auto` work outside the `proptest` command. */
export default function proptest(): { name: string; setup(build: object): void } {
  const plugin: Plugin = {
    name: "proptest",
    setup(build) {
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: "file" }, async ({ path }) => {
        if (/[/\\]node_modules[/\\].*js$/.test(path)) return undefined;
        const result = await deriveTypes({ path, text: readFileSync(path, "utf8").replace(/^\uFEFF/, "") });
        if (!result?.text) return undefined;
        const { text, map = "", errors = [], inputs = [] } = result;
        return {
          contents: `${text}\n${MAP_COMMENT}data:application/json;base64,${Buffer.from(map).toString("base64")}`,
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
