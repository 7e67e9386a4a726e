import { describe, expect, test } from "vitest";
import { encodeToken, propertyId } from "../../src/lib/choice/token.js";
import { project } from "../support/cli.js";
import { link } from "./support.js";

const file = (body) => `import { gen, property } from "proptest"; property("p", gen.int(0, 1e6), ${body});`;

describe.concurrent("from a monorepo's root", () => {
  test("each file follows its nearest config, and a broken one stops only its own files", async () => {
    const sees = (ready, zone) => file(`() => globalThis.ready === ${ready} && process.env.ZONE === "${zone}"`);
    const app = project({
      "proptest.config.ts": 'process.env.ZONE = "root"; export default { runs: 3, exclude: ["vendor"] };',
      "a/proptest.config.ts": `process.env.ZONE = "a";
        export default { runs: 7, setupFiles: ["setup.ts"], include: ["*.law.ts"], exclude: ["old.*"] };`,
      "a/setup.ts": "globalThis.ready = true;",
      "a/new.law.ts": sees(true, "a"),
      "a/old.law.ts": file("() => false"),
      "b/proptest.config.ts": "export default { runs: 5, pool: 'processes' };",
      "b/b.prop.ts": sees(undefined, "root"),
      "broken/proptest.config.ts": "export default { rusn: 1 };",
      "broken/x.prop.ts": file("() => true"),
      "plain/package.json": "{}",
      "plain/c.prop.ts": sees(undefined, "root"),
      "plain/d.prop.ts": 'import "unbuilt";',
      "unbuilt/package.json": '{ "exports": "./dist/index.js" }',
      "vendor/proptest.config.ts": "throw new Error('loaded');",
    });
    link(app.path("node_modules/unbuilt"), app.path("unbuilt"));
    const { properties, errors } = await app.json();
    expect(properties.map(({ file, status, runs }) => `${file} ${status} ${runs}`)).toEqual([
      "a/new.law.ts passed 7",
      "b/b.prop.ts passed 5",
      "plain/c.prop.ts passed 3",
    ]);
    expect(errors).toMatchObject([
      { file: "broken/proptest.config.ts", message: expect.stringContaining("rusn") },
      { file: "plain/d.prop.ts", message: expect.stringContaining("Build that package") },
    ]);
  });

  const FAILING = { "pkg/package.json": "{}", "pkg/a.prop.ts": file("(n) => n < 1234") };
  const IN_PACKAGE = { cwd: "pkg" };

  test("a failure has the seed, token and file that it has from its package", async () => {
    const [app, other] = [project(FAILING), project(FAILING)];
    const reports = await Promise.all([app.json("--seed", 1), other.json("--seed", 1, IN_PACKAGE)]);
    const [top, own] = reports.map(({ named }) => named.p.failure);
    expect(top).toMatchObject({ original: own.original, token: own.token, savedTo: `pkg/${own.savedTo}` });
    expect(app.read(top.savedTo)).toBe(other.read(top.savedTo));
    const [replayed, byToken, listed] = await Promise.all([
      other.json("--replay"),
      other.json("--case", own.token),
      other.run("failures"),
    ]);
    for (const { named } of [replayed, byToken]) expect(named.p.failure.inputs).toEqual(["1234"]);
    expect(listed.stdout).toContain(`p  pkg/a.prop.ts\n  1234\n  ${top.savedTo}`);
  });

  test("a failure or a token that names its file from the root replays from both", async () => {
    const token = encodeToken({ property: propertyId("pkg/a.prop.ts", "p"), choices: [1234] });
    const record = { version: 1, file: "pkg/a.prop.ts", name: "p", inputs: ["1234"], token };
    const app = project({ ...FAILING, ".proptest/failures/p.json": JSON.stringify(record) });
    const reports = await Promise.all([app.json(), app.json(IN_PACKAGE), app.json("--case", token, IN_PACKAGE)]);
    expect(reports.map(({ named: { p } }) => [p.failure.foundBy, p.failure.savedTo])).toEqual([
      ["saved", ".proptest/failures/p.json"],
      ["saved", "../.proptest/failures/p.json"],
      ["token", undefined],
    ]);
  });
});
