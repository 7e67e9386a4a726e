import { isBuiltin } from "node:module";
import type { Metafile } from "esbuild";
import { LIBRARY_URL } from "./library.js";
import { awaited, IMPORT, withLinesOf } from "./order.js";

// Node takes longer to import an ES module than a quick property takes to run, and never frees one. So a bundle that
// needs nothing of the module loader is written as a function, for worker/script.ts to call.

/** Code that exports, may load something by itself or could see the wrapper. A false alarm costs only time. */
const NEEDS_LOADER = /^export |__proptest|require\b|\b(eval|arguments)\b|"(node:)?module"/m;
/** CommonJS has these, and an ES module must not see them. */
const HIDDEN = "module, exports, require, __filename, __dirname";

/** The bundle as CommonJS, on the same lines. Nothing if it imports more than the library and Node's own modules. */
export function scriptOf(code: string, imports: Metafile["outputs"][string]["imports"]): string | undefined {
  const isPlain = imports.every(
    ({ path, kind }) => kind === "import-statement" && (path === LIBRARY_URL || isBuiltin(path)),
  );
  if (!isPlain || NEEDS_LOADER.test(code)) return undefined;
  const loads: string[] = [];
  const body = code.replace(IMPORT, (statement, clause: string | undefined, url: string) => {
    loads.push(awaited(clause ?? "", url));
    return withLinesOf(statement, "");
  });
  // A template literal can hold what looks like an import.
  if (loads.length !== imports.length) return undefined;
  return `"use strict"; module.exports = (__proptest, ${HIDDEN}) => (async () => { ${loads.join(" ")}${body}\n})();\n`;
}
