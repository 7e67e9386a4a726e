import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { link } from "../projects/support.js";
import { inline, ROOT, start } from "../support/cli.js";

const PROPERTIES = `import { appendFileSync } from "node:fs";
  const seen = [];
  afterAll(() => appendFileSync(process.env.LOG ?? "log", seen.map((line) => line + "\\n").join("")));
  const long = { runs: 4000 };
  for (const name of "abcde") property(name, { runs: 20 }, gen.int(), (n) => void seen.push(name + n));
  property("long", { ...long, examples: [[1]] }, gen.int(), (n, t) => {
    t.assume(n % 5);
    t.cover(90, n > 0, "positive");
    seen.push("long" + n);
  });
  prove("proof", gen.int(0, 30), gen.array(gen.bool(), { max: 3 }), (n, bits, t) => void seen.push(["proof", n, bits, t.draw(gen.bool())]));
  prove("filtered", gen.int(0, 999).filter((n) => n < 10), () => true);
  prove("emptied", gen.int(0, 999), (_, t) => t.discard());
  prove("late failure", gen.int(0, 999), (n) => n !== 600 && n !== 900);
  property("rare failure", long, gen.int(1e6, 1e9), (n) => n % 1499 !== 777);
  property("gives up", { ...long, maxDiscardRatio: 0.6 }, gen.int(1e6, 1e9), (n, t) => t.assume(n % 2));
  property.skip("skipped", () => false);`;

const template = (name) =>
  parseAllDocuments(readFileSync(join(ROOT, "templates", name), "utf8")).map((each) => each.toJS());
const sorted = (text) => text.split("\n").sort();

/** Through the real npx, which has its own ideas of whose a flag is. */
function shell(app, command, env) {
  expect(command).toMatch(/^npx --no proptest /);
  const bin = app.path("node_modules/.bin/proptest");
  if (!existsSync(bin)) link(bin, join(ROOT, "bin/proptest.js"));
  return start("sh", ["-c", command], { cwd: app.root, env }).done;
}

describe("the GitHub Actions template's commands, as separate processes", () => {
  const app = inline(PROPERTIES);
  const { shard, merge } = template("github-actions.yml")[0].jobs;
  const commandOf = (job) => job.steps.find(({ run }) => run?.includes("proptest")).run;
  const paths = shard.strategy.matrix.shard.map((index) => `reports/shard-${index}.json`);
  let alone;
  beforeAll(async () => {
    // --replay keeps one shard from seeing what another has just saved, as separate machines would.
    alone = await app.json("--seed", 8, "--replay", { env: { LOG: "alone" } });
    await Promise.all(
      shard.strategy.matrix.shard.map((SHARD) => shell(app, `${commandOf(shard)} --replay`, { SHARD, SEED: "8" })),
    );
  });

  test("run each case exactly once", () => {
    expect(sorted(app.read("log"))).toEqual(sorted(app.read("alone")));
  });

  test("divide long runs and proofs, and call none of them proved", () => {
    for (const path of paths) {
      const { properties } = JSON.parse(app.read(path));
      const named = Object.fromEntries(properties.map((each) => [each.name, each]));
      expect(named.long.runs).toBe(1000);
      expect(named.proof.runs).toBeLessThan(alone.named.proof.runs / 2);
      expect(properties.map(({ status }) => status)).not.toContain("proved");
      expect(properties.length).toBeLessThan(alone.properties.length);
    }
  });

  test("merge into the report of one machine", async () => {
    const { stdout, status } = await app.run("merge", ...paths.toReversed(), "--reporter", "json");
    // Where a divided run gave up, only the verdict is the same: no shard knew when the others had used up the discards.
    const comparable = ({ durationMs, ...result }) =>
      result.name === "gives up" ? [result.status, result.discardedAt] : result;
    expect(JSON.parse(stdout).properties.map(comparable)).toEqual(alone.properties.map(comparable));
    expect(alone.properties.slice(5).map((each) => each.status)).toEqual([
      ...["passed", "proved", "proved", "gave-up", "failed", "failed", "gave-up", "skipped"],
    ]);
    expect(status).toBe(1);
    expect(await shell(app, commandOf(merge))).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("title=late failure"),
    });
  });

  test.concurrent.for([
    ["a missing shard", undefined, /shard 4 of 4 is missing/],
    ["a repeated shard", (report) => Object.assign(report.shard, { index: 3 }), /both shard 3/],
    ["another seed", (report) => Object.assign(report, { seed: 9 }), /has seed 9/],
    ["another count", (report) => Object.assign(report.shard, { count: 5 }), /count their shards differently/],
    ["an interrupted shard", (report) => Object.assign(report, { interrupted: true }), /was interrupted/],
    ["a lost part", (report) => report.properties.splice(0), /do not cover/],
    ["something else", (report) => Object.assign(report, { version: 2 }), /is not a report/],
  ])("merge refuses %s", async ([name, damage, message]) => {
    const report = JSON.parse(app.read(paths[3]));
    damage?.(report);
    app.write(name, JSON.stringify(report));
    const { stderr, status } = await app.run("merge", ...paths.slice(0, 3), ...(damage ? [name] : []));
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });

  test("merge refuses a shard that ran with other settings", async () => {
    await app.run("--seed", 8, "--replay", "--shard", "4/4", "--size", 5, "--reporter", "json=other", {
      env: { LOG: "/dev/null" },
    });
    expect((await app.run("merge", ...paths.slice(0, 3), "other")).stderr).toMatch(
      /different files, properties or settings/,
    );
  });
});

test("the Kubernetes template's commands prove a property together", async () => {
  const app = inline('prove("p", gen.int(0, 999), () => true);');
  const [shards, merge] = template("kubernetes-job.yml").map(({ spec }) => ({
    ...spec,
    ...spec.template.spec.containers[0],
  }));
  const indices = [...Array(shards.completions).keys()];
  const pods = await Promise.all(
    indices.map((JOB_COMPLETION_INDEX) => shell(app, shards.command[2], { JOB_COMPLETION_INDEX, SEED: "1" })),
  );
  expect(pods.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
  expect(await shell(app, merge.command[2])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("proved, 1,000 cases"),
  });
});

test.concurrent.for([
  [["--shard", "1/2"], /needs a seed/],
  [["--shard", "3/2", "--seed", 1], /--shard must be/],
])("%j is refused", async ([args, message]) => {
  expect(await inline("").run(...args)).toMatchObject({ status: 2, text: expect.stringMatching(message) });
});
