import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Externals } from "./externals.js";
import { IDENTITY, keepIdentity } from "./identity.js";
import { keepImportOrder } from "./order.js";
import { Packages } from "./packages.js";
import type { Platform } from "./platform.js";

/** The built form of worker/modules.ts, which every bundle for Node calls first. */
const MODULES_URL = new URL("./modules.js", import.meta.url).href;
const OWN_FOLDER = new URL(".", import.meta.url).href;

/** Bundles whose modules behave as they would if Node loaded them one by one. */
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
    isOpen: (code) =>
      /\.import\(|\bcreateRequire\d*\)?\(|\.require(?!\(")\b/.test(code) && code.includes("__proptest.module("),
    finish({ path, code, externals, hasRoster }) {
      const urls = new Set([...externals].filter((url) => url.startsWith("file:") && !url.startsWith(OWN_FOLDER)));
      const hasHelper = [...urls]
        .map((url) => fileURLToPath(url))
        .some((file) => existsSync(file) && packages.isHelper(file));
      const about = JSON.stringify({ root, path, hasHelper });
      const start = `__proptestEnter(import.meta, ${about}${hasRoster ? ", __proptestRoster" : ""})`;
      const head = `import { enter as __proptestEnter } from ${JSON.stringify(MODULES_URL)}; const __proptest = ${start}, { require } = __proptest;`;
      return head + (urls.size > 0 ? keepImportOrder(code, urls, hasHelper) : code);
    },
  };
}

/** Those that `--conditions` gives in NODE_OPTIONS, which workers inherit. */
function userConditions(): string[] {
  const given = (process.env.NODE_OPTIONS ?? "").matchAll(/(?:^|\s)(?:--conditions|-C)[=\s]+"?([^\s"]+)/g);
  return Array.from(given, ([, condition]) => condition);
}
