// The entry points that must share one library are built as parts. A part holds no module that one of its bases holds,
// and takes that from the running base. Each runs once in a process, whether `import` or `require` loads it.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { posix, relative, resolve, sep } from "node:path";
import { build, transform } from "esbuild";
import { enclose, exportFields } from "./closure.js";

/** By the name of its file in dist/, each after its bases. */
const PARTS = {
  index: { entry: "src/lib/index.ts", bases: [] },
  "fast-check": { entry: "src/lib/fast-check/index.ts", bases: ["index"] },
  vitest: { entry: "src/runner/adapters/vitest.ts", bases: ["index"] },
  jest: { entry: "src/runner/adapters/jest.ts", bases: ["index"] },
  "node-test": { entry: "src/runner/adapters/node-test.ts", bases: ["index"] },
  "fast-check-vitest": { entry: "src/runner/adapters/fast-check-vitest.ts", bases: ["index", "fast-check", "vitest"] },
};

/** Where a worker keeps its copy of the library. src/runner/worker/library.ts puts it there. */
const WORKERS_COPY = 'globalThis[Symbol.for("proptest.library")]';
/** The field of a running part that holds the modules which others take from it. */
const SHARED = "sharedModules";

/** Heads each adapter. In a browser, such as Vitest's, it would otherwise fail on the first name of Node's. */
const NEEDS_NODE = `if (!globalThis.process?.getBuiltinModule) throw new Error(${JSON.stringify(
  'proptest\'s adapters need Node. In a browser, call check from "proptest" within a test, or run "proptest --browser".',
)});`;

const pathOf = (file) => relative(".", file).replaceAll(sep, "/");

/** Leaves out the modules that the bases hold, and notes in each base which were asked for. */
function takeFrom(bases) {
  return {
    name: "take from bases",
    setup(build) {
      build.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
        const module = pathOf(resolve(resolveDir, path)).replace(/\.js$/, ".ts");
        const base = bases.find(({ modules }) => modules.has(module));
        base?.shared.add(module);
        return base && { path: `part:${base.name}:${module}`, external: true };
      });
    },
  };
}

/** Makes a part's entry also export the modules that others take from it. */
function share({ entry, shared }) {
  return {
    name: "share modules",
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (pathOf(path) !== entry) return undefined;
        const modules = [...shared].sort();
        const imports = modules.map(
          (module, i) => `import * as shared${i} from "./${posix.relative(posix.dirname(entry), module)}";`,
        );
        const table = `export const ${SHARED} = { ${modules.map((module, i) => `"${module}": shared${i}`)} };`;
        return { contents: [readFileSync(path, "utf8"), ...imports, table].join("\n"), loader: "ts" };
      });
    },
  };
}

async function plan(options) {
  const parts = {};
  for (const [name, { entry, bases: names }] of Object.entries(PARTS)) {
    const bases = names.map((base) => parts[base]);
    const plugins = [takeFrom(bases), ...(entry.startsWith("src/lib/") ? [] : options.plugins)];
    const { metafile } = await build({ ...options, plugins, entryPoints: [entry], metafile: true, write: false });
    parts[name] = { name, entry, bases, plugins, modules: new Set(Object.keys(metafile.inputs)), shared: new Set() };
  }
  return parts;
}

/** The files of the parts, by name, and the plugin with which a worker's copy of the library must be built. */
export async function buildParts(options) {
  const parts = await plan(options);
  const variableOf = (name) => `$$${name.replaceAll("-", "_")}`;
  const linked = (specifier) => {
    // A test may mock these, and in Jest an adapter would then save its failures in the mock.
    if (specifier === "node:fs" || specifier === "node:path") return `process.getBuiltinModule("${specifier}")`;
    const [, name, module] = /^part:(.*):(.*)/.exec(specifier) ?? [];
    return name && `${variableOf(name)}.${SHARED}["${module}"]`;
  };
  for (const part of Object.values(parts)) {
    Object.assign(part, await enclose(part.entry, { ...options, plugins: [...part.plugins, share(part)] }, linked));
    part.names = part.names.filter((name) => name !== SHARED);
  }

  // Another release in the same process has other modules, so it must keep to its own parts.
  const hash = createHash("sha256");
  for (const { value } of Object.values(parts)) hash.update(value);
  const release = hash.digest("hex").slice(0, 12);
  const running = (name, otherwise) => {
    const place = `globalThis[Symbol.for("proptest.${name}.${release}")]`;
    return `${name === "index" ? `${WORKERS_COPY} ?? ` : ""}${otherwise ? `(${place} ??= ${otherwise})` : place}`;
  };
  const moduleOf = ({ name, entry, bases, imports, names, stars, value }, extension) =>
    [
      ...bases.map((base) => `import "./${base.name}.${extension}";`),
      ...stars.map((specifier) => `export * from "./${wholePart(specifier, parts)}.${extension}";`),
      imports,
      ...(entry.startsWith("src/lib/") ? [] : [NEEDS_NODE]),
      ...bases.map((base) => `const ${variableOf(base.name)} = ${running(base.name)};`),
      exportFields(names, running(name, value)),
    ].join("\n");

  // What a bundle imports for "proptest", which spares a worker parsing the library twice.
  const load = 'process.getBuiltinModule("module").createRequire(import.meta.url)("./index.js")';
  const files = { "library.js": exportFields(parts.index.names, `${WORKERS_COPY} ?? ${load}`) };
  for (const part of Object.values(parts)) {
    files[`${part.name}.js`] = moduleOf(part, "js");
    files[`${part.name}.cjs`] = await toCommonJs(moduleOf(part, "cjs"));
  }
  return { files, plugin: share(parts.index) };
}

function wholePart(specifier, parts) {
  const part = Object.values(parts).find(({ name, entry }) => specifier === `part:${name}:${entry}`);
  if (!part) throw new Error(`An entry point can \`export *\` only from another, not from ${specifier}.`);
  return part.name;
}

/** What CommonJS has in place of `import.meta.url`. */
export const AS_COMMON_JS = {
  format: "cjs",
  banner: '"use strict";\nconst __url = require("node:url").pathToFileURL(__filename).href;',
  define: { "import.meta.url": "__url" },
};

async function toCommonJs(text) {
  // The library alone needs nothing of Node, so that a bundler can take either of its files to a browser.
  const options = text.includes("import.meta") ? AS_COMMON_JS : { format: "cjs", banner: '"use strict";' };
  return (await transform(text, options)).code;
}
