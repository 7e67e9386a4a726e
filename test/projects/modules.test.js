import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inline, ROOT } from "../support/cli.js";
import { expectAllHold, link, sample } from "./support.js";

describe.concurrent("modules load as under Node or tsx", () => {
  test.each([1, 2])("an ES module project, on %i workers", async (workers) => {
    expectAllHold(await sample("esm").json("--workers", workers), 17);
  });

  test("a CommonJS project, with nothing on the console", async () => {
    const copy = sample("commonjs");
    const { text, status } = await copy.run("--workers", 1, "--reporter", "json=report.json");
    expectAllHold({ ...JSON.parse(copy.read("report.json")), status }, 10);
    expect(text).not.toMatch(/warning/i);
  });

  test("tsconfig.json, old and new", async () => {
    expectAllHold(await sample("tsconfig").json(), 8);
  });

  test("a pnpm workspace, from a subfolder", async () => {
    const copy = sample("workspace");
    const stored = (name) => copy.path(`node_modules/.pnpm/${name}@1/node_modules/${name}`);
    link(copy.path("packages/app/node_modules/@shop/core"), copy.path("packages/core"));
    link(copy.path("packages/core/node_modules/outer"), stored("outer"));
    link(join(stored("outer"), "../inner"), stored("inner"));
    const report = await copy.json("--workers", 1, { cwd: "packages/app/test" });
    expectAllHold(report, 4);
    expect(report.properties[0].file).toBe("test/again.prop.ts");
  });

  test.each([
    ["direct.prop.ts", "threads", 2],
    ["indirect.prop.ts", "processes", 1],
  ])("a helper package with its own proptest gets the runner's: %s, %s", async (file, pool, count) => {
    expectAllHold(await sample("helpers").json(file, "--pool", pool), count);
  });

  test("setup files, and a config that imports and awaits", async () => {
    const report = await sample("setup").json("--workers", 1);
    expectAllHold(report, 4);
    expect(report.named["their hooks run around each case"].runs).toBe(7);
  });

  test("a setup file that does not exist is one error, in the config", async () => {
    const { errors, status } = await inline("", {
      "proptest.config.ts": 'export default { setupFiles: ["gone.ts"] }',
    }).json();
    expect(errors).toMatchObject([
      { file: "proptest.config.ts", message: expect.stringContaining('"gone.ts" is neither') },
    ]);
    expect(status).toBe(2);
  });

  test("NODE_OPTIONS reaches the workers and the bundler, and NODE_ENV is read as the code runs", async () => {
    const copy = sample("esm");
    copy.write("preload.cjs", "globalThis.required = true;");
    copy.write("preload.mjs", "globalThis.imported = true;");
    copy.write(
      "env.prop.ts",
      `import { property } from "proptest";
       const given = process.env.NODE_ENV;
       process.env.NODE_ENV = "changed";
       property("preloads", () => globalThis.required === true && globalThis.imported === true);
       property("NODE_ENV", () => given === "staging" && process.env.NODE_ENV === "changed");`,
    );
    const env = { NODE_ENV: "staging", NODE_OPTIONS: "--conditions=sweet -r ./preload.cjs --import ./preload.mjs" };
    expectAllHold(await copy.json("env.prop.ts", "syntax.prop.ts", { env }), 13);
  });

  test("a name that a package does not export is an error at the import", async () => {
    const copy = sample("esm");
    copy.write("bad.prop.ts", 'import "./src/effect.js";\nimport { absent } from "modern";\nconsole.log(absent);');
    const { errors } = await copy.json("bad.prop.ts");
    expect(errors[0].message).toMatch(/does not provide an export named 'absent'/);
    expect(errors[0].error.excerpt.site).toMatchObject({ file: "bad.prop.ts", line: 2 });
  });

  test("node:assert, chai and Vitest's expect each give their diff", async () => {
    const copy = sample("assertions");
    for (const name of ["chai", "vitest"]) link(copy.path(`node_modules/${name}`), join(ROOT, "node_modules", name));
    const { text, status } = await copy.run("--seed", 1);
    const reports = text.split("FAILED").slice(1);
    expect(reports).toHaveLength(3);
    for (const [i, report] of reports.entries()) {
      expect(report).toMatch(/^\s+- .*value: 10/m);
      expect(report).toMatch(/^\s+\+ .*value: 9/m);
      expect(report).toContain(`> ${String(9 + i).padStart(2)} │`);
    }
    expect(text).toContain("3 failed, 2 passed");
    expect(status).toBe(1);
  });
});
