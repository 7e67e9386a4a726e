// As a dependency, `typescript` would give every project its `tsc`, and a project's `overrides` would replace it. So
// its JavaScript client is built into dist/, and the package depends only on the compiler's binary for each system.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const FOLDER = "dist/typescript";
const ENTRY_POINTS = ["sync", "ast", "fs"];

/** What a file in dist/ imports in place of an entry point of `typescript`. Other names are left as they are. */
export function shippedPath(name) {
  const [, entry] = /^typescript\/(.*)/.exec(name) ?? [];
  if (entry && !ENTRY_POINTS.includes(entry)) throw new Error(`Add "${entry}" to scripts/typescript.js.`);
  return entry ? `./typescript/lib/${entry}.js` : name;
}

export const shippedTypeScript = {
  name: "shipped TypeScript",
  setup(build) {
    build.onResolve({ filter: /^typescript\// }, ({ path }) => ({ path: shippedPath(path), external: true }));
  },
};

export async function shipTypeScript() {
  const manifest = require.resolve("typescript/package.json");
  const { name, version, license, type, bin, optionalDependencies } = JSON.parse(readFileSync(manifest, "utf8"));
  if (!isDeepStrictEqual(optionalDependencies, require("../package.json").optionalDependencies))
    throw new Error(`The optionalDependencies in package.json must be those of typescript ${version}.`);
  await build({
    entryPoints: Object.fromEntries(ENTRY_POINTS.map((entry) => [entry, require.resolve(`typescript/${entry}`)])),
    outdir: `${FOLDER}/lib`,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    logLevel: "warning",
  });
  // The client finds the binary by these fields, in the folder above its own.
  writeFileSync(`${FOLDER}/package.json`, JSON.stringify({ name, version, license, type, bin }));
  for (const file of ["LICENSE", "NOTICE.txt"]) copyFileSync(join(dirname(manifest), file), join(FOLDER, file));
}
