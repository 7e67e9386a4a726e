import { existsSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { inline, NODE, ROOT, start } from "../support/cli.js";

const HEAD = `import { afterAll, gen, property } from "proptest";
  import { writeFileSync } from "node:fs";
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const mark = (name) => writeFileSync(name, "");`;
const marked = (app, ...names) =>
  vi.waitUntil(() => names.every((name) => existsSync(app.path(name))), { timeout: 60_000, interval: 20 });

/** Runs one file with this property, presses Ctrl-C once it has marked "started", and gives the report. */
async function interrupted(code, ...flags) {
  const app = inline("", { "a.prop.ts": `${HEAD} afterAll(() => mark("cleaned")); ${code}` });
  const { child, done } = app.start("--reporter", "json", "--timeout", 600_000, "--seed", 1, ...flags);
  await marked(app, "started");
  child.kill("SIGINT");
  const { status, stdout } = await done;
  return { ...JSON.parse(stdout), status, isCleaned: existsSync(app.path("cleaned")) };
}

const CLEAN = { status: 130, interrupted: true, isCleaned: true, errors: [], warnings: [] };

describe("Ctrl-C runs the afterAll hooks", () => {
  test.for([
    ["threads", []],
    ["processes", ["--pool", "processes"]],
    ["--fuzz", ["--fuzz", "10m"]],
  ])("in a search, with %s", async ([, flags]) => {
    const code = `let cases = 0;
      for (const name of ["first", "second"])
        property(name, { runs: 1e12 }, gen.int(), () => { if (++cases === 100) mark("started"); });`;
    const report = await interrupted(code, "--workers", 1, ...flags);
    expect(report).toMatchObject(CLEAN);
    expect(new Set(report.properties.map(({ status }) => status))).toEqual(new Set(["skipped"]));
  });

  test("and a second one ends the wait for them", async () => {
    const app = inline("", {
      "a.prop.ts": `${HEAD} afterAll(async () => { await sleep(200); mark("cleaning"); await sleep(600_000); });
        property("p", { runs: 1e12 }, gen.int(), async () => { mark("started"); await sleep(10); });`,
    });
    const { child, done } = app.start("--workers", 1, "--timeout", 600_000);
    for (const moment of ["started", "cleaning"]) {
      await marked(app, moment);
      child.kill("SIGINT");
    }
    expect(await done).toMatchObject({ status: 130, stdout: expect.stringMatching(/a\.prop\.ts was ended by force/) });
  });

  test("while a failure is shrunk", async () => {
    const report = await interrupted(`let hasFailed = false;
      property("p", gen.array(gen.int(), { min: 500 }), async (xs) => {
        if (hasFailed) { mark("started"); await sleep(200); return true; }
        return !(hasFailed = new Set(xs).size > 100);
      });`);
    expect(report).toMatchObject({ ...CLEAN, properties: [{ status: "failed", failure: { flaky: false } }] });
  });

  test("while a case waits for ever", async () => {
    const code = 'property("p", gen.int(), async () => { mark("started"); await new Promise(() => {}); });';
    expect(await interrupted(code, "--pool", "processes")).toMatchObject(CLEAN);
  });
});

describe.concurrent.runIf(process.platform === "linux")("a full disk gets a plain message and status 2", () => {
  const shell = (app, line) =>
    start("sh", ["-c", line.replace("proptest", `"${NODE}" "${join(ROOT, "bin/proptest.js")}"`)], { cwd: app.root })
      .done;

  test.for([
    ["ulimit -f 0; exec proptest", /Cannot write the run's temporary files: the limit on the size of a file/],
    ["proptest --reporter json --reporter tap=kept > /dev/full", /Cannot write to standard output: there is no space/],
    ["proptest --reporter pretty=/dev/full --reporter tap=kept", /Cannot write \/dev\/full: there is no space/],
  ])("%s", async ([line, message]) => {
    const app = inline('property("p", gen.bool(), () => true);');
    const { text, status } = await shell(app, line);
    expect(text).toMatch(message);
    expect(text).not.toMatch(/^\s+at /m);
    expect(status).toBe(2);
    if (line.includes("kept")) expect(app.read("kept")).toContain("ok 1 - a.prop.ts > p");
  });
});

test("a run clears the scratch folders of killed runs, and leaves those that may be in use", async () => {
  const cache = "node_modules/.cache/proptest";
  const app = inline("", {
    "a.prop.ts": `${HEAD} property("p", async () => { if (process.env.WAIT) { mark("started"); await sleep(600_000); } });`,
    [`${cache}/run-elsewhere-1-abcdef/journal-0`]: "",
    [`${cache}/run-old/journal-0`]: "",
  });
  utimesSync(app.path(`${cache}/run-old`), 0, 0);
  const folders = () => readdirSync(app.path(cache)).filter((name) => name.startsWith("run-"));
  const { child, done } = app.start("--timeout", 600_000, { env: { WAIT: "1" } });
  await marked(app, "started");
  await app.run();
  const whileAlive = folders();
  child.kill("SIGKILL");
  await done;
  await app.run();
  expect(whileAlive).toHaveLength(2);
  expect(folders()).toEqual(["run-elsewhere-1-abcdef"]);
});
