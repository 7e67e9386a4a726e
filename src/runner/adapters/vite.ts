import { resolve } from "node:path";
import { deriveTypes } from "../bundle/types/transform.js";

/** The part of Vite's plugin context that is used, spelt out so that nobody needs Vite's types. */
interface Context {
  addWatchFile(path: string): void;
  error(message: string, position?: { line: number; column: number }): never;
}

/** A Vite and Vitest plugin that makes `gen.of`, `gen.register` and `property.auto` work there. */
export default function proptest(): {
  name: string;
  enforce: "pre";
  transform(text: string, id: string): Promise<{ code: string; map?: string } | undefined>;
} {
  return {
    name: "proptest",
    // Before the types are stripped.
    enforce: "pre",
    async transform(this: Context, text, id) {
      const [file, query = ""] = id.split("?");
      const isCode =
        /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !/^\0|\/node_modules\/.*js$/.test(file) && !/\b(raw|url)\b/.test(query);
      const result = isCode ? await deriveTypes({ path: resolve(file), text }) : undefined;
      if (!result?.text) return undefined;
      for (const input of result.inputs ?? []) this.addWatchFile(input);
      for (const { message, line, column } of result.errors ?? []) this.error(message, { line, column: column - 1 });
      return { code: result.text, map: result.map };
    },
  };
}
