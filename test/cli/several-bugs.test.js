import { describe, expect, test } from "vitest";
import { inline, project } from "../support/cli.js";
import { install, shell } from "../support/hosts.js";

const PROPERTY = `property("p", { runs: 1200 }, gen.int(0, 1e6), gen.bool(), (n) => {
  if (n >= 900_000) throw new RangeError("high: " + n);
  if (n >= 500_000 && n < 600_000) throw new TypeError("middle: " + n);
  return n < 200_000 || n >= 300_000;
});`;

const failuresOf = ({ failure, otherFailures = [] }) => [failure, ...otherFailures];
const inputsOf = (result) => failuresOf(result).map(({ inputs }) => inputs[0]);
const BUGS = ["200000", "500000", "900000"];

describe.concurrent("several bugs in one run", () => {
  test("are each saved, replayed, reproduced and shown in every report", async () => {
    const app = inline(PROPERTY);
    const reporters = ["json", "junit", "tap", "github"].flatMap((name) => ["--reporter", `${name}=${name}.txt`]);
    const { stdout } = await app.run("--seed", 1, "--reporter", "pretty", ...reporters);
    const [result] = JSON.parse(app.read("json.txt")).properties;
    const failures = failuresOf(result);
    expect(inputsOf(result).sort()).toEqual(BUGS);
    expect(failures.map(({ savedTo }) => savedTo.split("/").at(-1)).sort()).toEqual(app.saved());
    expect(stdout).toContain("failed, 3 distinct failures");
    for (const { command, irrelevant, example, inputs } of failures) {
      expect([irrelevant, example]).toEqual([[1], `[${inputs[0]}, false]`]);
      for (const text of [stdout, ...["junit", "tap", "github"].map((name) => app.read(`${name}.txt`))])
        for (const part of [command, example, "false /* any value */"]) expect(text).toContain(part);
    }
    expect(app.read("github.txt").match(/^::error /gm)).toHaveLength(3);

    const [saved, one] = await Promise.all([app.json("--replay"), app.json("--case", failures[2].token)]);
    expect(
      failuresOf(saved.named.p)
        .map(({ foundBy, savedTo }) => `${foundBy} ${savedTo}`)
        .sort(),
    ).toEqual(failures.map(({ savedTo }) => `saved ${savedTo}`).sort());
    expect(inputsOf(one.named.p)).toEqual([failures[2].inputs[0]]);
  });

  test("are the same on shards, and are limited by --max-bugs and --bail", async () => {
    const app = inline(PROPERTY);
    const flags = ["--seed", 1, "--replay"];
    for (const i of [1, 2]) await app.run(...flags, "--shard", `${i}/2`, "--reporter", `json=${i}.json`);
    const merged = JSON.parse((await app.run("merge", "1.json", "2.json", "--reporter", "json")).stdout);
    const two = (await app.json(...flags, "--max-bugs", 2, "--workers", 1)).named.p;
    const inputs = inputsOf(merged.properties[0]);
    expect(inputs.toSorted()).toEqual(BUGS);
    expect(inputsOf(two)).toEqual(inputs.slice(0, 2));
    expect(inputsOf((await app.json(...flags, "--bail")).named.p)).toEqual(inputs.slice(0, 1));
  });

  test("are merged from shards that each meet another, and a later hang costs no failure", async () => {
    const app = inline(`prove("apart", gen.int(0, 999), (n) => {
        if (n === 1 || n === 998) throw new Error("both " + n);
        return n !== 999;
      });
      property("hangs later", gen.int(0, 9), (n) => {
        if (n === 2) throw new Error("second");
        while (n === 3);
        return n !== 1;
      });`);
    for (const i of [1, 2]) await app.run("--seed", 1, "--replay", "--shard", `${i}/2`, "--reporter", `json=${i}.json`);
    const { properties } = JSON.parse((await app.run("merge", "1.json", "2.json", "--reporter", "json")).stdout);
    expect(properties.map(inputsOf)).toEqual([
      ["1", "999"],
      ["1", "2"],
    ]);
  });

  test("are reported and saved by an adapter", async () => {
    const app = install(
      project({ "a.test.js": `import { gen, property } from "proptest/node-test";\n${PROPERTY}` }),
      [],
    );
    const { text } = await shell(app, "node a.test.js", { PROPTEST_SEED: "1" });
    for (const n of BUGS) expect(text).toMatch(new RegExp(`${n},\\s+false /\\* any value`));
    expect(new Set(text.match(/PROPTEST_CASE=\S+/g)).size).toBe(3);
    expect(app.saved()).toHaveLength(3);
  });
});
