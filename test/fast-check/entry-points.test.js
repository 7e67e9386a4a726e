import { beforeAll, describe, expect, test } from "vitest";
import { project } from "../support/cli.js";
import { install, shell } from "../support/hosts.js";

const SUITE = `
import { fc, it, test } from "proptest/fast-check/vitest";
import { gen, property } from "proptest/vitest";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect } from "vitest";

test.prop([fc.nat(), gen.int(1, 3)])("passes", (n, k, ...more) => n + k > 0 && more.length === 0);
it.prop({ n: fc.nat() }, { examples: [{ n: -1 }] })("fails on its example", ({ n }) => n >= 0);
test.prop([fc.array(fc.nat())], { seed: 1 })("fails", async (xs) => void expect(xs.length).toBeLessThan(2));
test.prop([fc.nat()], { numRuns: 4 })("outlasts the host's limit", () => new Promise((done) => setTimeout(done, 100)));
test.prop([fc.nat()], { timeout: 1, endOnFailure: true })("fails by a case's timeout", () => new Promise(() => {}));
test.prop([fc.nat()])("fails by its own timeout", () => new Promise(() => {}), 5);
test.prop([fc.nat()], { plugins: [fc.skipEqualValues()] })("fails with a plugin", (n) => n < 7);
test.fails.prop([fc.nat()])("is meant to be false", () => false);
test.concurrent.skip.prop([fc.nat()])("skipped", () => false);
test.skipIf(true).prop([fc.nat()])("skipped if", () => false);
for (const limit of [1, 2]) test.prop([fc.nat(limit)])("has a namesake", (n) => n <= limit);
property("is proptest's own", fc.string(), (text) => text.length <= 10);

describe("retried", { retry: 3 }, () => {
  let first;
  const settings = { runs: 1, shrink: false };
  property("fails on the same case", settings, gen.int({ distribution: "uniform" }), (n) => n !== (first ??= n));
});

test.each([1])("is a table", (n) => void expect(n).toBe(1));
test("takes its whole context", (context) => void expect(context.task.name).toContain("whole"));
test.extend({ five: 5 })("has a fixture", ({ five, g }) => void expect(g(fc.nat, five)).toBeLessThan(6));
test("fails on what it drew", ({ g }) => void expect(g(fc.constant, 42)).toBe(0));

describe("hooks", () => {
  const log = [];
  beforeAll(() => fc.configureGlobal({ numRuns: 2 }));
  afterAll(() => fc.resetConfigureGlobal());
  describe("around", () => {
    beforeEach(() => log.push("before") && (() => log.push("undo")));
    afterEach(() => void log.push("after"));
    test.prop([fc.nat()])("each case", () => void log.push("case"));
  });
  test("ran", () => expect(log.join(" ")).toBe("before case after before case after undo undo"));
});
`;

describe("test.prop, under Vitest", () => {
  const app = project({ "a.test.js": SUITE });
  let results;
  const run = async (line) => {
    await shell(app, `${line} --testTimeout 300 --reporter json --outputFile report.json`);
    const [{ assertionResults, message }] = JSON.parse(app.read("report.json")).testResults;
    expect(message).toBe("");
    return assertionResults;
  };
  const messageOf = (title, among = results) => among.find((each) => each.title === title).failureMessages[0];
  beforeAll(async () => {
    install(app, ["vitest", ".bin/vitest"]);
    results = await run("node_modules/.bin/vitest run");
  });

  test("each test ends as its name says", () => {
    const expected = (title) => (/^fails/.test(title) ? "failed" : /^skipped/.test(title) ? "skipped" : "passed");
    expect(results).toHaveLength(20);
    expect(results.filter(({ title, status }) => status !== expected(title))).toEqual([]);
    expect(messageOf("fails by a case's timeout")).toContain("within 1 ms");
    expect(messageOf("fails with a plugin")).toMatch(/Counterexample:\s+7/);
    expect(messageOf("fails on what it drew")).toMatch(/g drew \[42\].*PROPTEST_SEED=\d+/);
  });

  test("a failure is saved, and its command reproduces it", async () => {
    expect(messageOf("fails")).toMatch(
      /Counterexample:\s+\[0 \/\* any value \*\/, 0 \/\* any value \*\/\].*Saved in \.proptest\/failures\/fails-/s,
    );
    expect(app.saved().filter((name) => name.startsWith("is-meant"))).toEqual([]);
    const [, command] = /Reproduce:\s+(PROPTEST_CASE.*)/.exec(messageOf("fails"));
    const again = await run(command.replace("npx ", "node_modules/.bin/"));
    expect(messageOf("fails", again)).toMatch(/\[0, 0\].*Replayed from a token/s);
  });
});

test("under the command, fc.assert runs in a body, and arbitraries are generators", async () => {
  const app = project({
    "a.prop.ts": `
      import { gen, property } from "proptest";
      import fc, { nat } from "proptest/fast-check";
      fc.assert(fc.property(nat(), (n) => n >= 0));
      property("holds", () => fc.assert(fc.asyncProperty(gen.int(0, 9), async (n) => n < 10)));
      property("asserts", () => fc.assert(fc.property(nat(), (n) => n < 7)));
      property("mixes", gen.array(fc.string()), fc.gen(), (texts, g) => {
        fc.pre(texts.length > 0);
        return g(nat) < 5;
      });`,
  });
  const { named, errors } = await app.json("--seed", 1);
  expect(errors).toEqual([]);
  expect(named.holds.status).toMatch(/passed|proved/);
  expect(named.asserts.failure.message).toMatch(/Counterexample:\s+7/);
  expect(named.mixes.failure.inputs).toEqual(['[""]', "[5]"]);
});
