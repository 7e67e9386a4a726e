import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { inline, project } from "../support/cli.js";

const HELPERS = `import fs from "node:fs"; const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));`;
const withHelpers = (code) => inline(`${HELPERS}\n${code}`);

describe.concurrent("work that outlives its case", () => {
  test("draws a warning that names its place", async () => {
    const { named, status } = await withHelpers(`
      property("timer", gen.bool(), () => void setTimeout(() => {}, 60_000));
      property("promise", gen.bool(), async () => void (await import("node:timers/promises")).setTimeout(60_000));
      property("exit code", gen.int(0, 9), (n) => void (n === 7 && (process.exitCode = 1)));
      property("files", gen.bool(), () => void (async () => { for (;;) await fs.promises.stat("."); })());`).json();
    expect(status).toBe(0);
    expect(named.timer.warnings).toEqual([expect.stringMatching(/timer that was set at a.prop.ts:4 /)]);
    expect(named.promise.warnings).toEqual([expect.stringMatching(/a.prop.ts:5 /)]);
    expect(named["exit code"].warnings).toEqual([expect.stringMatching(/exitCode to 1.*Input: 7/)]);
    expect(named.files.warnings).toEqual([expect.stringMatching(/begun at a.prop.ts:7 /)]);
  });

  test("is not a time limit, a cleared timer, or what a hook started", async () => {
    const { properties } = await withHelpers(`
      beforeAll(() => void (async () => { for (;;) await sleep(5); })());
      property("race", gen.bool(), () => Promise.race([sleep(1), sleep(60_000)]));
      property("cleared", gen.bool(), (_, t) => { const timer = setTimeout(() => {}, 60_000); t.cleanup(() => clearTimeout(timer)); });
      property("unref", gen.bool(), () => void setTimeout(() => {}, 60_000).unref());`).json();
    expect(properties.map(({ status, warnings }) => [status, ...warnings])).toEqual(Array(3).fill(["proved"]));
  });
});

test.concurrent("none and fails are not satisfied by a broken hook or an exit", async () => {
  const { properties } = await inline(`
    suite("before", () => {
      beforeEach(() => { throw new Error("no database"); });
      property.none("none", gen.int(), () => true);
      property.fails("fails", gen.int(), () => true);
    });
    suite("after", () => {
      afterEach(() => { throw new Error("no database"); });
      property.fails("fails", gen.int(), () => false);
    });
    property.none("exit", gen.int(), () => process.exit(1));`).json();
  expect(properties.map(({ failure }) => failure?.message)).toEqual([
    ...Array(3).fill(expect.stringContaining("no database")),
    expect.stringContaining("process.exit(1)"),
  ]);
});

test.concurrent("a file sees no global or prototype that an earlier one changed", async () => {
  const file = (code, name, claim) =>
    `import { property } from "proptest"; ${code}; property("${name}", () => ${claim});`;
  const isClean = "[globalThis.rate, globalThis.__flag, [].last, Math.clamp].every((each) => each === undefined)";
  const changes = ["globalThis.rate = 2", "globalThis.__flag = 2", "Array.prototype.last = () => 1", "Math.clamp = 1"];
  const files = [...changes, ""].map((change, i) => [
    `${i}.prop.ts`,
    file(`const was = ${isClean}; ${change}`, i, "was"),
  ]);
  const { status, properties } = await project(Object.fromEntries(files)).json("--workers", 1);
  expect([status, properties.flatMap(({ warnings }) => warnings)]).toEqual([0, []]);
});

test.concurrent("a report has the right place, the output before a hang, and no hidden value", async () => {
  const { named } =
    await inline(`property("brackets", (t) => t.repeat({ "push (/front)"() { throw new Error("full"); } }));
    const secret = "hunter" + "2-is-the-password";
    let isFirst = true;
    property("stray", gen.constant(secret).hidden(), (text) => { if (isFirst) Promise.reject(new Error("refused " + text)); isFirst = false; });
    property("hang", { timeout: 300, shrink: false }, gen.constant(secret).hidden(), (text) => {
      console.log("x".repeat(3000)); console.log("reached", text); for (;;);
    });
    property("polluter", gen.bool(), () => { Object.assign(Object.prototype, { get: 1, value: 1, then: 1 }); });`).json();
  expect(named.brackets.failure.errors[0].frames[0]).toMatchObject({ file: "a.prop.ts", line: 2 });
  expect(named.stray.failure.message).toContain("refused <hidden>");
  expect(named.hang.failure.output).toMatch(/^…x+\nreached <hidden>\n$/);
  expect(named.polluter).toMatchObject({
    status: "proved",
    warnings: [expect.stringContaining("Object.prototype.get")],
  });
});

describe.concurrent("time", () => {
  test("each hook has a timeout of its own", async () => {
    const { named } = await withHelpers(`
      suite("slow", { timeout: 2000 }, () => {
        beforeEach(() => sleep(800)); afterEach(() => sleep(800));
        property("body", () => sleep(800));
      });
      suite("stuck", { timeout: 50, shrink: false }, () => {
        beforeEach(() => new Promise(() => {}));
        property("body", () => true);
      });`).json();
    expect(named["slow > body"].status).toBe("proved");
    expect(named["stuck > body"].failure.message).toContain("a beforeEach hook did not finish");
  });

  test.for(["await sleep(10)", "{}"])("a pause is no timeout, in a body that waits with %s", async (waiting) => {
    const app = withHelpers(`property("p", { timeout: 2500 }, async () => {
      fs.writeFileSync("pid", String(process.pid)); fs.writeFileSync("started", "");
      while (!fs.existsSync("resumed")) ${waiting};
    });`);
    const { child, done } = app.start();
    await vi.waitFor(() => expect(existsSync(app.path("started"))).toBe(true), { timeout: 60_000, interval: 10 });
    const pids = [child.pid, Number(app.read("pid"))];
    for (const pid of pids) process.kill(pid, "SIGSTOP");
    await sleep(3000);
    app.write("resumed", "");
    for (const pid of pids) process.kill(pid, "SIGCONT");
    expect([(await done).status, app.saved()]).toEqual([0, []]);
  });

  test("a deadlock under --fuzz fails, though its case passes alone", async () => {
    const { status } = await inline(`let lock = Promise.resolve();
      property("p", { timeout: 300, shrink: false }, gen.int(), async (n) => { await lock; if (n > 100) lock = new Promise(() => {}); });`).json(
      "--seed",
      1,
      "--fuzz",
      "20s",
      "--workers",
      1,
    );
    expect(status).toBe(1);
  });

  test("cases that overlap keep their own logs and stray errors, and maxTime proves nothing", async () => {
    const app = withHelpers(`configure({ concurrency: 20, seed: 1 });
      property("logs", gen.int(0, 99), async (n) => { console.log("in", n); await sleep(n % 5); console.log("out", n); return n < 60; });
      property("stray", gen.int(0, 99), async (n) => { await sleep(1); if (n === 30) Promise.reject(new Error("lost")); });
      prove("slow", { maxTime: 20 }, gen.int(0, 1e6), () => sleep(1));`);
    const { named } = await app.json();
    expect(named.logs).toMatchObject({ runs: 61, failure: { inputs: ["60"], output: "in 60\nout 60\n" } });
    expect(named.stray.failure).toMatchObject({ inputs: ["30"], message: "Uncaught Error: lost" });
    expect(named.slow).toMatchObject({ status: "gave-up", stoppedEarly: true });
  });
});
