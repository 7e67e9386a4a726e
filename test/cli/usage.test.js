import { describe, expect, test } from "vitest";
import { inline, project } from "../support/cli.js";

const FINE = 'property("fine", gen.int(), () => true);';

async function expectRefusal(running, message) {
  const { text, status } = await running;
  expect(text).toMatch(message);
  expect(text).not.toMatch(/dist\/|node_modules|node:internal/);
  expect(status).toBe(2);
}

describe.concurrent("bad input is named, with status 2", () => {
  test.for([
    [["--sed", "1"], /unknown option '--sed'\s+\(Did you mean --seed\?\)/],
    [["--runs", "many"], /--runs must be a whole number, 1 or more, not "many"/],
    [["--runs", "0"], /--runs must be/],
    [["--seed", ""], /--seed must be/],
    [["--reporter", "jsno"], /Did you mean "json"/],
    [["--output", "a.prop.ts/report"], /Cannot write/],
    [["-t", "("], /--grep: Invalid regular expression/],
    [["-t", "absent"], /No property's name matches/],
    [["missing"], /No file or folder matches missing/],
    [["package.json"], /not a property file/],
    [["--replay"], /no saved failures/],
    [[{ env: { PROPTEST_MAX_DOMAIN: "x" } }], /PROPTEST_MAX_DOMAIN must be/],
  ])("%j", ([args, message]) => expectRefusal(inline(FINE).run(...args), message));

  test("no property files", () => expectRefusal(project().run(), /No property files/));

  test.for([
    ["export default { run: 5 };", /proptest\.config\.ts[\s\S]*Unknown setting "run"\. Did you mean "runs"\?/],
    ['export default { runs: "5" };', /"runs" must be a whole number/],
    ["export const runs = 5;", /no default export/],
    ["export default {", /> 1 │ export default \{/],
  ])("the config %s", ([text, message]) => expectRefusal(inline(FINE, { "proptest.config.ts": text }).run(), message));

  test("a broken file does not stop the others", async () => {
    const broken = {
      setting: ['property("p", { timeuot: 1 }, () => true);', /Did you mean "timeout"/],
      bounds: ['property("p", gen.int(5, 1), () => true);', /gen\.int: min \(5\) is above max \(1\)/],
      twins: ['property("p", () => true); property("p", () => true);', /Two properties in this file are named "p"/],
      syntax: ["const x = (;", /Unexpected ";"/],
      import: ['import "./absent.js";', /Could not resolve "\.\/absent\.js"/],
      uncalled: ['property("p", gen.int, () => true);', /Did you forget to call it/],
      verdict: ['property("p", gen.constant(42), (n) => n);', /The body returned 42/],
      example: ['property("p", { examples: [[1, 2]] }, gen.int(), () => true);', /examples\[0\] must hold one value/],
      infinite: ['prove("p", gen.bool(), gen.string(), () => true);', /argument 2 has infinitely many values/],
    };
    const app = inline(FINE);
    for (const [name, [code]] of Object.entries(broken)) {
      app.write(`${name}.prop.ts`, `import { gen, property, prove } from "proptest";\n${code}`);
    }
    const [report, { stdout }] = await Promise.all([app.json(), app.run()]);
    expect(Object.fromEntries(report.errors.map(({ file, message }) => [file, message]))).toEqual(
      Object.fromEntries(
        Object.entries(broken).map(([name, [, text]]) => [`${name}.prop.ts`, expect.stringMatching(text)]),
      ),
    );
    expect(report).toMatchObject({ status: 2, named: { fine: { status: "passed" } } });
    expect(stdout).toContain("> 2 │ const x = (;\n        │            ^");
    expect(stdout).not.toMatch(/dist\/|node_modules|node:internal/);
  });

  test(".only narrows a file, and is an error when CI is set", async () => {
    const app = inline('property.only("chosen", () => true); property("left", () => false);');
    expect(await app.json()).toMatchObject({ status: 0, properties: [{ status: "proved" }, { status: "skipped" }] });
    await expectRefusal(app.run({ env: { CI: "1" } }), /\.only is not allowed when CI is set[\s\S]*a\.prop\.ts:2/);
  });
});

describe.concurrent("init", () => {
  test("writes an example that passes, and overwrites nothing", async () => {
    const app = project();
    expect((await app.run("init")).stdout).toMatch(/Created proptest\.config\.ts\nCreated example\.prop\.ts/);
    expect(await app.json()).toMatchObject({ status: 0, properties: [{ status: "passed" }, { status: "proved" }] });
    app.write("example.prop.ts", "mine");
    app.write("tsconfig.json", '{ "compilerOptions": { "outDir": "dist" } }');
    const stdout = expect.stringMatching(/Kept example\.prop\.ts.*"exclude" in tsconfig\.json/s);
    expect(await app.run("init")).toMatchObject({ status: 0, stdout });
    expect(app.read("example.prop.ts")).toBe("mine");
  });
});
