// Builds dist/. Bundling keeps start-up short.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { enclosedModule, enclosedScript } from "./closure.js";
import { ENTRY_POINTS, emitDeclarations, Reach } from "./declarations.js";
import { lazyDependencies } from "./lazy.js";
import { AS_COMMON_JS, buildParts } from "./parts.js";
import { reportPage } from "./report-page.js";
import { shippedTypeScript, shipTypeScript } from "./typescript.js";

rmSync("dist", { recursive: true, force: true });
const common = { format: "esm", platform: "neutral", target: "es2023", packages: "external", logLevel: "warning" };
const bundled = { ...common, bundle: true };

const inNode = { ...bundled, plugins: [lazyDependencies] };
await shipTypeScript();
await build({
  ...bundled,
  plugins: [shippedTypeScript],
  entryPoints: {
    host: "src/runner/pool/host.ts",
    worker: "src/runner/worker/start.ts",
    typecheck: "src/runner/modes/typecheck/check.ts",
    "vite-config": "src/runner/bundle/vite/read-config.ts",
  },
  outdir: "dist",
});
const plugins = { esbuild: "src/runner/adapters/esbuild.ts", vite: "src/runner/adapters/vite.ts" };
const configThread = { "config-thread": "src/runner/run/config-thread.ts" };
await build({ ...inNode, entryPoints: { ...plugins, ...configThread }, outdir: "dist", splitting: true });

// A process that starts with CommonJS gets to its first line sooner.
await build({
  ...inNode,
  ...AS_COMMON_JS,
  banner: { js: AS_COMMON_JS.banner },
  entryPoints: { start: "src/cli/start.ts", ...plugins },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
});

const parts = await buildParts(inNode);
const withLibrary = { ...inNode, plugins: [...inNode.plugins, parts.plugin] };
const closures = {
  ...parts.files,
  "cli.script.js": await enclosedScript("src/cli/program.ts", withLibrary),
  "worker.script.js": await enclosedScript("src/runner/worker/node.ts", withLibrary),
  "page.js": await enclosedModule("src/runner/worker/page/main.ts", { ...bundled, plugins: [parts.plugin] }),
};
for (const [name, text] of Object.entries(closures)) writeFileSync(`dist/${name}`, text);
writeFileSync("dist/report.html", await reportPage());

// proptest/runtime shares no chunk, and its index stays apart from its two halves, so that a bundler can drop either.
const runtime = { ...common, outdir: "dist/runtime" };
await build({ ...runtime, entryPoints: ["src/lib/runtime/checks.ts", "src/lib/runtime/production.ts"], bundle: true });
await build({ ...runtime, entryPoints: ["src/lib/runtime/index.ts"] });
await build({
  ...runtime,
  entryPoints: ["src/lib/runtime/index.ts", "src/lib/runtime/production.ts"],
  bundle: true,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
});
writeFileSync("dist/runtime/package.json", '{ "type": "module", "sideEffects": false }\n');

const reach = new Reach(emitDeclarations());
for (const file of Object.values(ENTRY_POINTS)) reach.keep(file, "*");
for (const [file, text] of reach.files()) {
  mkdirSync(dirname(join("dist/types", file)), { recursive: true });
  writeFileSync(join("dist/types", file), text);
  if (Object.values(ENTRY_POINTS).includes(file)) writeFileSync(join("dist/types", file.replace(/ts$/, "mts")), text);
}
// Both kinds of module can import CommonJS, so they share these types. Only an entry point has a copy for `import`.
writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
