// A worker is sent the first jobs of several properties at once, and the next file with them. None of that may show.
import { describe, expect, test } from "vitest";
import { project } from "../support/cli.js";

const HEAD = `import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, gen, property, suite } from "proptest";
const log = (line) => appendFileSync("log", line + "\\n");
const fine = (name) => property(name, { runs: 5 }, gen.int(), () => true);
const isFirstTime = () => !existsSync("seen") && (writeFileSync("seen", ""), true);
`;

/** `a.prop.ts` holds `first`, and `b.prop.ts` `second`. A last file keeps work waiting, without which there is no batch. */
function withFiles(first, second = 'fine("next");') {
  return project({ "a.prop.ts": HEAD + first, "b.prop.ts": HEAD + second, "c.prop.ts": `${HEAD}fine("last");` });
}
const amid = (code) => withFiles(`fine("before");\n${code}\nfine("after");`);
const statuses = ({ properties }) => properties.map(({ name, status }) => `${name} ${status}`);
const around = (status) => ["before passed", `culprit ${status}`, "after passed", "next passed", "last passed"];

describe.concurrent.each(["threads", "processes"])("under %s", (pool) => {
  const run = (app, ...flags) => app.json("--workers", 1, "--seed", 1, "--pool", pool, ...flags);

  test.each([
    ["a crash", 'process.kill(process.pid, "SIGKILL")', /SIGKILL/],
    ["a hang", "while (true);", /Timed out.*150 ms/],
  ])("%s is blamed on its own property, by that property's timeout", async (_, action, message) => {
    const app = amid(`property("culprit", { timeout: 150 }, gen.bool(), (bad) => { if (bad) ${action} });`);
    const report = await run(app);
    expect(statuses(report)).toEqual(around("failed"));
    expect(report.named.culprit.failure).toMatchObject({ inputs: ["true"], message: expect.stringMatching(message) });
  });

  test("a crash that never recurs still fails its property", async () => {
    const app = amid(
      'property("culprit", gen.int(), () => { if (isFirstTime()) process.kill(process.pid, "SIGKILL"); });',
    );
    const report = await run(app);
    expect([statuses(report), report.named.culprit.failure.flaky]).toEqual([around("failed"), true]);
  });

  test("a file that crashes as it loads takes nothing from the one before", async () => {
    const report = await run(withFiles('fine("one"); fine("two");', 'process.kill(process.pid, "SIGKILL");'));
    expect(report.properties.map(({ name, runs }) => `${name} ${runs}`)).toEqual(["one 5", "two 5", "last 5"]);
    expect(report.errors).toMatchObject([{ file: "b.prop.ts", message: expect.stringMatching(/while loading/) }]);
  });

  test("an afterAll that crashes runs once, and is reported once", async () => {
    const app = amid('afterAll(() => { log("teardown"); process.kill(process.pid, "SIGKILL"); });');
    const report = await run(app);
    expect(statuses(report)).toEqual(["before passed", "after passed", "next passed", "last passed"]);
    expect(report.errors).toMatchObject([{ file: "a.prop.ts", message: expect.stringMatching(/in afterAll/) }]);
    expect(app.read("log")).toBe("teardown\n");
  });

  test("a crash that is left behind for the end of a file ends the run all the same", async () => {
    const trap = 'Object.defineProperty(process, "env", { set() { process.kill(process.pid, "SIGKILL"); } });';
    const report = await run(amid(trap));
    expect([report.status, report.properties.length, report.errors[0].file]).toEqual([2, 4, "a.prop.ts"]);
  });
});

test.concurrent("a slow case is held to its own timeout, not that of the first in its batch", async () => {
  const app = withFiles(`property("strict", { timeout: 100, runs: 1 }, gen.int(), () => true);
    property("slow", { timeout: 60_000, runs: 1 }, gen.int(), () => new Promise((done) => setTimeout(done, 800)));`);
  const { status, named } = await app.json("--workers", 1);
  expect([status, named.slow.status]).toEqual([0, "passed"]);
  expect(named.slow.durationMs).toBeGreaterThan(750);
  expect(named.strict.durationMs).toBeLessThan(named.slow.durationMs - 500);
});

test.concurrent.each([
  ["fails", "property('two', gen.int(), (n) => n < 10);"],
  ["has examples", "property('two', { examples: [[1]] }, gen.int(), () => true);"],
  ["draws", "property('two', (t) => void t.draw(gen.int()));"],
  [
    "checks coverage",
    "property('two', { checkCoverage: true, runs: 10 }, gen.bool(), gen.int(), (b, _, t) => t.cover(40, b, 'b'));",
  ],
])("suites are entered once and in order, around a property that %s", async (_, middle) => {
  const bodies = ['fine("one");', middle, 'fine("three");'];
  const suites = bodies.map((body, i) => `suite("s${i}", () => { beforeAll(() => log("in ${i}")); ${body} });`);
  const app = withFiles(suites.join("\n"), 'log("next file"); fine("next");');
  await app.run("--workers", 1, "--seed", 1);
  expect(app.read("log")).toBe("in 0\nin 1\nin 2\nnext file\n");
});

test.concurrent("--bail runs nothing after a failure", async () => {
  const app = withFiles(
    'fine("before"); property("culprit", gen.int(), () => false); property("after", gen.int(), () => log("ran"));',
    'log("loaded");',
  );
  app.write("log", "");
  const report = await app.json("--workers", 1, "--bail");
  expect([statuses(report), app.read("log")]).toEqual([["before passed", "culprit failed", "after skipped"], ""]);
});
