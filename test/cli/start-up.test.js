import { cpSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inline, NODE, project, ROOT, start } from "../support/cli.js";

test("workers see what the config put in the environment, though one was started before it loaded", async () => {
  const app = inline('property("sees it", gen.bool(), () => process.env.FROM_CONFIG === "yes");', {
    "proptest.config.ts": 'process.env.FROM_CONFIG = "yes";\nexport default {};',
  });
  expect((await app.run()).status).toBe(0);
});

test("the code under test can hand its execArgv to a thread of its own", async () => {
  const app = inline(`import { once } from "node:events";
    import { Worker } from "node:worker_threads";
    property("starts one", { runs: 1 }, gen.int(), async () => void (await once(new Worker("", { eval: true, execArgv: process.execArgv }), "exit")));`);
  const results = await Promise.all(["threads", "processes"].map((pool) => app.run("--pool", pool)));
  expect(results.map(({ status }) => status)).toEqual([0, 0]);
});

test("a package that imports proptest unannounced gets the running copy, in the config and in a file", async () => {
  const app = inline('import { digit } from "helper";\nproperty("digits", digit, (n) => n < 10);', {
    "node_modules/helper/package.json": '{ "name": "helper", "type": "module", "main": "index.js" }',
    "node_modules/helper/index.js": 'export * from "./inner.js";',
    "node_modules/helper/inner.js": 'import { gen } from "proptest";\nexport const digit = gen.int(0, 9);',
    "proptest.config.ts": `import { gen } from "proptest";
      import { digit } from "helper";
      export default { runs: 20 + gen.array(digit, { max: 1 }).example().length, onCase() {} };`,
  });
  symlinkSync(ROOT, app.path("node_modules/proptest"), "junction");
  expect((await app.json()).properties).toMatchObject([{ status: "proved", runs: 10 }]);
});

describe.concurrent("kept bytecode", () => {
  const FAILING = 'property("small", gen.int(), (n) => n < 10);';
  const filesOf = (app) => {
    const folder = app.path("node_modules/.cache/proptest");
    return readdirSync(folder).flatMap((name) => (name.endsWith(".bytecode") ? join(folder, name) : []));
  };
  const inputsOf = async (app) => (await app.json()).named.small.failure.inputs;

  test("is written by the first run, and only read by the next", async () => {
    const app = inline(FAILING);
    const stamps = async () => {
      expect(await inputsOf(app)).toEqual(["10"]);
      return filesOf(app).map((path) => statSync(path).mtimeMs);
    };
    const first = await stamps();
    expect([first.length, await stamps()]).toEqual([2, first]);
  });

  test.each([
    ["empty", () => Buffer.alloc(0)],
    ["cut short", (bytes) => bytes.subarray(0, bytes.length >> 1)],
    ["overwritten in the middle", (bytes) => bytes.fill(0xff, 1000, bytes.length - 1000)],
  ])("is replaced if it is %s", async (_, damage) => {
    const app = inline(FAILING);
    await app.run();
    const damaged = filesOf(app).map((path) => [path, damage(readFileSync(path))]);
    for (const [path, bytes] of damaged) writeFileSync(path, bytes);
    expect(await inputsOf(app)).toEqual(["10"]);
    expect(damaged.map(([path, bytes]) => readFileSync(path).equals(bytes))).toEqual([false, false]);
  });

  test("is not used for another build, even one of the same length", async () => {
    const [app, copy] = [inline(FAILING), project()];
    for (const name of ["bin", "dist", "package.json"]) cpSync(join(ROOT, name), copy.path(name), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), copy.path("node_modules"), "junction");
    const run = async () => (await start(NODE, [copy.path("bin/proptest.js")], { cwd: app.root }).done).text;
    expect(await run()).toContain("The property returned false.");
    copy.write(
      "dist/worker.js",
      copy.read("dist/worker.js").replace("property returned false", "property returned FALSE"),
    );
    expect(await run()).toContain("The property returned FALSE.");
  });
});
