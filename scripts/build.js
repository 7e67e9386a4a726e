// Builds dist/. Bundling keeps start-up short; shared chunks give every entry the same copy of the library.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { ENTRY_POINTS, emitDeclarations, Reach } from "./declarations.js";
import { reportPage } from "./report-page.js";

const entryPoints = {
  index: "src/lib/index.ts",
  cli: "src/cli/main.ts",
  esbuild: "src/runner/derive/esbuild.ts",
  vite: "src/runner/derive/vite.ts",
  host: "src/runner/pool/host.ts",
  worker: "src/runner/worker/node.ts",
  page: "src/runner/browser/page/main.ts",
  typecheck: "src/runner/types/check.ts",
  modules: "src/runner/worker/modules.ts",
};

rmSync("dist", { recursive: true, force: true });
const common = { format: "esm", platform: "neutral", target: "es2023", packages: "external", logLevel: "warning" };
await build({ ...common, entryPoints, outdir: "dist", bundle: true, splitting: true });
writeFileSync("dist/report.html", await reportPage());

// proptest/runtime shares no chunk, and its index stays apart from its two halves, so that a bundler can drop either.
const runtime = { ...common, outdir: "dist/runtime" };
await build({ ...runtime, entryPoints: ["src/lib/runtime/checks.ts", "src/lib/runtime/production.ts"], bundle: true });
await build({ ...runtime, entryPoints: ["src/lib/runtime/index.ts"] });
writeFileSync("dist/runtime/package.json", '{ "type": "module", "sideEffects": false }\n');

const reach = new Reach(emitDeclarations());
for (const file of Object.values(ENTRY_POINTS)) reach.keep(file, "*");
for (const [file, text] of reach.files()) {
  mkdirSync(dirname(join("dist/types", file)), { recursive: true });
  writeFileSync(join("dist/types", file), text);
}
