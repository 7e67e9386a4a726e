import { describe, expect, test } from "vitest";
import { inline, project } from "../support/cli.js";

const LOG = 'import { appendFileSync } from "node:fs"; const log = (text) => appendFileSync("log", text + " ");';
const runsOf = ({ properties }) => Object.fromEntries(properties.map(({ name, runs }) => [name, runs]));

describe.concurrent("a run", () => {
  test("finds every kind of property file, outside node_modules and what git ignores", async () => {
    const code = 'import { property } from "proptest"; property("p", () => true);';
    const found = [
      "a.prop.cts",
      "a.prop.js",
      "a.prop.mjs",
      "a.prop.mts",
      "a.prop.tsx",
      "deep/er/a.prop.ts",
      "deep/kept.prop.js",
    ];
    const passedOver = ["node_modules/x/a.prop.ts", "out/a.prop.ts", "deep/made.prop.js", "a.test.ts"];
    const app = project(Object.fromEntries([...found, ...passedOver].map((name) => [name, code])));
    app.write(".gitignore", "out/\n");
    app.write("deep/.gitignore", "*.js\n!kept.*\n");
    const files = async (...paths) => (await app.json("--list", ...paths)).properties.map(({ file }) => file);
    expect(await files()).toEqual(found);
    expect(await files("deep/er", "out/a.prop.ts")).toEqual(["deep/er/a.prop.ts", "out/a.prop.ts"]);
  });

  test("layers settings: config, file, suite, property, variable, flag", async () => {
    const app = inline(
      `configure({ runs: 2 });
      const holds = [gen.int(), () => true];
      property("file", ...holds);
      suite("s", { runs: 3 }, () => { property("suite", ...holds); property("own", { runs: 4 }, ...holds); });`,
      {
        "b.prop.ts": 'import { gen, property } from "proptest"; property("config", gen.int(), () => true);',
        "proptest.config.ts": 'import { defineConfig } from "proptest"; export default defineConfig({ runs: 1 });',
      },
    );
    const env = { PROPTEST_RUNS: "5" };
    expect(runsOf(await app.json())).toEqual({ config: 1, file: 2, "s > suite": 3, "s > own": 4 });
    expect(Object.values(runsOf(await app.json({ env })))).toEqual([5, 5, 5, 5]);
    expect(Object.values(runsOf(await app.json("--runs", 6, { env })))).toEqual([6, 6, 6, 6]);
  });

  test("calls hooks and cleanups in order", async () => {
    const app = inline(`${LOG}
      beforeAll(async () => log("[file"));
      afterAll(() => log("file]"));
      beforeEach(() => log("(outer"));
      afterEach(async () => log("outer)"));
      suite("s", () => {
        beforeAll(() => log("[suite"));
        afterAll(() => log("suite]"));
        beforeEach(async () => log("(inner"));
        afterEach(() => log("inner)"));
        property("p", gen.bool(), (_, t) => { t.cleanup(() => log("last")); t.cleanup(async () => log("first")); });
      });
      property("q", () => log("q"));`);
    await app.run("--workers", 1);
    const inSuite = "(outer (inner first last inner) outer) ";
    expect(app.read("log")).toBe(`[file [suite ${inSuite}${inSuite}suite] (outer q outer) file] `);
  });

  test("wraps shrink attempts in the hooks too", async () => {
    const app = inline(`${LOG} beforeEach(() => log("<")); afterEach(() => log(">"));
      property("p", { runs: 50 }, gen.int(), (n) => { log("b"); return n < 1000; });`);
    const { failure } = (await app.json("--seed", 1)).named.p;
    // The rest of the cases run too, and a few more that explain the failure.
    const calls = app.read("log").split("b").length - 1;
    expect(calls).toBeGreaterThanOrEqual(50 + failure.shrinkAttempts + 1);
    expect(app.read("log")).toBe("< b > ".repeat(calls));
  });

  test("fails the properties whose hooks fail", async () => {
    const app = inline(`
      const broken = () => { throw new Error("no database"); };
      for (const hook of [beforeAll, beforeEach, afterEach]) suite(hook.name, () => { hook(broken); property("p", () => true); });
      property("q", () => true);`);
    const { properties, status } = await app.json();
    expect(properties.map(({ failure }) => failure?.message)).toEqual([
      ...Array(3).fill("Error: no database"),
      undefined,
    ]);
    expect(status).toBe(1);
    const late = await inline('afterAll(() => { throw new Error("leak"); }); property("p", () => true);').json();
    expect(late).toMatchObject({ status: 2, errors: [{ file: "a.prop.ts", message: "Error: leak" }] });
  });

  test("--list runs nothing, and --bail stops at the first failure", async () => {
    const app = inline(
      `${LOG} afterAll(() => log("done"));\nproperty("p", () => false);\nproperty("q", () => log("q"));`,
    );
    expect(await app.run("--list")).toMatchObject({ status: 0, stdout: "a.prop.ts:3  p\na.prop.ts:4  q\n" });
    const report = await app.json("--bail", "--workers", 1);
    expect(report).toMatchObject({ status: 1, properties: [{ status: "failed" }, { status: "skipped" }] });
    expect(app.read("log")).toBe("done ");
  });
});

describe.concurrent("several workers", () => {
  // Each case takes about a millisecond, so that a run lasts long enough to be divided.
  const SLOW = `import { threadId } from "node:worker_threads"; ${LOG}
    const dawdle = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);`;

  test.for([
    ["a pass with discards", "{}", "t.assume(n % 3);", "passed"],
    ["the earliest of many failures", "{}", "return (n - 3 * 3) % 401 !== 19 ** 2;", "failed"],
    ["a tolerance that runs out", "{ maxFailure: 300 }", "return n % 2 === 0;", "failed"],
    ["giving up", "{ maxDiscardRatio: 0.5 }", "t.assume(n % 2);", "gave-up"],
  ])("give the result of one, for %s", async ([, settings, verdict, status]) => {
    const app = inline(`${SLOW} property("p", ${settings}, gen.int(0, 1e9), (n, t) => { dawdle(); ${verdict} });`);
    const results = await Promise.all(
      [1, 3].map((workers) => app.json("--seed", 11, "--replay", "--workers", workers)),
    );
    const [one, three] = results.map(({ named }) => ({ ...named.p, durationMs: 0 }));
    expect(one.status).toBe(status);
    expect(one.runs).toBeGreaterThan(150);
    expect(three).toEqual(one);
  });

  test("run beforeAll once each, however often they divide a search", async () => {
    const app = inline(`${SLOW} beforeAll(() => log(threadId));
      property("p", { runs: 3000 }, gen.int(), () => void (threadId === 1 && dawdle(), dawdle()));`);
    expect((await app.json("--workers", 2)).named.p).toMatchObject({ status: "passed", runs: 3000 });
    expect(app.read("log")).toBe("1 2 ");
  });

  test("share a proof, each input once", async () => {
    const app =
      inline(`${SLOW} property("p", gen.int(0, 39), gen.int(0, 49), (a, b) => { dawdle(); log(threadId + ":" + (a * 50 + b)); });
      property("endless", gen.string(), () => true);`);
    const { named } = await app.json("--prove", "--workers", 3);
    const visits = app
      .read("log")
      .trim()
      .split(" ")
      .map((visit) => visit.split(":").map(Number));
    expect(visits.map(([, input]) => input).sort((a, b) => a - b)).toEqual([...Array(2000).keys()]);
    expect(new Set(visits.map(([thread]) => thread)).size).toBeGreaterThan(1);
    expect(named.p).toMatchObject({ status: "proved", runs: 2000 });
    expect(named.endless).toMatchObject({ status: "passed", notProved: "argument 1 has infinitely many values" });
  });
});
