// The library is built as the body of one function. V8 then treats its tables, numbers and functions as constants,
// which it does not do for the top level of a bundled module. That makes generating about a sixth faster.
import { parse } from "acorn";
import { build } from "esbuild";

/** Where a worker keeps its copy of the library. src/runner/worker/library.ts puts it there. */
const WORKERS_COPY = 'globalThis[Symbol.for("proptest.library")]';

async function bundle(entry, options) {
  const { outputFiles } = await build({ ...options, entryPoints: [entry], minifySyntax: true, write: false });
  return outputFiles[0].text;
}

/** An entry's import statements, the names that it exports, and an expression that runs it and gives those. */
async function enclose(entry, options) {
  const code = await bundle(entry, options);
  const { body } = parse(code, { ecmaVersion: "latest", sourceType: "module" });
  const textOf = (nodes) => nodes.map(({ start, end }) => code.slice(start, end)).join("\n");
  const { specifiers } = body.find(({ type }) => type === "ExportNamedDeclaration");
  const statements = textOf(body.filter(({ type }) => !/^(Import|Export)/.test(type)));
  const fields = specifiers.map(({ exported, local }) => `${exported.name}: ${local.name}`);
  return {
    imports: textOf(body.filter(({ type }) => type === "ImportDeclaration")),
    names: specifiers.map(({ exported }) => exported.name).join(", "),
    value: `(function () {\n${statements}\nreturn { ${fields.join(", ")} };\n})()`,
  };
}

/** `index` is the library. `library` is what a bundle imports in its place, which spares a worker parsing it twice. */
export async function libraryModules(entry, options) {
  const { imports, names, value } = await enclose(entry, options);
  const load = 'process.getBuiltinModule("module").createRequire(import.meta.url)("./index.js")';
  return {
    index: `${imports}\nexport const { ${names} } = ${WORKERS_COPY} ?? ${value};\n`,
    library: `export const { ${names} } = ${WORKERS_COPY} ?? ${load};\n`,
  };
}

export async function enclosedModule(entry, options) {
  const { imports, names, value } = await enclose(entry, options);
  return `${imports}\nexport const { ${names} } = ${value};\n`;
}
