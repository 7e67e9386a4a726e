// The library is built as the body of one function. V8 then treats its tables, numbers and functions as constants,
// which it does not do for the top level of a bundled module. That makes generating about a sixth faster.
import { parse } from "acorn";
import { build } from "esbuild";
import MagicString from "magic-string";

/**
 * An entry's import statements, the names that it exports, and an expression that runs it and gives those.
 * `linked(specifier)` may give an expression for a module's exports, which then takes the place of importing it.
 */
export async function enclose(entry, options, linked = () => undefined) {
  const { outputFiles } = await build({ ...options, entryPoints: [entry], minifySyntax: true, write: false });
  const code = outputFiles[0].text;
  const [imports, links, statements, fields, stars] = [[], [], [], new Map(), []];
  for (const node of parse(code, { ecmaVersion: "latest", sourceType: "module" }).body) {
    const text = code.slice(node.start, node.end);
    const exports = node.source && linked(node.source.value);
    if (node.type === "ImportDeclaration" && exports)
      links.push(...node.specifiers.map((each) => link(each, exports, node.source.value)));
    else if (node.type === "ImportDeclaration") imports.push(text);
    else if (node.type === "ExportAllDeclaration") stars.push(node.source.value);
    else if (node.type !== "ExportNamedDeclaration") statements.push(text);
    else for (const { exported, local } of node.specifiers) fields.set(exported.name, local.name);
  }
  const result = `{ ${Array.from(fields, ([name, local]) => `${name}: ${local}`).join(", ")} }`;
  return {
    imports: imports.join("\n"),
    names: [...fields.keys()],
    /** What it names in `export * from`. */
    stars,
    value: `(function () {\n${[...links, ...statements].join("\n")}\nreturn ${result};\n})()`,
  };
}

/** The default of a package is the whole of it, since those are CommonJS. A part's modules have their own. */
function link({ type, imported, local }, exports, specifier) {
  const name = type === "ImportDefaultSpecifier" && specifier.startsWith("part:") ? "default" : imported?.name;
  return `const ${local.name} = ${exports}${name ? `.${name}` : ""};`;
}

/** Statements that export the fields `names` of an object. A name may be a reserved word, such as `default`. */
export function exportFields(names, object) {
  const list = (format) => names.map(format).join(", ");
  return `const { ${list((name) => `${name}: $${name}`)} } = ${object};\nexport { ${list((name) => `$${name} as ${name}`)} };\n`;
}

export async function enclosedModule(entry, options) {
  const { imports, names, value } = await enclose(entry, options);
  return `${imports}\n${exportFields(names, value)}`;
}

/** The same as a script, whose code V8 can cache. src/runner/code-cache.ts gives it what only a module has. */
export async function enclosedScript(entry, options) {
  const define = { "import.meta.url": "__url" };
  const { value } = await enclose(entry, { ...options, define }, (name) => `requireModule(${JSON.stringify(name)})`);
  const text = new MagicString(value);
  for (const start of dynamicImportsIn(parse(value, { ecmaVersion: "latest" }))) text.appendLeft(start, "__");
  return `"use strict";\n(function (__url, requireModule, __import) {\nreturn ${text};\n});\n`;
}

function dynamicImportsIn(node) {
  if (typeof node !== "object" || node === null) return [];
  return [...(node.type === "ImportExpression" ? [node.start] : []), ...Object.values(node).flatMap(dynamicImportsIn)];
}
