import { stripVTControlCharacters } from "node:util";
import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { inline, NODE, project, ROOT, start } from "../support/cli.js";

const ESCAPE = "\u001b";

describe.concurrent("the failure report", () => {
  test("tells the whole story in the user's own lines", async () => {
    const { stdout, status } = await project("shop").run("--seed", 1);
    const [, thrown, sorted] = stdout.split("FAILED ");
    expect(thrown).toContain(`a total is never negative  src/cart.prop.ts:7

  Counterexample:
    [{ price: 0 /* any value */, quantity: 51 }]

  RangeError: too many

       7 │   let sum = 0;
       8 │   for (const { price, quantity } of items) {
    >  9 │     if (quantity > 50) throw new RangeError(`);
    expect(thrown).toMatch(
      /at total \(src\/cart\.ts:9:30\)\n +at src\/cart\.prop\.ts:7:\d+\n\n {2}Caused by: Error: the warehouse/,
    );
    expect(thrown.match(/> {2}9 │/g)).toHaveLength(1);
    expect(thrown).toMatch(/Found after \d+ cases?, shrunk \d+ times? in \d+ attempts?\.\n {2}Original: \[\{ price/);
    expect(sorted).toMatch(/- expected {2}\+ actual\n\n +- \[(\d+), (\d+)\]\n +\+ \[\2, \1\]/);
    expect(sorted).toContain("Console output:\n    sorting 2 prices\n\n");
    expect(stdout.match(/sorting \d+ prices/g)).toHaveLength(1);
    expect(stdout).not.toMatch(/node_modules|node:|dist\//);
    expect(stdout).not.toContain(ESCAPE);
    expect(stdout).toMatch(/2 failed, 2 passed, 1 proved .* seed 1\n$/);
    expect(status).toBe(1);
  });

  test("shows inputs as they were before the body changed them, with draws and notes in order", async () => {
    const app = inline(`property("p", gen.array(gen.int(), { min: 1 }), (xs, t) => {
      const ys = t.draw(gen.array(gen.bool(), { min: 2 }), "ys");
      t.note(() => "between");
      t.draw(gen.int(5, 9));
      xs.length = ys.length = 0;
      t.error("first");
      t.error("second");
    });`);
    const { stdout } = await app.run();
    expect(stdout).toContain(`Counterexample:
    [0] /* any value */
    ys = [false, false] /* any value */
    // between
    draw 2 = 5 /* any value */\n`);
    expect(stdout).toMatch(/Error: first[\s\S]*Error: second/);
    expect(JSON.parse(app.read(`.proptest/failures/${app.saved()[0]}`)).inputs).toEqual(["[0]", "[false, false]", "5"]);
  });

  test("calls a failure that does not recur flaky, and still fails", async () => {
    const { stdout, status } = await inline('let calls = 0; property("p", gen.int(), () => ++calls !== 5);').run();
    expect(stdout).toMatch(/Flaky[\s\S]*returned false[\s\S]*--seed \d+ --replay/);
    expect(status).toBe(1);
  });

  test.for([
    ["a case", "gen.int(), (n) => n < 10"],
    ["a case too long for a token", "{ shrink: false }, gen.array(gen.float(), { min: 2000 }), () => false"],
  ])("gives one command that a shell can run, for %s", async ([, rest]) => {
    const code = `import { gen, property } from "proptest"; property("it's $HOME (really)\\n*", ${rest});`;
    const app = project({ "it's here/a b.prop.ts": code });
    const { failure } = (await app.json("--seed", 3)).properties[0];
    expect((await app.run("--seed", 3, "--replay", "--max-line", 20)).stdout).toContain(`    ${failure.command}\n`);
    const command = failure.command.replace("npx proptest", `"${NODE}" "${ROOT}/bin/proptest.js" --reporter json`);
    const { stdout } = await start("sh", ["-c", command], { cwd: app.root }).done;
    expect(JSON.parse(stdout).properties).toMatchObject([{ failure: { inputs: failure.inputs } }]);
  });

  test("keeps a user's escape codes from the terminal", async () => {
    const app = inline(
      'property("a\\x1b[2Jb", () => { console.log("\\x1b]0;title\\x07"); throw new Error("\\x1b[1A"); });',
    );
    expect((await app.run()).stdout).not.toContain(ESCAPE);
  });

  test("is one JSON document, whatever the code prints", async () => {
    const app = inline(`import { writeSync } from "node:fs";
      console.log("loading");
      property("p", gen.int(), (n) => { console.log(n); writeSync(1, "raw"); return n < 10; });
      property.skip("q", () => false);`);
    expect(await app.json("--seed", 5)).toMatchObject({
      version: 1,
      seed: 5,
      errors: [],
      properties: [
        {
          file: "a.prop.ts",
          name: "p",
          status: "failed",
          discards: 0,
          failure: { inputs: ["10"], token: expect.stringMatching(/^p1\./) },
        },
        { name: "q", status: "skipped", runs: 0 },
      ],
    });
  });
});

describe.concurrent("colour and width", () => {
  const passing = 'property("p", () => true);';

  test.for([
    [{ FORCE_COLOR: "1" }, true],
    [{ FORCE_COLOR: "0" }, false],
    [{ CI: "true" }, false],
    [{ NO_COLOR: "1", FORCE_COLOR: "1" }, false],
  ])("%o", async ([env, coloured]) => {
    expect((await inline(passing).run({ env })).stdout.includes(ESCAPE)).toBe(coloured);
  });

  test("--debug shows settings, every case and every step, by property and within the width", async () => {
    const app = inline(`
      property("wide", { runs: 20 }, gen.string({ min: 60, chars: gen.pick(["漢", "👩", "e"]) }), () => true);
      property("fails", gen.int(0, 1e6), (n) => n < 1000);`);
    const { stdout } = await app.run("--debug", "--max-line", 55, "--seed", 1, "--workers", 2, {
      env: { FORCE_COLOR: "1" },
    });
    const lines = stripVTControlCharacters(stdout).split("\n");
    const [, wide, fails] = lines.join("\n").split(/^(?:wide|fails) {2}a\.prop\.ts$/m);
    expect(wide).toMatch(/seed 1 {2}runs 20 .*\n.*maxDomain/);
    expect(wide.match(/✓ case \d+ +"[漢👩e]+…$/gmu)).toHaveLength(20);
    expect(fails).toMatch(/✗ case \d+[\s\S]*↓ shrink \d+ +1000\n/);
    expect(lines.filter((line) => stringWidth(line) > 55)).toEqual([expect.stringContaining("npx proptest")]);
    expect(lines.join("")).not.toContain(ESCAPE);
    expect(stdout).not.toContain("\ufffd");
    // Every colour that is opened is closed on its line.
    for (const line of stdout.split("\n"))
      expect(line.split(`${ESCAPE}[39m`).length).toBe(line.split(/\[3[1-6]m/).length);
  });

  test.skipIf(process.platform !== "linux")("a terminal gets live progress, which is then erased", async () => {
    const app = inline('property("slow", { runs: 30 }, gen.int(), () => new Promise((done) => setTimeout(done, 20)));');
    const command = `"${NODE}" "${ROOT}/bin/proptest.js"`;
    const { stdout } = await start("script", ["-qec", command, "/dev/null"], { cwd: app.root, env: { TERM: "xterm" } })
      .done;
    expect(stripVTControlCharacters(stdout)).toMatch(/[⠀-⣿] slow {2}\d+ cases?/);
    expect(stripVTControlCharacters(stdout.split(`${ESCAPE}[J`).at(-1))).toMatch(/^[^⠀-⣿]*1 passed.*\s*$/);
  });

  test.skipIf(process.platform !== "linux")(
    "a file is named there while it loads, and a property before its first case ends",
    async () => {
      const app = inline(`const wait = () => new Promise((done) => setTimeout(done, 1500));
      await wait();
      property("slow", { runs: 1 }, gen.int(), wait);`);
      app.write("z.prop.ts", 'import { gen, property } from "proptest"; property("last", gen.int(), () => true);');
      const command = `"${NODE}" "${ROOT}/bin/proptest.js" --workers 1`;
      const { stdout } = await start("script", ["-qec", command, "/dev/null"], {
        cwd: app.root,
        env: { TERM: "xterm" },
      }).done;
      expect(stripVTControlCharacters(stdout)).toMatch(/[⠀-⣿] a\.prop\.ts[\s\S]*[⠀-⣿] slow/);
    },
  );
});
