// One task runs all the properties of a file, and others take over if it dies. None of that may show.
import { availableParallelism } from "node:os";
import { describe, expect, test } from "vitest";
import { project } from "../support/cli.js";

const HEAD = `import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, gen, property, prove, suite } from "proptest";
const log = (line) => appendFileSync("log", line + "\\n");
const fine = (name) => property(name, { runs: 5 }, gen.int(), () => true);
const isFirstTime = () => !existsSync("seen") && (writeFileSync("seen", ""), true);
`;

/** `a.prop.ts` holds `first`, and `b.prop.ts` `second`.  A last file keeps work waiting. */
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
    ["a hang", "while (true);", /Timed out.*500 ms/],
  ])("%s is blamed on its own property, by that property's timeout", async (_, action, message) => {
    const app = amid(`property("culprit", { timeout: 500 }, gen.bool(), (bad) => { if (bad) ${action} });`);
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

test.concurrent("a slow case is held to its own timeout, not that of the first in its file", async () => {
  const app = withFiles(`property("strict", { timeout: 500, runs: 1 }, gen.int(), () => true);
    property("slow", { timeout: 60_000, runs: 1 }, gen.int(), () => new Promise((done) => setTimeout(done, 1300)));`);
  const { status, named } = await app.json("--workers", 1);
  expect([status, named.slow.status]).toEqual([0, "passed"]);
  expect(named.slow.durationMs).toBeGreaterThan(1250);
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

/** Many quick files. */
function crowd(special = {}) {
  const names = Array.from({ length: 24 }, (_, i) => `f${String(i).padStart(2, "0")}`);
  const body = (name) => `property("${name}", { runs: 3 }, gen.int(), () => log("${name}"));`;
  const files = names.map((name) => [`${name}.prop.ts`, HEAD + (special[name] ?? body(name))]);
  return { names, app: project(Object.fromEntries(files)) };
}

test.concurrent("each case of many files runs once, and in the order of the files", async () => {
  const { names, app } = crowd();
  const report = await app.json("--workers", 1);
  expect(statuses(report)).toEqual(names.map((name) => `${name} passed`));
  expect(app.read("log")).toBe(names.map((name) => `${name}\n`.repeat(3)).join(""));
});

test.concurrent.each([
  ["fails only once", "return !isFirstTime();"],
  ["crashes only once", 'if (isFirstTime()) process.kill(process.pid, "SIGKILL");'],
  ["leaves an error behind only once", 'if (isFirstTime()) Promise.reject(new Error("late"));'],
])("a property that %s, among many files, fails the run", async (_, code) => {
  const { names, app } = crowd({ f15: `fine("first"); property("culprit", gen.int(), () => { ${code} });` });
  const report = await app.json("--workers", 1);
  expect([report.status, report.properties.length]).toEqual([1, names.length + 1]);
  expect(statuses(report).filter((each) => !each.endsWith("passed"))).toEqual(["culprit failed"]);
});

test.concurrent("a crash in a property that the file does not declare again is an error", async () => {
  const app = amid(
    'if (isFirstTime()) { fine("x"); property("gone", gen.int(), () => process.kill(process.pid, "SIGKILL")); }',
  );
  const report = await app.json("--workers", 1);
  expect([report.status, report.errors]).toMatchObject([
    2,
    [{ file: "a.prop.ts", message: expect.stringMatching(/SIGKILL/) }],
  ]);
});

const logs = (name, variant = "") => `property${variant}("${name}", { runs: 1 }, gen.int(), () => log("${name}"));`;

test.concurrent.each([
  [".skip", logs("one", ".skip") + logs("two"), []],
  [".only", logs("one") + logs("two", ".only"), []],
  ["-t", logs("one") + logs("two"), ["-t", "two"]],
  ["--shard", logs("one") + logs("two"), ["--shard", "2/2", "--seed", 1]],
])("what %s leaves out is not begun", async (_, code, flags) => {
  const app = withFiles(code);
  await app.run("--workers", 1, ...flags);
  expect(app.read("log")).toBe("two\n");
});

test.concurrent("a saved failure still runs before any new case", async () => {
  const app = amid('property("culprit", gen.int(), (n) => { log(n); return n < 12345; });');
  await app.run("--workers", 1, "--seed", 1);
  app.write("log", "");
  await app.run("--workers", 1, "--seed", 2);
  expect(app.read("log")).toMatch(/^12345\n/);
});

test.concurrent.each([[[]], [["--prove"]], [["--reporter", "html=report.html"]]])(
  "the number of workers changes no result, with %j",
  async (flags) => {
    const app = withFiles(`
      property("labelled", gen.int(), (n, t) => t.classify(n > 0, "positive"));
      property("small", gen.bool(), () => true);
      property("provable", gen.int(0, 5000), () => true);
      property("discards", gen.int(), (n, t) => t.assume(n > 0));
      property("climbs", { runs: 200 }, gen.int(), (n, t) => t.target(n % 1000));
      prove("endless", gen.string(), () => true);
      property("fails", gen.array(gen.int()), (xs) => xs.length < 3);`);
    const results = async (...more) => {
      const { properties, errors } = await app.json("--seed", 7, "--replay", ...flags, ...more);
      return { errors, properties: properties.map(({ durationMs, ...result }) => result) };
    };
    expect(await results("--workers", 1)).toEqual(await results("--workers", 3, "-t", "."));
  },
);

test.concurrent("slow files come to have a worker each", async () => {
  const count = Math.min(availableParallelism(), 4);
  const meeting = (i) => `property("${i}", { runs: 1, timeout: 60_000 }, gen.int(), async () => {
    writeFileSync("here${i}", "");
    while (!Array.from({ length: ${count} }, (_, other) => existsSync("here" + other)).every(Boolean))
      await new Promise((done) => setTimeout(done, 10));
  });`;
  const files = Array.from({ length: count }, (_, i) => [`f${i}.prop.ts`, HEAD + meeting(i)]);
  expect((await project(Object.fromEntries(files)).json()).status).toBe(0);
});

test.concurrent("the slow properties of one file come to have a worker each", async () => {
  const meeting = (own, other) => `property("${own}", { runs: 1, timeout: 60_000 }, gen.int(), async () => {
    writeFileSync("${own}", "");
    while (!existsSync("${other}")) await new Promise((done) => setTimeout(done, 10));
  });`;
  const report = await project({ "a.prop.ts": HEAD + meeting("x", "y") + meeting("y", "x") }).json("--workers", 2);
  expect(statuses(report)).toEqual(["x passed", "y passed"]);
});

test.concurrent.each([
  [
    "writes to its parent's port",
    'import { parentPort } from "node:worker_threads"; parentPort.postMessage("hello");',
    "threads",
  ],
  ["sends its parent a message", 'process.send("hello"); process.send({ id: 0, death: "none" });', "processes"],
])("code that %s disturbs nothing", async (_, code, pool) => {
  const report = await amid(code).json("--pool", pool);
  expect([report.status, report.properties.length]).toEqual([0, 4]);
});

test.concurrent.each(["threads", "processes"])(
  "a worker that exits unseen is traced to its input, in %s",
  async (pool) => {
    const app = amid('property("culprit", gen.bool(), (bad) => { if (bad) process.reallyExit(0); });');
    const report = await app.json("--workers", 1, "--pool", pool);
    expect(statuses(report)).toEqual(around("failed"));
    expect(report.named.culprit.failure).toMatchObject({
      inputs: ["true"],
      message: expect.stringContaining("exited"),
    });
  },
);
