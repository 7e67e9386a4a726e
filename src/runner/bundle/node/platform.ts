import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { serialize } from "node:v8";
import type { Graph } from "../graph.js";
import { Packages } from "../packages.js";
import type { Platform } from "../platform.js";
import type { BundleSettings } from "../settings.js";
import { inlineMap } from "../transform.js";
import { Externals } from "./externals.js";
import { IMPORT_META_DEFINES, keepImportMeta } from "./import-meta.js";
import { withOwnHelpers } from "./module-wrappers.js";

const OWN_FOLDER = new URL(".", import.meta.url).href;
/** `env.TZ = …`, `{ TZ: … }` or `stubEnv("TZ", …)`. */
const SETS_ZONE = /\bTZ\b["\]]* ?([|?]*=[^=]|[:,])/;

/** Bundles for worker/modules.ts to load. Each is a function that makes fresh copies of its modules. */
export function nodePlatform(root: string, settings: BundleSettings, isBundled?: (path: string) => boolean): Platform {
  const packages = new Packages();
  const externals = new Externals(root, packages, isBundled);
  return {
    options: {
      platform: "node",
      target: `node${process.versions.node}`,
      // As Node resolves: without the "module" condition and field, which are for bundlers.
      conditions: ["node-addons", "module-sync", ...userConditions()],
      mainFields: ["main"],
      resolveExtensions: [".ts", ".tsx", ".js", ".jsx", ".json", ".node"],
      define: IMPORT_META_DEFINES,
      sourcesContent: Boolean(settings.debugging),
    },
    transforms: [keepImportMeta],
    plugins: (thorough) => [externals.plugin(thorough)],
    isShared: true,
    // TypeScript that would be compiled to CommonJS reads undefined under Node too.
    guardsCycles: ({ path, syntax }) => !syntax.startsWith("ts") || !packages.isCommonJs(path),
    finish({ code, map, graph }) {
      const files = graph.packageUrls().flatMap((url) => (url.startsWith(OWN_FOLDER) ? [] : fileURLToPath(url)));
      const about = {
        root,
        hasProptestImporter: files.some((file) => existsSync(file) && packages.mayImportProptest(file)),
        imports: graph.imports(),
        zoneSetters: zoneSettersIn(code, graph),
        settings: serialize(settings).toString("base64"),
      };
      const exports = `export const { ${Object.keys(about)} } = ${JSON.stringify(about)}, resolve = (name) => import.meta.resolve(name);`;
      return `export default (__proptest, { require } = __proptest) => {${withOwnHelpers(code)}\n};\n${exports}\n${settings.debugging ? inlineMap(map) : ""}`;
    },
  };
}

function zoneSettersIn(code: string, graph: Graph): string[] {
  if (!SETS_ZONE.test(code)) return [];
  return [...graph.partsOf(code)].flatMap(([name, part]) => (SETS_ZONE.test(part.code) ? name : []));
}

/** Those that `--conditions` gives in NODE_OPTIONS, which workers inherit. */
function userConditions(): string[] {
  const given = (process.env.NODE_OPTIONS ?? "").matchAll(/(?:^|\s)(?:--conditions|-C)[=\s]+"?([^\s"]+)/g);
  return Array.from(given, ([, condition]) => condition);
}
