import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** src/ as plain modules, which Node runs itself. Under Vitest's own loader, hot loops take twice as long. */
export const COMPILED = join(root, "node_modules/.cache/compiled-source");

export async function setup() {
  rmSync(COMPILED, { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints: ["src/**/*.ts"],
    outdir: COMPILED,
    format: "esm",
    target: "node20",
    sourcemap: "inline",
  });
  writeFileSync(join(COMPILED, "package.json"), '{ "type": "module" }\n');
}
