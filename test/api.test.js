import { cpSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { globSync } from "tinyglobby";
import { describe, expect, test } from "vitest";
import { describeApi, readExports, SNAPSHOT } from "../scripts/api.js";
import { ENTRY_POINTS } from "../scripts/declarations.js";
import { project, ROOT, start } from "./support/cli.js";

const ts = createRequire(import.meta.url)("typescript-5");
const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const api = readExports();

/** A project with the files of the package in its node_modules, and nothing else there. */
function withPackage(source) {
  const app = project(source);
  for (const name of [...manifest.files, "package.json", "LICENSE"]) {
    cpSync(join(ROOT, name), app.path(`node_modules/proptest/${name}`), { recursive: true });
  }
  return app;
}

test("the public API is that of the snapshot; if the change is meant, run `npm run api`", () => {
  expect(describeApi(api)).toBe(readFileSync(SNAPSHOT, "utf8").replaceAll("\r\n", "\n"));
});

test("each entry point gives at run time the values that its types declare", async () => {
  for (const entry of new Set(api.all.map((each) => each.entry))) {
    const declared = api.all.filter((each) => each.entry === entry && !each.isType).map(({ name }) => name);
    const namesIn = (module, prefix = "") =>
      Object.keys(module).flatMap((key) => {
        const isNamespace = declared.some((name) => name.startsWith(`${prefix}${key}.`));
        return isNamespace ? namesIn(module[key], `${prefix}${key}.`) : prefix + key;
      });
    const target = manifest.exports[entry.replace("proptest", ".")];
    expect(namesIn(await import(join(ROOT, target.default))).sort(), entry).toEqual(declared);
  }
});

test("every export, and every member of one, has a doc comment", () => {
  const { all, checker } = api;
  const isOurs = (symbol) => symbol.declarations?.some((node) => api.files.includes(node.getSourceFile()));
  const bare = all.flatMap(({ name, symbol, isType }) => {
    const type = isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
    const members = type.getProperties().filter(isOurs);
    return [[name, symbol], ...members.map((member) => [`${name}.${member.name}`, member])]
      .filter(([, each]) => each.getDocumentationComment(checker).length === 0)
      .map(([path]) => path);
  });
  expect(bare).toEqual([]);
});

test("no shipped type holds `any`, or a type of the engine", () => {
  const found = [];
  const visit = (node) => {
    // `fc.Random` is only a name under which another class is exported.
    const isName = ts.isIdentifier(node) && !(node.parent.propertyName && node.parent.name === node);
    const isInternal = isName && /^(Source|Domain|Context|Traits|Random|Shape|Tally)$/.test(node.text);
    if (node.kind === ts.SyntaxKind.AnyKeyword || isInternal) found.push(node.parent.getText());
    ts.forEachChild(node, visit);
  };
  for (const file of api.files) visit(file);
  expect(found).toEqual([]);
});

test("only the declarations that the entry points reach are shipped", () => {
  const shipped = globSync("dist/**/*.d.ts", { cwd: ROOT, absolute: true });
  expect(shipped.sort()).toEqual(api.files.map(({ fileName }) => fileName).sort());
});

test("the dependencies are the packages that the shipped code uses", () => {
  const used = globSync("{bin,dist}/**/*.{js,cjs}", { cwd: ROOT, absolute: true }).flatMap((path) => {
    const text = readFileSync(path, "utf8");
    const uses =
      /(?:^import |^(?:import|export|\}).* from |\bimport\(|\brequire\w*\(|\blazy\d*\()"((?:@[\w-]+\/)?\w[\w:-]*)[^"]*"/gm;
    return Array.from(text.matchAll(uses), ([, name]) => name);
  });
  const packages = new Set(
    used.filter((name) => !isBuiltin(name) && name !== "proptest" && !manifest.peerDependencies[name]),
  );
  expect([...packages].sort()).toEqual(Object.keys(manifest.dependencies));
});

test("publint has nothing to say", async () => {
  const { messages, pkg } = await publint({
    pkgDir: withPackage().path("node_modules/proptest"),
    pack: false,
    level: "warning",
  });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
});

test("each entry point has its types, whether it is imported or required, and under node10", async () => {
  const app = withPackage();
  const entries = Object.keys(ENTRY_POINTS).filter((name) => !name.endsWith("fast-check/vitest"));
  const code = `${entries.map((name, i) => `import * as entry${i} from "${name}"; export const all${i} = entry${i};`).join("\n")}
    import { gen } from "proptest/jest";
    import fc from "proptest/fast-check";
    import plugin from "proptest/vite";
    export const digit = gen.int(0, 9), used = [fc.VerbosityLevel, plugin().name];
    // @ts-expect-error
    export const text: string = digit.example();`;
  app.write("required.cts", code);
  app.write("imported.mts", `${code} import { digit as theirs } from "./required.cjs"; gen.array(theirs);`);
  app.write("old.ts", code);
  const problemsOf = (files, module, moduleResolution) => {
    const json = {
      strict: true,
      target: "es2022",
      lib: ["es2022"],
      types: [],
      skipDefaultLibCheck: true,
      module,
      moduleResolution,
    };
    const program = ts.createProgram(files.map(app.path), ts.convertCompilerOptionsFromJson(json).options);
    return ts.getPreEmitDiagnostics(program).map(({ file, messageText }) => [file?.fileName, messageText]);
  };
  expect(problemsOf(["required.cts", "imported.mts"], "node16", "node16")).toEqual([]);
  expect(problemsOf(["old.ts"], "commonjs", "node10")).toEqual([]);
});

describe.each(["typescript-5", "typescript"])("a user's code compiles with %s", (compiler) => {
  test.each([
    { module: "nodenext", moduleResolution: "nodenext" },
    { module: "esnext", moduleResolution: "bundler" },
  ])("under $moduleResolution, with no types of Node or the DOM", async (resolution) => {
    const app = withPackage("consumer");
    const strictest = {
      strict: true,
      exactOptionalPropertyTypes: true,
      skipLibCheck: false,
      skipDefaultLibCheck: true,
    };
    const compilerOptions = {
      ...resolution,
      ...strictest,
      target: "es2022",
      lib: ["es2022"],
      types: [],
      declaration: true,
    };
    app.write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["library.ts"] }));
    const tsc = join(ROOT, "node_modules", compiler, "bin/tsc");
    const { text, status } = await start(process.execPath, [tsc], { cwd: app.root }).done;
    expect(text).toBe("");
    expect(status).toBe(0);
  });
});
