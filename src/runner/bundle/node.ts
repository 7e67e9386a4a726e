import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Externals } from "./externals.js";
import { withOwnHelpers } from "./helpers.js";
import { IDENTITY, keepIdentity } from "./identity.js";
import { Packages } from "./packages.js";
import type { Platform } from "./platform.js";

const OWN_FOLDER = new URL(".", import.meta.url).href;

/** Bundles for worker/modules.ts to load. Each is a function that makes fresh copies of its modules. */
export function nodePlatform(root: string): Platform {
  const packages = new Packages();
  const externals = new Externals(root, packages);
  return {
    options: {
      platform: "node",
      target: `node${process.versions.node}`,
      // As Node resolves: without the "module" condition and field, which are for bundlers.
      conditions: ["node-addons", "module-sync", ...userConditions()],
      mainFields: ["main"],
      resolveExtensions: [".ts", ".tsx", ".js", ".jsx", ".json", ".node"],
      define: IDENTITY,
    },
    transforms: [keepIdentity],
    plugins: (thorough) => [externals.plugin(thorough)],
    isShared: true,
    finish({ code, graph }) {
      const files = graph.packageUrls().flatMap((url) => (url.startsWith(OWN_FOLDER) ? [] : fileURLToPath(url)));
      const about = {
        root,
        hasHelper: files.some((file) => existsSync(file) && packages.isHelper(file)),
        imports: graph.imports(),
      };
      const exports = `export const { root, hasHelper, imports } = ${JSON.stringify(about)}, resolve = (name) => import.meta.resolve(name);`;
      return `export default (__proptest, { require } = __proptest) => {${withOwnHelpers(code)}\n};\n${exports}\n`;
    },
  };
}

/** Those that `--conditions` gives in NODE_OPTIONS, which workers inherit. */
function userConditions(): string[] {
  const given = (process.env.NODE_OPTIONS ?? "").matchAll(/(?:^|\s)(?:--conditions|-C)[=\s]+"?([^\s"]+)/g);
  return Array.from(given, ([, condition]) => condition);
}
