import { describe, expect, test } from "vitest";
import { project } from "../support/cli.js";
import { expectAllHold } from "./support.js";

const PASSING = 'import { property } from "proptest";\nproperty("holds", () => true);\n';

const SOURCES = {
  "a.prop.ts": [
    'import { gen, property } from "proptest";',
    'import { weigh } from "./weigh.js";',
    'property("café ☕", gen.nat(), (n) => weigh(n));',
  ].join("\n"),
  "weigh.ts": [
    'import limits from "./limits.json";',
    "export const later = (name: string) => import(name);",
    "export function weigh(n: number): void {",
    '  if ("é☕" && import.meta.url && n >= limits.most) throw new Error(limits.unit);',
    "}",
  ].join("\n"),
  "limits.json": '{\n"most": 10, "unit": "µg"\n}',
  "proptest.config.ts": "// réglages\nexport default { seed: 5 };\n",
};

const ENCODINGS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

describe.concurrent("encodings", () => {
  test.each(Object.keys(ENCODINGS))("%s changes no result, line or frame", async (name) => {
    const encode = ENCODINGS[name];
    const copy = project(Object.fromEntries(Object.entries(SOURCES).map(([path, text]) => [path, encode(text)])));
    const { seed, named } = await copy.json();
    const { line, failure } = named["café ☕"];
    expect({ seed, line, inputs: failure.inputs }).toEqual({ seed: 5, line: 3, inputs: ["10"] });
    const lines = SOURCES["weigh.ts"].split("\n");
    expect(failure.errors[0]).toMatchObject({
      message: "µg",
      excerpt: {
        site: { file: "weigh.ts", line: 4, column: lines[3].indexOf("new Error") + 1 },
        lines: lines.slice(1),
      },
    });

    copy.write(failure.savedTo, encode(copy.read(failure.savedTo)));
    expect((await copy.json("--replay")).named["café ☕"].failure.inputs).toEqual(["10"]);
  });

  test("a saved failure is found however its accents are composed", async () => {
    const copy = project({ "café.prop.ts": PASSING.replace('"holds", () => true', '"naïve", () => false') });
    const { savedTo } = (await copy.json()).properties[0].failure;
    copy.write(savedTo, copy.read(savedTo).normalize("NFD"));
    expect(await copy.json("--replay")).toMatchObject({ status: 1, warnings: [] });
  });

  test("bytes that do not fit get a message that names the file, and other files still run", async () => {
    const { errors, properties, status } = await project({
      "a.prop.ts": 'import "./latin.js";',
      "latin.ts": Buffer.from('\nexport const word = "café";', "latin1"),
      "b.prop.ts": Buffer.from(PASSING, "utf16le"),
      "c.prop.ts": PASSING,
    }).json();
    expect(errors.map(({ message }) => message)).toEqual([
      "Cannot load latin.ts. Line 2 is not valid UTF-8. Save the file as UTF-8.",
      "Cannot load b.prop.ts. It is not UTF-8. Save the file as UTF-8.",
    ]);
    expect(properties).toMatchObject([{ file: "c.prop.ts", status: "proved" }]);
    expect(status).toBe(2);
  });
});

describe.concurrent("paths", () => {
  const folder = "my project #1/[id] (é) 100%";
  const odd = () =>
    project({
      "my project #1/package.json": "{}",
      "my project #1/node_modules/dep/index.js": "exports.one = 1;",
      "my project #1/other/b.prop.ts": PASSING,
      [`${folder}/naïve #2.ts`]: "export function fail() {\n  throw new Error(import.meta.filename);\n}",
      [`${folder}/a b#c.prop.ts`]: `import { property } from "proptest";
        import { one } from "dep";
        import { fail } from "./naïve #2.js";
        property("fails", () => void (one && fail()));`,
    });

  test("spaces, #, %, brackets and accents, in the root and below it", async () => {
    const copy = odd();
    const { properties } = await copy.json("[id] (é) 100%", { cwd: "my project #1" });
    expect(properties).toMatchObject([{ file: "[id] (é) 100%/a b#c.prop.ts", line: 4 }]);
    expect(properties[0].failure.errors[0]).toMatchObject({
      message: copy.path(`${folder}/naïve #2.ts`),
      excerpt: { site: { file: "[id] (é) 100%/naïve #2.ts", line: 2 } },
    });
  });

  test.each([
    ["other\\b.prop.ts", "b"],
    [".\\other\\*.prop.ts", "b"],
    ["oth*\\", "b"],
    ["[id] (é) 100%\\*.prop.ts", "a b#c"],
  ])("the argument %s", async (argument, name) => {
    const { properties } = await odd().json("--list", argument, { cwd: "my project #1" });
    expect(properties.map(({ file }) => file.split("/").at(-1))).toEqual([`${name}.prop.ts`]);
  });

  test("include and exclude take either separator, and git's ignores count", async () => {
    const report = await project({
      "proptest.config.ts": String.raw`export default { include: [".\\laws\\**\\*.ts"], exclude: ["laws\\old\\"] };`,
      ".gitignore": "built/\r\n",
      "laws/deep/sum.ts": PASSING,
      "laws/old/sum.ts": PASSING,
      "laws/built/sum.ts": PASSING,
      "a.prop.ts": PASSING,
    }).json();
    expectAllHold(report, 1);
    expect(report.properties[0].file).toBe("laws/deep/sum.ts");
  });

  test("a syntax error keeps its place in a module that uses import.meta", async () => {
    const { errors } = await project({ "a.prop.ts": 'const é = import.meta.url; if (é) {\n  "é" é;\n' }).json();
    expect(errors[0].error.excerpt.site).toEqual({ file: "a.prop.ts", line: 2, column: 7 });
  });
});
