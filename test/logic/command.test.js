import { stripVTControlCharacters } from "node:util";
import { describe, expect, test } from "vitest";
import { project } from "../support/cli.js";

const indented = (text, by) => text.trim().replace(/^(?=.)/gm, " ".repeat(by));

describe("failure trees", () => {
  test("are printed in colour, for the shrunk input, whatever NODE_ENV is", async () => {
    const env = { FORCE_COLOR: "1", NODE_ENV: "production" };
    const { status, stdout } = await project("logic").run("--seed", 1, { env });
    expect(status).toBe(1);
    expect(stdout).toContain("\u001b[31m¬div3\u001b[39m");
    const text = stripVTControlCharacters(stdout);
    expect(text).toContain("6 failed");
    const tree = `
Property [∀ (even ⇒ ¬div3)] failed.

Input: [0]

Root causes:
  1 failed axiom, 1 cause of failure.
  └─ ¬div3
     └─ Invalid input [0]

Failure tree:
  ∀ (even ⇒ ¬div3)
  └─ (even ⇒ ¬div3)
     └─ ¬div3`;
    expect(text).toContain(indented(tree, 2));
    expect(text).toMatch(/- +born: 256,\n +\+ +born: 0,/);
    expect(text).toContain("Cycle: 0 → 0");
    expect(text).toMatch(/Caused by: TypeError[^✗]*> \d+ │ +prop\.test\("starts in lower case"/);
  });

  test("are data in the JSON report", async () => {
    const { named } = await project("logic").json("--seed", 1);
    const { errors, message } = named["the example"].failure;
    expect(errors[0].explanation).toMatchObject({
      input: "[15, 30, 60, 25]",
      causes: [
        { axiom: "even", reasons: [{ message: "Invalid input [15]" }, { message: "Invalid input [25]" }] },
        { axiom: "div3", reasons: [{ message: "Invalid input [25]" }] },
      ],
      tree: { name: "Example", children: [{ children: [{ name: "even" }, { name: "div3" }] }] },
    });
    expect(message).toMatch(/^Property \[Example\] failed\.\n\nInput/);
    expect(named["an assertion in the code under test"].failure).toMatchObject({
      inputs: ["1"],
      errors: [{ explanation: { name: "(even ∨ div5)" } }],
    });
  });
});

describe("statistics", () => {
  test("are printed with bars and warnings", async () => {
    const { status, stdout } = await project("statistics").run("--seed", 1, "-t", "digits");
    const lines = [
      " 50.0% █████      even",
      " 30.0% ███        large  needs 50%",
      "Collected:",
      "   40.0% ████       0",
      "   30.0% ███        1",
      "   30.0% ███        2",
      "bits (26 entries):",
      "   57.7% █████▉     1",
      "   42.3% ████▎      0",
      'Insufficient coverage: "large" is 30.0% of 10 cases, but 50% is required.',
    ];
    expect(stdout).toContain(lines.map((line) => `      ${line}`).join("\n"));
    expect(status).toBe(0);
  });

  test("and checkCoverage's verdicts are the same on any number of workers", async () => {
    const sample = project("statistics");
    const run = async (workers) => {
      const { properties } = await sample.json("--seed", 1, "--workers", workers);
      return properties.map(({ status, runs, statistics, failure }) => [status, runs, statistics, failure?.message]);
    };
    const alone = await run(1);
    expect(await run(5)).toEqual(alone);
    expect(alone.map(([status]) => status)).toEqual(["proved", "passed", "passed", "failed"]);
    expect(alone[1][2][0].rows.map(({ label }) => label).sort()).toEqual(["__proto__", "constructor"]);
    expect(alone[3][3]).toMatch(/^Insufficient coverage: "true" is .* but 70% is required\.$/);
    expect(sample.saved()).toEqual([]);
  });
});

describe("other outcomes", () => {
  test("hold, fail and give up as they should, on any number of workers", async () => {
    const run = (workers) => project("outcomes").json("--seed", 1, "--workers", workers);
    const { properties, named, status } = await run(1);
    const expected = { holds: /passed|proved/, "does not hold": /failed/, "gives up": /gave-up/ };
    expect(properties.filter((each) => !expected[each.name.split(" > ")[0]].test(each.status))).toEqual([]);
    expect([properties.length, status]).toEqual([18, 1]);

    const failure = (name) => named[`does not hold > ${name}`].failure;
    expect(named["holds > fails"].counterexample.inputs).toEqual(["10"]);
    expect(failure("fails").message).toBe("Expected a counterexample, but found none in 1,000 cases.");
    expect(failure("some").message).toBe("Expected some case to pass, but none of 1,000 cases did.");
    expect(failure("none")).toMatchObject({ inputs: ["10"], message: "This case passed, and no case should." });
    expect(failure("minSuccess").message).toMatch(/^Only \d+ of 1,000 cases passed, and minSuccess is 700\.$/);
    expect(failure("maxSuccess").message).toContain("maxSuccess allows only 300");
    expect(failure("maxFailure").message).toContain("than the 300 that maxFailure allows");
    expect(failure("maxFailure, with a generator that throws").message).toMatch(/^A generator threw[^\n]*$/);

    const summary = (each) => [each.status, each.runs, each.discards, each.failure?.message];
    expect((await run(4)).properties.map(summary)).toEqual(properties.map(summary));
  });

  test("giving up names the line that discarded most", async () => {
    const sample = project("outcomes");
    const lineOf = (code) => sample.read("outcomes.prop.ts").split(code)[0].split("\n").length;
    const { stdout } = await sample.run("--seed", 1, "-t", "gives up");
    expect(stdout).toContain(`one filter.\n    at outcomes.prop.ts:${lineOf(".filter(")}\n`);
    expect(stdout).toContain(`one assumption.\n    at outcomes.prop.ts:${lineOf("t.assume(n < 0)")}\n`);
  });

  test("callbacks run in the workers", async () => {
    const code = `import { appendFileSync } from "node:fs";
      import { gen, property } from "proptest";
      const log = (name) => async ([n]) => appendFileSync(name, n + "\\n");
      const callbacks = { onFailure: log("failures"), onFinalFailure: log("final") };
      property("passes", { runs: 300, onCase: log("cases") }, gen.int(), () => true);
      property("fails", callbacks, gen.int(), (n) => (n < 10 || appendFileSync("calls", n + "\\n") === 0));`;
    const sample = project({ "a.prop.ts": code });
    await sample.run("--seed", 1, "--workers", 2);
    expect(sample.read("cases").trim().split("\n")).toHaveLength(300);
    expect(sample.read("failures")).toBe(sample.read("calls"));
    expect(sample.read("final")).toBe("10\n");
  });
});
