import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { inline, project } from "../support/cli.js";

const below = (limit, input = "gen.int(0, 1e6)") => `import { gen, property } from "proptest";
  property("p", ${input}, (n) => n < ${limit});
  property("other", gen.int(), () => true);`;

async function withSavedFailure() {
  const app = project({ "a.prop.ts": below(1234) });
  const report = await app.json("--seed", 1);
  return { app, report, path: `.proptest/failures/${app.saved()[0]}` };
}

const essence = ({ properties }) =>
  properties.map(({ durationMs, failure, ...rest }) => ({ ...rest, ...failure, savedTo: "" }));

describe.concurrent("replay", () => {
  test("--seed --replay repeats a run in another checkout, ignoring and writing no saved failure", async () => {
    const [ci, mine] = [project("shop"), project("shop")];
    const seen = await ci.json({ env: { CI: "true" } });
    expect(essence(await mine.json("--seed", seen.seed, "--replay", "--workers", 1))).toEqual(essence(seen));
    expect(mine.saved()).toEqual([]);
    expect(essence(await ci.json("--seed", seen.seed, "--replay"))).toEqual(essence(seen));
  });

  test("a filter or a subfolder changes no case", async () => {
    const app = project("shop");
    const [all, one] = await Promise.all([
      app.json("--seed", 4, "--replay"),
      app.json("--seed", 4, "--replay", "-t", "cheapest", { cwd: "src" }),
    ]);
    expect(one.properties).toHaveLength(1);
    expect(one.properties[0].failure.original).toEqual(all.named["prices come cheapest first"].failure.original);
  });

  test("--case runs one case, and passes once it is fixed", async () => {
    const { app, report } = await withSavedFailure();
    const { token } = report.named.p.failure;
    expect(await app.json("--case", token)).toMatchObject({
      status: 1,
      properties: [{ runs: 1, failure: { inputs: ["1234"] } }],
    });
    app.write("a.prop.ts", below(2000));
    expect(await app.json("--case", token)).toMatchObject({ status: 0, properties: [{ status: "passed", runs: 1 }] });
    expect(await app.run("--case", token.slice(0, -2))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/not a whole token/),
    });
  });
});

describe.concurrent("a saved failure", () => {
  test("is a small versioned file, the same whichever run found it", async () => {
    const { app, path, report } = await withSavedFailure();
    const { token } = report.named.p.failure;
    expect(JSON.parse(app.read(path))).toEqual({ version: 1, file: "a.prop.ts", name: "p", inputs: ["1234"], token });
    const elsewhere = project({ "a.prop.ts": below(1234) });
    await elsewhere.run("--seed", 2);
    expect(elsewhere.saved()).toEqual(app.saved());
  });

  test("is written before shrinking begins", async () => {
    const app = inline(`import { existsSync } from "node:fs";
      let failed = false;
      property("p", gen.int(0, 1e9), (n) => {
        if (failed && !existsSync(".proptest/failures")) process.kill(process.pid, "SIGKILL");
        failed ||= n > 5000;
        return n <= 5000;
      });`);
    expect((await app.json("--seed", 1)).named.p.failure).toMatchObject({ inputs: ["5001"], flaky: false });
    expect(app.saved()).toHaveLength(1);
  });

  test("is kept when shrinking finds nothing simpler", async () => {
    const app = inline('property("p", gen.bool(), (yes) => yes);');
    const { failure } = (await app.json("--seed", 1)).named.p;
    expect(failure.shrinks).toBe(0);
    expect(JSON.parse(app.read(failure.savedTo)).inputs).toEqual(["false"]);
  });

  test("is not stale for being printed with another engine's escapes", async () => {
    const app = inline('property("p", gen.pick(["a", "é"]), (text) => text === "a");');
    const { savedTo } = (await app.json("--seed", 1)).named.p.failure;
    app.write(savedTo, app.read(savedTo).replace("é", "\\\\u00e9"));
    expect(await app.json("--replay")).toMatchObject({ status: 1, properties: [{ warnings: [] }] });
  });

  test("is tried first, is all that --replay runs, and stays as a regression case", async () => {
    const { app, path } = await withSavedFailure();
    expect((await app.json("--size", 1)).named.p).toMatchObject({
      runs: 1,
      failure: { foundBy: "saved", savedTo: path },
    });
    expect((await app.json("--replay")).properties).toMatchObject([{ name: "p", status: "failed" }]);
    app.write("a.prop.ts", below(1e7));
    expect(await app.json("--replay")).toMatchObject({ status: 0, properties: [{ status: "passed", runs: 1 }] });
    expect((await app.json()).status).toBe(0);
    app.write("a.prop.ts", below("1e7 && n !== 1234"));
    expect((await app.json("--runs", 1)).named.p.failure.inputs).toEqual(["1234"]);
    expect(app.saved()).toHaveLength(1);
  });

  test.for([
    ["gives another value", below(1e7, "gen.int(0, 100)")],
    ["is filtered out", below(1e7, "gen.int(0, 1e6).filter((n) => n % 2)")],
    ["has lost its property", below(1e7).replace('"p"', '"renamed"')],
  ])("that %s is stale, which fails only a --replay that is left with nothing", async ([, code]) => {
    const { app, path } = await withSavedFailure();
    app.write("a.prop.ts", code);
    const [usual, replay] = await Promise.all([app.run(), app.run("--replay")]);
    for (const { stdout } of [usual, replay]) expect(stdout).toContain(`${path} is stale`);
    expect([usual.status, replay.status]).toEqual([0, 2]);
    expect(app.saved()).toHaveLength(1);
  });

  test("whose file is spelt another way still runs", async () => {
    const { app, path } = await withSavedFailure();
    app.write(path, app.read(path).replace('"a.prop.ts"', '"./src/../a.prop.ts"'));
    expect((await app.json()).named.p.failure).toMatchObject({ foundBy: "saved", savedTo: path });
  });

  test("that cannot run is named, and --replay passes only if another ran", async () => {
    const failing = (...heads) => heads.map((head) => `${head}, gen.int(0, 9), (n) => n < 5);`).join("\n");
    const app = inline(failing('property("kept"', 'property("skipped"', 'property("known"'));
    app.write("old.prop.ts", app.read("a.prop.ts"));
    await app.run();
    rmSync(app.path("old.prop.ts"));
    const code = app.read("a.prop.ts").replace("n < 5", "n < 10");
    app.write("a.prop.ts", code.replace('("skipped', ".skip$&").replace('("known', ".fails$&"));
    const [some, none] = await Promise.all([app.json("--replay"), app.json("--replay", "-t", "skipped")]);
    expect(some).toMatchObject({ status: 0, named: { kept: { status: "passed", runs: 1 } } });
    expect(some.warnings).toEqual([
      expect.stringMatching(/^old\.prop\.ts no longer exists, so its 3 saved failures did not run.*failures\/kept-/),
      expect.stringMatching(/"known" in a\.prop\.ts did not run/),
      expect.stringMatching(/"skipped" in a\.prop\.ts did not run, because it is skipped/),
    ]);
    expect(none).toMatchObject({ status: 2, errors: [{ message: expect.stringMatching(/No saved failure could/) }] });
    expect(app.saved()).toHaveLength(6);
  });

  test("outlives an error that fails every input, and a generator that gives its token another meaning", async () => {
    const { app } = await withSavedFailure();
    const savedInputs = () => app.saved().flatMap((name) => JSON.parse(app.read(`.proptest/failures/${name}`)).inputs);
    app.write("a.prop.ts", below(0, "gen.int(0, 1e6).map((n) => -n)").replace("n < 0", "n > -1234"));
    await app.run("--seed", 1);
    expect(savedInputs().sort()).toEqual(["-1234", "1234"]);
    app.write("a.prop.ts", below("typo"));
    const { failure } = (await app.json()).named.p;
    expect(JSON.parse(app.read(failure.savedTo)).inputs).toEqual(["0"]);
    expect(savedInputs().sort()).toEqual(["-1234", "0", "1234"]);
  });

  test.for([
    ["cut short", (text) => text.slice(0, 40), "not valid JSON"],
    ["of a later format", (text) => text.replace('"version": 1', '"version": 2'), "newer proptest"],
    ["with a broken token", (text) => text.replace(/p1\./, "p1.x"), "not a whole token"],
    ["that holds null", () => "null", 'lacks a valid "version"'],
    ["with a misspelt field", (text) => text.replace('"name"', '"nmae"'), 'lacks a valid "name"'],
  ])("%s is named and left alone", async ([, damage, reason]) => {
    const { app, path } = await withSavedFailure();
    const damaged = damage(app.read(path));
    app.write(path, damaged);
    const { warnings, named } = await app.json("--seed", 1);
    expect(warnings).toEqual([expect.stringMatching(new RegExp(`${path} is damaged.*${reason}`))]);
    expect(app.read(path)).toBe(damaged);
    expect(app.read(named.p.failure.savedTo)).toContain("1234");
  });
});
