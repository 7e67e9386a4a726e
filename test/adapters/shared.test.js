import { describe, expect, test } from "vitest";
import { project } from "../support/cli.js";
import { install, shell } from "../support/hosts.js";

// What all adapters share is tested in one host, and mostly in the quickest.

test("with the plugin, a property file runs under Vitest and the command, which replay each other's failures", async () => {
  const app = project({
    "vitest.config.js": 'import proptest from "proptest/vite"; export default { plugins: [proptest()] };',
    "proptest.config.ts": `import { defineConfig } from "proptest";
      export default defineConfig({ runs: 7, setupFiles: ["setup.ts"] });`,
    "setup.ts": `import { beforeEach, gen } from "proptest";
      export type Id = string & { brand: "Id" };
      gen.register<Id>(gen.constant("id" as Id));
      beforeEach(() => { (globalThis as any).isSetUp = true; });`,
    "src/cart.prop.ts": `import { gen, property, suite } from "proptest"; import type { Id } from "../setup";
      interface Item { count: number }
      suite("cart", () => {
        property("is small", gen.of<Item>(), (item) => !(item.count >= 3));
        property.auto("is set up", (id: Id) => id === "id" && (globalThis as any).isSetUp);
        property.fails("runs 7 cases", gen.int(), () => true);
      });`,
    "src/plain.test.ts": `import { test } from "vitest"; import { check, gen } from "proptest";
      test("still runs", () => check(gen.of<1>(), (one) => one === 1));`,
  });
  install(app, ["vitest", ".bin/vitest"]);
  const inVitest = await shell(app, "node_modules/.bin/vitest run --no-isolate", { PROPTEST_SEED: "1" });
  expect(inVitest.text).toMatch(/Tests +2 failed \| 2 passed/);
  expect(inVitest.text).toMatch(/\{ count: 3 \}.*❯ src\/cart\.prop\.ts:4:/s);
  expect(inVitest.text).toContain("found none in 7 cases");

  const { named } = await app.json();
  const token = /PROPTEST_CASE=(\S+)/.exec(inVitest.text)[1];
  expect(named["cart > is small"].failure).toMatchObject({ foundBy: "saved", token });
  expect(named["cart > is set up"].status).toBe("proved");
});

test("the plugin warns in a config whose projects do not inherit it", async () => {
  const app = install(project(), []);
  app.write(
    "a.js",
    `import proptest from "proptest/vite";
    for (const projects of [undefined, [{ extends: true }], ["packages/*"]]) {
      console.warn("next");
      proptest().config({ test: { projects } });
    }`,
  );
  expect((await shell(app, "node a.js")).text).toMatch(/^(next\n){3}proptest: Vitest's projects do not inherit/);
});

describe("in node:test", () => {
  const HEAD = 'import { gen, property, suite } from "proptest/node-test";';
  const app = install(project(), []);
  const run = (code, env) => {
    app.write("a.test.js", HEAD + code);
    return shell(app, "node --test-reporter spec a.test.js", env);
  };

  test("a token that fits nothing fails the run, unless it was saved for another file", async () => {
    const found = await run('property("old", gen.int(), (n) => n < 5);');
    const env = { PROPTEST_CASE: /PROPTEST_CASE=(\S+)/.exec(found.text)[1] };
    expect(await run('property("old", gen.int(), () => true);', env)).toMatchObject({ status: 0 });
    const renamed = 'property("new", () => true); suite.skip("s", () => property("p", () => true));';
    expect(await run(renamed, env)).toMatchObject({
      status: 1,
      text: expect.stringContaining("No property in a.test.js fits"),
    });
    app.write("b.test.js", HEAD + renamed);
    expect(await shell(app, "node b.test.js", env)).toMatchObject({ status: 0 });
    const cut = await run(renamed, { PROPTEST_CASE: env.PROPTEST_CASE.slice(0, -1) });
    expect(cut).toMatchObject({ status: 1, text: expect.stringContaining("PROPTEST_CASE: This is not a whole token") });
  });

  test("a report's paths start from the working folder", async () => {
    app.write("pkg/package.json", '{ "type": "module" }');
    app.write("pkg/a.test.js", `${HEAD} property("p", gen.int(), (n) => n < 5);`);
    const { text } = await shell(app, "node --test-reporter spec pkg/a.test.js");
    expect(text).toMatch(/Saved in pkg\/\.proptest\/.* pkg\/a\.test\.js/s);
  });

  test("an adapter says that it needs Node", async () => {
    app.write("a.test.js", 'delete process.getBuiltinModule; await import("proptest/node-test");');
    expect((await shell(app, "node a.test.js")).text).toContain("Error: proptest's adapters need Node.");
  });

  test(".only is an error in CI", async () => {
    expect(await run('property.only("p", () => true);', { CI: "true" })).toMatchObject({
      status: 1,
      text: expect.stringContaining(".only is not allowed"),
    });
  });

  test("a sync case that overruns fails, and a long run lets timers fire", async () => {
    const { text } = await run(`const spin = (ms) => { for (const end = Date.now() + ms; Date.now() < end; ); };
      property("overruns", { timeout: 5, shrink: false }, () => spin(20));
      let timer, hasFired = false;
      property.some("yields", { runs: 300 }, gen.int(), () => {
        timer ??= setTimeout(() => { hasFired = true; });
        spin(10);
        return hasFired;
      });`);
    expect(text).toMatch(/✖ overruns.*✔ yields/s);
    expect(text).toContain("did not finish within 5 ms");
  });

  test("maxTime, concurrency and warnings are the engine's", async () => {
    const { text } = await run(`const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
      property("stops", { maxTime: 30 }, gen.int(), pause);
      let running = 0;
      property.some("overlaps", { runs: 20, concurrency: 5 }, gen.int(), async () => {
        running++;
        await pause();
        return running-- > 1;
      });
      property("pollutes", { runs: 1 }, gen.int(), () => void (Object.prototype.extra = 1));`);
    expect(text).toMatch(/✔ stops.*maxTime stopped it after \d+ case.*✔ overlaps.*pollutes: .*extra/s);
  });

  test("nothing times out while the inspector is open", async () => {
    app.write(
      "a.test.js",
      `${HEAD} property("p", { timeout: 1 }, () => new Promise((resolve) => setTimeout(resolve, 50)));`,
    );
    expect(await shell(app, "node --inspect=127.0.0.1:0 a.test.js")).toMatchObject({ status: 0 });
  });

  test("a mistake in the config fails each property, and its callbacks are not ignored in silence", async () => {
    app.write("proptest.config.ts", "export default { rusn: 1 };");
    expect(await run('property("p", () => true);')).toMatchObject({
      status: 1,
      text: expect.stringContaining('Unknown setting "rusn"'),
    });
    app.write("proptest.config.ts", "export default { onCase() {} };");
    expect(await run('property("p", () => true);')).toMatchObject({
      status: 0,
      text: expect.stringContaining("callbacks in proptest's config"),
    });
  });
});

test("import and require give one library, in either order, with or without require of ES modules", async () => {
  const app = install(project(), []);
  const program = (order) => `
    const loads = [(name) => import(name), (name) => require(name)]${order};
    (async () => {
      for (const name of ["proptest", "proptest/fast-check", "proptest/node-test"]) {
        const [a, b] = [await loads[0](name), await loads[1](name)];
        const keys = Object.keys(a).sort();
        console.log(keys.length > 1 && String(keys) === String(Object.keys(b).sort()) && keys.every((key) => a[key] === b[key]));
      }
      const { check, gen } = require("proptest");
      check(gen.int(), require("proptest/runtime").prop.test("whole", Number.isInteger));
      console.log(["vite", "esbuild"].every((name) => require("proptest/" + name).default().name === "proptest"));
    })();`;
  app.write("a.cjs", program(""));
  app.write("b.cjs", program(".reverse()"));
  const { text } = await shell(app, "node a.cjs && node --no-experimental-require-module b.cjs");
  expect(text).toBe("true\n".repeat(8));
});
