import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { globSync } from "tinyglobby";
import { beforeAll, describe, expect, test } from "vitest";
import { project, ROOT } from "./support/cli.js";

// A block that opens with ```ts is a property file that passes, and one with ```ts fails has a property that fails.
// One with ```ts fragment cannot stand alone.
const manual = readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`);
const pages = ["README.md", "CONTRIBUTING.md", "CHANGELOG.md", ...manual]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") }));

const examples = pages.flatMap(({ path, text }) =>
  Array.from(text.matchAll(/^```ts( fails)?\n(.*?)^```$/gms), ({ 1: fails, 2: code, index }) => {
    const line = text.slice(0, index).split("\n").length;
    return { file: `${path}.${line}.prop.ts`, code, fails: Boolean(fails) };
  }),
);

describe("the manual's examples", () => {
  const app = project(Object.fromEntries(examples.map(({ file, code }) => [file, code])));
  let report;
  beforeAll(async () => {
    const compilerOptions = { strict: true, target: "es2023", module: "nodenext", types: ["node"], skipLibCheck: true };
    app.write("tsconfig.json", JSON.stringify({ compilerOptions }));
    mkdirSync(app.path("node_modules"));
    symlinkSync(ROOT, app.path("node_modules/proptest"));
    for (const name of ["@types", "zod"])
      symlinkSync(join(ROOT, "node_modules", name), app.path(`node_modules/${name}`));
    report = await app.json("--typecheck", "--seed", 1);
  });

  test("compile and load", () => {
    expect(report.errors.map(({ file, message }) => `${file}: ${message}`)).toEqual([]);
    expect(report.properties.length).toBeGreaterThan(examples.length);
  });

  test("pass, or fail where they say so", () => {
    const failing = report.properties.filter(({ status }) => status === "failed" || status === "gave-up");
    const expected = examples.filter(({ fails }) => fails).map(({ file }) => file);
    expect(new Set(failing.map(({ file }) => file))).toEqual(new Set(expected));
  });
});

test("the README shows the report of its example", async () => {
  const [, shown] = /^```text\n(.*?)^```$/ms.exec(pages[0].text);
  const { stdout } = await project({ "cart.prop.ts": examples[0].code }).run("--seed", 1);
  // Which case fails first may change from one version to the next.
  const steady = (text) => text.replace(/Found after.*\n.*Original.*/, "");
  expect(steady(stdout)).toContain(steady(shown));
});

test("the manual's links lead somewhere", () => {
  const anchorsOf = (path) =>
    Array.from(readFileSync(path, "utf8").matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap(({ path, text }) =>
    [...text.replace(/^```.*?^```$|`[^`\n]*`/gms, "").matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(ROOT, dirname(path), file) : join(ROOT, path);
        return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${path} ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});

test("the README links to every page", () => {
  expect(manual.filter((path) => !pages[0].text.includes(`](${path})`))).toEqual([]);
});

test("the files that the contributors' pages name exist", () => {
  const files = globSync("{src,scripts,test}/**", { cwd: ROOT, ignore: "**/node_modules" }).map((path) => `/${path}`);
  const named = pages
    .filter(({ path }) => /architecture|CONTRIBUTING/.test(path))
    .flatMap(({ text }) => text.match(/(?<=[` ])[\w/.-]+\.[jt]s(?=`)/g));
  expect(named.filter((name) => !files.some((file) => file.endsWith(`/${name}`)))).toEqual([]);
});

test("the examples folder passes", async () => {
  const app = project();
  symlinkSync(join(ROOT, "examples"), app.path("examples"));
  expect(await app.run("examples", "--seed", 1)).toMatchObject({ status: 0 });
});
