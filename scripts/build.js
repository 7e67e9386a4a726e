// Builds dist/. Bundling keeps start-up short.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { ENTRY_POINTS, emitDeclarations, Reach } from "./declarations.js";
import { reportPage } from "./report-page.js";

// Node pays for each file that it loads, and every entry in a group cuts the others into more chunks. So only the
// entries that must share one copy of the library are built together.
const groups = [
  {
    index: "src/lib/index.ts",
    worker: "src/runner/worker/node.ts",
    page: "src/runner/browser/page/main.ts",
    modules: "src/runner/worker/modules.ts",
  },
  { cli: "src/cli/main.ts" },
  { host: "src/runner/pool/host.ts" },
  { typecheck: "src/runner/types/check.ts" },
  { esbuild: "src/runner/derive/esbuild.ts", vite: "src/runner/derive/vite.ts" },
];

rmSync("dist", { recursive: true, force: true });
const common = { format: "esm", platform: "neutral", target: "es2023", packages: "external", logLevel: "warning" };
for (const entryPoints of groups)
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
