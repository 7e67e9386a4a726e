import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inline, project, ROOT } from "../support/cli.js";

test("a name from fast-check or Vitest is answered with the one to use", async () => {
  const { errors, status } = await inline('property("a", gen.integer(), () => true);', {
    "b.prop.ts": 'import { describe } from "proptest";\ndescribe("b", () => {});',
    "c.prop.ts": 'import fc from "proptest";\nfc.assert();',
    "d.prop.ts": 'import { gen, property } from "proptest";\nproperty("d", gen.int(), () => true, { runs: 5 });',
    "e.prop.ts": 'import { prop } from "proptest";\nprop.forAll(prop.test("e", () => true));',
  }).json();
  expect(status).toBe(2);
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringContaining("gen.integer is not a function. Use gen.int."),
    expect.stringContaining('proptest has no export "describe". Use suite.'),
    expect.stringContaining('import { gen, property } from "proptest"'),
    expect.stringContaining("Write property(name, settings?, ...generators, body)."),
    expect.stringContaining("prop.test(…).forAll(…)"),
  ]);
});

test.each([
  ["run", "Leave it out"],
  ["watch", "Use --watch."],
  ["src/cart.ts", "Did you mean src/cart.prop.ts?"],
  ["--num-runs=5", "unknown option '--num-runs=5'. Use --runs."],
])("proptest %s", async (argument, advice) => {
  const { text, status } = await project({ "src/cart.prop.ts": "", "runner/watch.prop.ts": "" }).run(argument);
  expect(text).toContain(advice);
  expect(status).toBe(2);
});

test("suite.skip and suite.only reach all that a suite holds, and skip wins", async () => {
  const app = inline(`
    suite.only("chosen", () => {
      property("runs", () => true);
      property.skip("skipped", () => false);
      suite.skip("inner", { runs: 5 }, () => {
        beforeAll(() => { throw new Error("not to be run"); });
        property.only("skipped", () => false);
      });
    });
    property("left out", () => false);
  `);
  const { properties, status } = await app.json();
  expect(properties.map((each) => each.status)).toEqual(["proved", "skipped", "skipped", "skipped"]);
  expect(status).toBe(0);
  expect((await app.run({ env: { CI: "1" } })).status).toBe(2);
});

test("a stack leaves out the insides of expect", async () => {
  const app = inline(
    'import { expect } from "vitest";\nproperty("a", () => expect({ a: 1 }).toMatchObject({ a: 2 }));',
  );
  symlinkSync(join(ROOT, "node_modules"), app.path("node_modules"), "junction");
  const { text } = await app.run();
  expect(text.match(/^ +at .*/gm)).toEqual([expect.stringContaining("a.prop.ts:3")]);
});
