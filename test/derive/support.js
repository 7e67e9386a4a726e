import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import proptest from "../../dist/esbuild.js";
import { project, ROOT } from "../support/cli.js";

/** A project that has proptest's own dependencies installed. */
export function withPackages(source) {
  const self = project(source);
  symlinkSync(join(ROOT, "node_modules"), self.path("node_modules"), "junction");
  return self;
}

let builds = 0;

/** The exports of a project's main.ts, built with the esbuild plugin. */
export async function load(self) {
  const outfile = self.path(`out/${builds++}.mjs`);
  const own = { path: pathToFileURL(join(ROOT, "dist/index.js")).href, external: true };
  await build({
    entryPoints: [self.path("main.ts")],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    logLevel: "silent",
    banner: { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' },
    plugins: [proptest(), { name: "own", setup: (each) => each.onResolve({ filter: /^proptest$/ }, () => own) }],
  });
  return import(outfile);
}

/** The exports of a module in which `code` starts on line 2, with `gen` in scope. */
export function derived(code, others = {}) {
  return load(withPackages({ "main.ts": `import { gen } from "proptest";\n${code}`, ...others }));
}
