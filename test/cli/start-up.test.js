import { cpSync, readdirSync, statSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inline, NODE, ROOT, start } from "../support/cli.js";
import { install } from "../support/hosts.js";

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

test("a plain run loads no dependency that it does not use", async () => {
  const app = inline('property("holds", () => true);', {
    "loaded.cjs": `const Module = require("node:module");
      const { _load } = Module;
      Module._load = function (name, parent, ...rest) {
        if (/^[@a-z]/.test(name) && !Module.isBuiltin(name)) require("node:fs").appendFileSync("log", name + "\\n");
        return _load.call(this, name, parent, ...rest);
      };`,
  });
  expect((await app.run({ env: { NODE_OPTIONS: "-r ./loaded.cjs" } })).status).toBe(0);
  const loaded = new Set(app.read("log").match(/^[^/\n]+/gm));
  loaded.delete("pnpapi");
  expect([...loaded].sort()).toEqual(["commander", "esbuild", "picocolors", "pure-rand"]);
});

test("compiled code is used again, unless it is cut short or its script has changed", async () => {
  const app = install(inline('property("holds", () => true);'), []);
  const own = "node_modules/proptest";
  cpSync(join(ROOT, "bin"), app.path(`${own}/bin`), { recursive: true });
  const run = async () => (await start(NODE, [`${own}/bin/proptest.js`], { cwd: app.root }).done).text;
  const folder = app.path(`${own}/node_modules/.cache/proptest/code`);
  const cached = () => readdirSync(folder).map((name) => join(folder, name));
  const times = () => cached().map((path) => statSync(path).mtimeMs);

  await run();
  const first = times();
  expect(first).toHaveLength(2);
  expect(await run()).toContain("1 proved");
  expect(times()).toEqual(first);

  truncateSync(
    cached().find((path) => path.includes("worker")),
    5000,
  );
  app.write(`${own}/dist/cli.script.js`, app.read(`${own}/dist/cli.script.js`).replaceAll(", seed ", ", SEED "));
  expect(await run()).toMatch(/1 proved.*SEED/);
});
