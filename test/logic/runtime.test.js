import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import * as library from "proptest";
import { describe, expect, test } from "vitest";
import { NODE, project, ROOT, start } from "../support/cli.js";

const { gen, runProperty } = library;
const built = (name) => import(join(ROOT, "dist/runtime", name));

const app = project({
  "app.js": `import { assertSatisfies, claim, prop } from "proptest/runtime";
    const even = prop.test("even", (n) => n % 2 === 0);
    assertSatisfies([2, 3], even.and(even.not().not()).forAll());
    console.log(claim.equal("same", 1, 2).ok);`,
  "guarded.js": `import { assertSatisfies, prop } from "proptest/runtime";
    const rules = () => prop.test("my own rule", (n) => n % 2 === 0).forAll();
    export function save(order) {
      if (process.env.NODE_ENV !== "production") assertSatisfies(order, rules());
    }
    const valid = /* @__PURE__ */ (() => prop.test("my own constant", (n) => n > 0).forAll())();
    export function load(order) {
      if (process.env.NODE_ENV !== "production") assertSatisfies(order, valid);
    }`,
});
mkdirSync(app.path("node_modules"));
symlinkSync(ROOT, app.path("node_modules/proptest"), "junction");

const node = (args, env) => start(NODE, args, { cwd: app.root, env }).done;
const mode = (name) => ({ define: { "process.env.NODE_ENV": JSON.stringify(name) } });

async function bundle(entry, options) {
  const basics = { absWorkingDir: app.root, bundle: true, format: "esm", metafile: true, logLevel: "silent" };
  const { metafile, warnings } = await build({ ...basics, entryPoints: [entry], outfile: "out.js", ...options });
  expect(warnings).toEqual([]);
  return { text: app.read("out.js"), inputs: Object.keys(metafile.inputs) };
}

test("exports the logic alone", async () => {
  for (const name of ["index.js", "production.js"]) {
    expect(Object.keys(await built(name)).sort()).toEqual(["assertSatisfies", "claim", "prop"]);
  }
});

test("checks in development, with no generator, engine or Node module in the bundle", async () => {
  const { text, inputs } = await bundle("app.js", { platform: "browser", ...mode("development") });
  expect(inputs.filter((path) => !/^app\.js|dist\/runtime\/|\/(diff|fastest-levenshtein)\//.test(path))).toEqual([]);
  const sources = [...readSources()];
  expect(sources).toContain("src/lib/logic/prop.ts");
  expect(sources.filter((path) => /\/(gen|engine|choice|shrink|stateful)\//.test(path))).toEqual([]);
  expect(text).not.toContain("node:");
  for (const file of ["out.js", "app.js"]) expect((await node([file])).stderr).toContain("Invalid input [3]");
});

/** The files that went into the checking half, as its bundler's comments name them. */
function readSources() {
  return app.read("node_modules/proptest/dist/runtime/checks.js").match(/(?<=^\/\/ )src\/.*/gm);
}

describe("in production", () => {
  test.each([
    ["the production condition", { conditions: ["production"], platform: "neutral" }],
    ["NODE_ENV", mode("production")],
    ["NODE_ENV, minified", { ...mode("production"), minify: true }],
  ])("a bundle under %s checks nothing, and is under 1 kB", async (_, options) => {
    const { text } = await bundle("app.js", options);
    expect(text.replace(/^\/\/.*\n/gm, "").length).toBeLessThan(1000);
    expect(await node(["out.js"])).toMatchObject({ status: 0, stdout: "true\n" });
  });

  test("Node checks nothing under the condition or the variable", async () => {
    expect((await node(["--conditions=production", "app.js"])).status).toBe(0);
    expect((await node(["app.js"], { NODE_ENV: "production" })).status).toBe(0);
  });

  test("the user's own propositions can be dropped too", async () => {
    expect((await bundle("guarded.js", { ...mode("development"), minify: true })).text).toMatch(
      /own rule.*own constant/s,
    );
    expect((await bundle("guarded.js", { ...mode("production"), minify: true })).text).not.toContain("my own");
  });

  test("every function and method is there", async () => {
    const { prop, claim } = await built("production.js");
    const real = [library.prop.all(), library.claim.all()].map(Object.getPrototypeOf);
    const names = [library.prop, library.claim, ...real].flatMap(Object.getOwnPropertyNames);
    expect(names.filter((name) => !(name in prop.test() && name in claim))).toEqual(["diagnose"]);
  });

  test("a property refuses what cannot fail", async () => {
    const { prop, claim } = await built("production.js");
    expect(() => runProperty(gen.int(), () => claim.test("no", false))).toThrow("checks nothing");
    expect(() =>
      runProperty(
        gen.int(),
        prop.test("no", () => false),
      ),
    ).toThrow("checks nothing");
    expect(() => library.claim.all().and(claim.test("no", false))).toThrow("checks nothing");
  });
});

describe.each([
  ["proptest", async () => library],
  ["proptest/runtime", () => built("index.js")],
])("in a body, the logic of %s", (_, load) => {
  test("explains a failure", async () => {
    const { prop, claim, assertSatisfies } = await load();
    const small = prop.test("small", (n) => n < 10);
    const mixed = (n) => library.claim.all().and(claim.test("small", n < 10));
    for (const body of [small, mixed, (n) => small.check(n), (n) => assertSatisfies(n, small)]) {
      const { inputs, explanation } = runProperty({ seed: 1 }, gen.int(), body).failure;
      expect([inputs, explanation.causes[0].axiom]).toEqual([[10], "small"]);
    }
  });

  test("lets a discard or a misuse through an atom", async () => {
    const { claim } = await load();
    let wentOn = 0;
    const result = runProperty(gen.int(0, 9), (n, t) => {
      claim.test("assumes", () => t.assume(n < 3) === undefined);
      claim.test("filters", () => t.draw(gen.constant(n).filter((m) => m > 0)) > 0);
      wentOn++;
    });
    expect([result.status, result.runs, wentOn]).toEqual(["proved", 2, 2]);
    expect(() => runProperty(gen.int(), () => claim.test("a", () => gen.int(2, 1)).not())).toThrow("is above max");
    expect(() => runProperty(gen.int(), () => claim.test("a", 1).not())).toThrow("true or false");
  });
});
