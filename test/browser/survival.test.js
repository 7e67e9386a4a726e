import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { describeInBrowser } from "../support/browser.js";
import { inline, project } from "../support/cli.js";

const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 100 });

function processes() {
  const rows = execFileSync("ps", ["-axww", "-o", "pid=,pgid=,stat=,args="], { encoding: "utf8" }).trim().split("\n");
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, group, , ...args]) => ({ pid: Number(pid), group: Number(group), command: args.join(" ") }));
}

/** Starts a run, waits until it prints "begun", and finds its browser by the folder of its profile. */
async function begin(app, ...args) {
  mkdirSync(app.path("tmp"));
  const run = app.start("--browser", "--seed", 1, ...args, { env: { TMPDIR: app.path("tmp") } });
  await until(() => run.output.stdout.includes("begun"));
  const { group } = processes().find(({ command }) => command.includes(`--user-data-dir=${app.path("tmp")}`));
  const survivors = () => processes().filter((each) => each.group === group || each.command.includes(app.root));
  return { ...run, group, survivors };
}

describeInBrowser("code that misbehaves in a page", () => {
  test("each fails its own property, with its input, and the rest go on", async () => {
    const { named, status } = await project("browser").json("unruly.prop.ts", "--browser", "--seed", 1);
    const failures = Object.values(named).flatMap(({ name, failure }) =>
      failure ? [[name, failure.inputs.join(), failure.message]] : [],
    );
    expect(failures).toEqual(
      [
        ["loops", "2", "Timed out"],
        ["rejects", "7", "Uncaught Error: nobody listens"],
        ["throws from a timer", "7", "Uncaught SyntaxError"],
        ["throws from a frame", "7", "Uncaught SyntaxError"],
        ["throws from a listener", "7", "Uncaught RangeError"],
        ["follows a link", "7", "tried to leave the page"],
        ["goes blank", "7", "left the page"],
        ["rewrites the document", "7", "Uncaught Error: still heard"],
      ].map(([name, input, message]) => [name, input, expect.stringContaining(message)]),
    );
    expect([named.asks.status, named.holds.status, status]).toEqual(["passed", "proved", 1]);
  });

  test("the journal of an endless loop keeps its draws, NaN, -0 and Infinity among them", async () => {
    const app = inline(`
      property("loops", { timeout: 500, shrink: false, runs: 1e6 }, gen.float(), (a, t) => {
        const [b, c] = [t.draw(gen.float()), t.draw(gen.float())];
        while (Number.isNaN(a) && Object.is(b, -0) && c === Infinity);
      });`);
    const { failure } = (await app.json("--browser", "--seed", 1)).named.loops;
    expect(failure).toMatchObject({ inputs: ["NaN", "-0", "Infinity"], flaky: false });
  });

  test("a crashed tab fails its property with its input", async () => {
    const app = inline(`
      property("hungry", { shrink: false }, gen.int(0, 5), (n) => {
        for (let list = null; n === 3; ) list = { list, load: new Array(1e6).fill(0) };
      });
      property("innocent", gen.int(), () => true);`);
    const { named, status } = await app.json("--browser", "--max-memory", 32);
    expect(named.hungry.failure).toMatchObject({ inputs: ["3"], message: expect.stringContaining("The tab crashed") });
    expect([named.innocent.status, status]).toEqual(["passed", 1]);
  });
});

describeInBrowser("the browser's processes", () => {
  const STUCK = 'console.log("begun"); property("stuck", { timeout: 1e6 }, () => { for (;;); });';

  test.for([
    ["SIGINT", 130],
    ["SIGKILL", null],
  ])("%s leaves none behind, even in an endless loop", async ([signal, status]) => {
    const app = inline(STUCK);
    const { child, done, survivors } = await begin(app);
    await until(() => survivors().some(({ command }) => command.includes("--type=renderer")));
    child.kill(signal);
    expect((await done).status).toBe(status);
    await until(() => survivors().length === 0);
    if (signal === "SIGINT") expect(readdirSync(app.path("tmp"))).toEqual([]);
  });

  test("a browser that is killed fails the property in hand, and another runs the rest", async () => {
    const app = inline(`console.log("begun");
      property("waits", { shrink: false }, () => new Promise((resolve) => setTimeout(resolve, 1500)));
      property("next", () => true);`);
    const { done, group, survivors } = await begin(app);
    process.kill(-group, "SIGKILL");
    const { stdout, status } = await done;
    expect(stdout).toMatch(/✗ waits[\s\S]*✓ next[\s\S]*the browser died/);
    expect(status).toBe(1);
    await until(() => survivors().length === 0);
  });
});
