// Builds dist/. Bundling keeps start-up short.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { enclosedModule, libraryModules } from "./closure.js";
import { ENTRY_POINTS, emitDeclarations, Reach } from "./declarations.js";
import { lazyDependencies } from "./lazy.js";
import { reportPage } from "./report-page.js";

rmSync("dist", { recursive: true, force: true });
const common = { format: "esm", platform: "neutral", target: "es2023", packages: "external", logLevel: "warning" };
const bundled = { ...common, bundle: true };

const inNode = { ...bundled, plugins: [lazyDependencies] };
await build({
  ...bundled,
  entryPoints: { host: "src/runner/pool/host.ts", typecheck: "src/runner/modes/typecheck/check.ts" },
  outdir: "dist",
});
await build({
  ...inNode,
  entryPoints: ["src/runner/adapters/esbuild.ts", "src/runner/adapters/vite.ts"],
  outdir: "dist",
  splitting: true,
});

// A process that starts with CommonJS gets to its first line sooner.
await build({
  ...inNode,
  entryPoints: { cli: "src/cli/program.ts", fork: "src/runner/pool/fork.ts" },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  format: "cjs",
  banner: { js: '"use strict";\nconst __url = require("node:url").pathToFileURL(__filename).href;' },
  define: { "import.meta.url": "__url" },
});

const closures = {
  ...(await libraryModules("src/lib/index.ts", bundled)),
  worker: await enclosedModule("src/runner/worker/node.ts", inNode),
  page: await enclosedModule("src/runner/worker/page/main.ts", bundled),
};
for (const [name, text] of Object.entries(closures)) writeFileSync(`dist/${name}.js`, text);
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
