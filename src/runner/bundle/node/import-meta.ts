import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { transform } from "esbuild";
import { lineStartsOf } from "../../project/text.js";
import { inlineModule, type SourceModule, type Transform } from "../transform.js";

// In a bundle, `import.meta`, `__dirname`, `require` and the like would refer to the bundle. Here each module that
// uses them gets a `__here` of its own to take them from. Its text keeps its lines and columns.

/** For esbuild's `define`, which replaces only the names that a module has not declared itself. */
export const IMPORT_META_DEFINES: Record<string, string> = {
  "import.meta": "__here.meta",
  __dirname: "__here.meta.dirname",
  __filename: "__here.meta.filename",
  $equire: "__here.require",
  $mport: "__here.import",
};

const ASKS_ITS_PLACE = /\bimport\s*\.\s*meta\b|\b__(dir|file)name\b/;

const LITERAL = /\s*(?:\/\*[^*]*\*\/\s*)?(?:"[^"\n]*"|'[^'\n]*'|`[^`$]*`)\s*[,)]/.source;
/** Each `import(…)` and `require` that names no one module. It may yet lie in a string or a comment. */
const COMPUTED = new RegExp(
  String.raw`(?<![\w$])(?:import(?=\s*\((?!${LITERAL}))|require(?![\w$]|\s*\(${LITERAL})(?!(?<=[{,]\s*require)\s*[,}]))`,
  "g",
);

/** Gives a module its own `import.meta`, `__dirname`, `__filename`, `require` and computed `import()`. */
export const keepImportMeta: Transform = async (module) => {
  const { path, text } = module;
  const candidates = Array.from(text.matchAll(COMPUTED), ({ index }) => index);
  if (candidates.length === 0 && !ASKS_ITS_PLACE.test(text)) return undefined;
  const real = await confirm(module, candidates);
  if (!real || (real.length === 0 && !ASKS_ITS_PLACE.test(text))) return undefined;
  const here = `__proptest.module(${JSON.stringify(path)})`;
  const computesImports = real.length > 0 || text.includes("createRequire");
  if (await returnsAtTopLevel(module))
    return { computesImports, text: `var __here = ${here}; ${renameAt(text, real)}` };
  return {
    computesImports,
    text: `${renameAt(text, real)}\nimport __here from ${inlineModule(`export default ${here};`)};`,
  };
};

/** CommonJS may, and such a module cannot be given an import. Its first line has to make room. */
async function returnsAtTopLevel({ text, syntax }: SourceModule): Promise<boolean> {
  if (syntax !== "js" || !text.includes("return") || /^(import|export) /m.test(text)) return false;
  return transform(`${text}\nimport "";`).then(
    () => false,
    (error: Error) => error.message.includes("Top-level return"),
  );
}

/** Turns `import` into `$mport` and `require` into `$equire`, at these offsets. */
function renameAt(text: string, offsets: readonly number[]): string {
  return [-1, ...offsets].map((offset, i) => text.slice(offset + 1, offsets[i])).join("$");
}

/** The candidates that are code, and no variable of the module's own. Nothing if the module does not parse. */
async function confirm({ text, syntax }: SourceModule, candidates: readonly number[]): Promise<number[] | undefined> {
  const imports = candidates.filter((offset) => text[offset] === "i");
  const probe = await transform(renameAt(text, imports), {
    loader: syntax,
    define: { require: "__confirmed", $mport: "__confirmed" },
    sourcemap: candidates.length > 0,
    sourcesContent: false,
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
  }).catch(() => undefined);
  if (!probe) return undefined;
  if (candidates.length === 0 || !probe.code.includes("__confirmed")) return [];

  const map = new TraceMap(probe.map);
  const lineStarts = lineStartsOf(text);
  const confirmed = new Set<number>();
  for (const [i, code] of probe.code.split("\n").entries()) {
    for (const { index } of code.matchAll(/__confirmed/g)) {
      const { line, column } = originalPositionFor(map, { line: i + 1, column: index });
      if (line !== null) confirmed.add(lineStarts[line - 1] + column);
    }
  }
  return candidates.filter((offset) => confirmed.has(offset));
}
