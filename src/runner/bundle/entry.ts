import { dirname } from "node:path";
import type { Plugin } from "esbuild";
import type { Member } from "./graph.js";

/** What a bundle is made from. */
export interface Entry {
  path: string;
  /** Its name in the folder of bundles. */
  name: string;
  /** Code that stands in for the file, if there is more to do than run it. */
  code?: string;
  /** Whether that code includes a roster. */
  hasRoster?: boolean;
}

const PREFIX = "proptest:";

export function entryPointOf({ path, name, code }: Entry): { in: string; out: string } {
  return { in: code === undefined ? path : PREFIX + name, out: name };
}

export function entriesPlugin(entries: readonly Entry[]): Plugin {
  return {
    name: "entries",
    setup(build) {
      if (entries.every(({ code }) => code === undefined)) return;
      build.onResolve({ filter: /^proptest:/ }, ({ path }) => ({
        path: path.slice(PREFIX.length),
        namespace: "entry",
      }));
      build.onLoad({ filter: /./, namespace: "entry" }, (args) => {
        const { path, code } = entries.find(({ name }) => name === args.path) as Entry;
        return { contents: code, resolveDir: dirname(path) };
      });
    },
  };
}

export function importsOf(specifiers: readonly string[]): string {
  return specifiers.map((specifier) => `import ${JSON.stringify(specifier)};\n`).join("");
}

export function defaultOf(path: string): string {
  return `export { default } from ${JSON.stringify(path)};\n`;
}

/** Code that lists a bundle's modules, so that what is loaded later can share them. It changes no order. */
export function rosterOf(members: readonly Member[]): string {
  const imports: string[] = [];
  const rows = members.map(({ path, kind }, i) => {
    const file = JSON.stringify(path);
    if (kind === "eager") imports.push(`import * as module${i} from ${file};\n`);
    const value = { commonjs: `require(${file})`, lazy: `import(${file})`, eager: `module${i}` }[kind];
    return `[${file}, "${kind}", () => ${value}]`;
  });
  return `${imports.join("")}export function __proptestRoster() { return [${rows.join(",\n")}]; }\n`;
}
