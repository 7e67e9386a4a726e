import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gen, property } from "proptest";
import { expect, test, vi } from "vitest";
import { inline, NODE, project, ROOT, start } from "../support/cli.js";

test("property.auto and prove.auto derive their parameters, shrink, and replay", async () => {
  const self = project({
    "model.ts": "export interface User { name: string; /** @integer */ age: number }",
    "a.prop.ts": `// é😀
import { property, prove, type TestContext } from "proptest";
import type { User } from "./model";
const named = (a: 1 | 2, b?: boolean) => a > 0 && b !== null;
property.auto("young", ({ age }: User, tags: "a"[], t: TestContext) => { t.note("noted"); if (age >= 18) throw new Error("old"); });
property.auto("settings", { runs: 7 }, async (user: User) => typeof user.name === "string");
prove.auto("proved", (mode: "r" | "w" | "x", on: boolean) => mode.length === 1 && on !== null);
prove.auto("by name", named);
property.auto.fails("fails", (n: number) => n === n);
property.auto.skip("skipped", (n: number) => false);`,
  });
  const { named, status } = await self.json("--seed", 1);
  const statuses = Object.values(named).map(({ name, status }) => `${name} ${status}`);
  expect(statuses).toEqual([
    "young failed",
    "settings passed",
    "proved proved",
    "by name proved",
    "fails passed",
    "skipped skipped",
  ]);
  expect([status, named.settings.runs, named.proved.runs, named["by name"].runs]).toEqual([1, 7, 6, 6]);
  expect(named.young.failure.inputs).toEqual(['{ name: "", age: 18 }', "[]"]);
  const { text } = await self.run("--replay");
  expect(text).toContain("noted");
  expect(text).toContain("a.prop.ts:5:112");
});

test("gen may be renamed, in a namespace, destructured or re-exported, and used in a helper", async () => {
  const self = project({
    "kit.ts":
      'export { gen as make } from "proptest";\nimport * as p from "proptest";\nexport const ones = p.gen.of<1>();',
    "a.prop.ts": `import { gen as g, prove as theorem } from "proptest";
import * as p from "proptest";
import { make, ones } from "./kit";
const { of: derive } = g;
const other = { of: <T,>(value?: T) => g.constant(value) };
p.prove("all", ones, g.of<2>(), p.gen.of<3>(), make.of<4>(), derive<5>(), other.of<number>(6), (...args) => args.slice(0, 6).join("") === "123456");
theorem.auto("renamed", (a: 7) => a === 7);
p.prove("in a body", (t) => t.draw(g.of<8 | 9>()) > 7);`,
  });
  const { properties, errors } = await self.json();
  expect([errors, properties.map(({ status }) => status)]).toEqual([[], ["proved", "proved", "proved"]]);
});

test("what cannot be derived is exit 2, and the other files still run", async () => {
  const self = inline('interface User { address: { zip: never } }\nproperty("a", gen.of<User>(), () => true);', {
    "b.prop.ts": 'import { property } from "proptest";\nproperty.auto("b", (n: number, t) => true);',
    "c.prop.ts": 'import { gen, property } from "proptest";\nproperty.auto("c", (n: number => true);',
    "d.prop.ts": 'import { property } from "proptest";\nproperty.auto("d", (n: 1) => true);',
    "e.prop.ts": 'import { gen, property } from "proptest";\nproperty("e", (t) => { t.draw(gen.of<never>()); });',
  });
  const { errors, named, status } = await self.json();
  const message = (file) => errors.find((error) => error.file === file).message;
  expect([status, named.d.status]).toEqual([2, "proved"]);
  expect(message("a.prop.ts")).toMatch(/a\.prop\.ts:3: gen\.of cannot derive User\.address\.zip: .*gen\.register/s);
  expect(message("b.prop.ts")).toMatch(/b\.prop\.ts:2: property\.auto cannot derive t: the parameter has no type/);
  expect(message("c.prop.ts")).toMatch(/Expected "\)"/);
  expect(message("e.prop.ts")).toMatch(/e\.prop\.ts:2: gen\.of cannot derive never/);
});

test("the compiler loads only for files that derive, and never the project's own", async () => {
  const self = inline(
    'import { one } from "./lib";\nproperty("a", gen.int(), () => Array.of<number>(one).length === 1);',
    {
      "lib.ts": "const of = <T,>(value: T) => value;\nexport const one = of<number>(1);",
      "b.prop.ts": 'import { property } from "proptest";\nproperty.auto("b", (n: 1) => true);',
      "node_modules/typescript/package.json": '{ "name": "typescript", "version": "4.9.5", "main": "index.js" }',
      "node_modules/typescript/index.js": 'throw new Error("the wrong TypeScript");',
      "spy.mjs": `import { writeSync } from "node:fs";
      import Module from "node:module";
      const load = Module._load;
      Module._load = (name, ...rest) => (name.includes("typescript/") && name.includes("/sync") && writeSync(2, "COMPILER"), load(name, ...rest));`,
    },
  );
  const run = (file) => self.run(file, { env: { NODE_OPTIONS: "--import ./spy.mjs" } });
  const results = await Promise.all([run("a.prop.ts"), run("b.prop.ts")]);
  expect(results.map(({ status, stderr }) => [status, stderr.includes("COMPILER")])).toEqual([
    [0, false],
    [0, true],
  ]);
});

test("an edit to an imported type takes effect on the next run, and in watch mode", async () => {
  const self = inline('import type { Size } from "./model";\nprove.auto("small", (size: Size) => size < 10);', {
    "model.ts": 'export type { Size } from "./size";',
    "size.ts": "export type Size = 1 | 2;",
  });
  expect((await self.run()).status).toBe(0);
  self.write("size.ts", "export type Size = 1 | 4321;");
  const { child, output, done } = self.start("--watch");
  const shown = (text) => vi.waitFor(() => expect(output.stdout + output.stderr).toMatch(text), { timeout: 60_000 });
  try {
    await shown(/4321.*(watch|wait)/is);
    self.write("size.ts", "export type Size = 1 | 8765;");
    await shown(/8765/);
  } finally {
    child.kill();
    await done;
  }
});

test("the Vite plugin works in a real Vitest run", async () => {
  const self = project({
    "vitest.config.ts": 'import proptest from "proptest/vite";\nexport default { plugins: [proptest()] };',
    "model.ts":
      "export class Money { constructor(readonly cents: 1 | 50) {} }\nexport interface Order { price: Money }",
    "a.test.ts": `import { check, gen } from "proptest";
import { expect, test } from "vitest";
import type { Order } from "./model";
test("passes", () => check(gen.of<Order>(), ({ price }) => price.constructor.name === "Money"));
test("fails", () => check(gen.of<Order>(), ({ price }) => price.cents < 10));
test("keeps places", () => { gen.of<Order>(); expect(1).toBe(2); });`,
  });
  mkdirSync(self.path("node_modules"));
  symlinkSync(ROOT, self.path("node_modules/proptest"), "junction");
  symlinkSync(join(ROOT, "node_modules/vitest"), self.path("node_modules/vitest"), "junction");
  const args = [
    join(ROOT, "node_modules/vitest/vitest.mjs"),
    "run",
    "--reporter",
    "json",
    "--outputFile",
    "report.json",
  ];
  const { status } = await start(NODE, args, { cwd: self.root }).done;
  const [passes, fails, places] = JSON.parse(self.read("report.json")).testResults[0].assertionResults;
  expect([status, passes.status]).toEqual([1, "passed"]);
  expect(fails.failureMessages[0]).toContain("cents: 50");
  expect(places.failureMessages[0]).toContain("a.test.ts:6:57");
});

test("without the transform, the error says how to turn it on", () => {
  for (const call of [() => gen.of(), () => gen.register(gen.int()), () => property.auto("a", () => true)]) {
    expect(call).toThrow(/proptest command.*"proptest\/vite".*"proptest\/esbuild"/s);
  }
});
