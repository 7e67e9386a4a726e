// Builds dist/. Bundling keeps start-up short; shared chunks give every entry the same copy of the library.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const entryPoints = {
  index: "src/lib/index.ts",
  cli: "src/cli/main.ts",
  host: "src/runner/pool/host.ts",
  worker: "src/runner/worker/node.ts",
};

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints,
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  target: "es2023",
  packages: "external",
  logLevel: "warning",
});

const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
const declarations = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly"];
execFileSync(process.execPath, [tsc, ...declarations, "--outDir", "dist/types"], { stdio: "inherit" });
