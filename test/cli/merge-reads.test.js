import { expect, test } from "vitest";
import { inline, project } from "../support/cli.js";

// Merging checks a report's every part, so it must know each shape that a run can write.
test.each(["logic", "outcomes", "showcase", "stateful", "statistics"])("merge reads the report of %s", async (name) => {
  const sample = project(name);
  const { status } = await sample.run("--seed", 1, "--workers", 1, "--reporter", "json", "--output", "run.json");
  const merged = await sample.run("merge", "run.json", "--reporter", "json");
  expect(merged).toMatchObject({ status, stderr: "" });
  expect(JSON.parse(merged.stdout)).toEqual(JSON.parse(sample.read("run.json")));
});

test("a report with a status that does not exist is refused, and is not green", async () => {
  const result = { file: "a.prop.ts", name: "a", status: "fialed", runs: 1, discards: 0, warnings: [], durationMs: 0 };
  const report = { version: 1, seed: 1, properties: [result], errors: [], warnings: [], interrupted: false };
  expect(await project({ "run.json": JSON.stringify(report) }).run("merge", "run.json")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("properties.0.status is missing or wrong"),
  });
});

test("a wrong value in any field of a failure or its property is named, and never printed", async () => {
  const app = inline('property("small", gen.int(), (n) => n < 10);');
  const report = JSON.parse((await app.run("--fuzz", "5s", "--seed", 1, "--reporter", "json")).stdout);
  const [result] = report.properties;
  const wrong = { toString: null };
  const damaged = [
    ...["seed", "fuzz", "profile"].map((key) => [key, { ...result, [key]: wrong }]),
    ...["foundBy", "flaky", "shrinkStopped"].map((key) => [
      `failure.${key}`,
      { ...result, failure: { ...result.failure, [key]: wrong } },
    ]),
  ];
  app.write("whole.json", JSON.stringify(report));
  expect((await app.run("merge", "whole.json")).status).toBe(1);
  for (const [path, property] of damaged) {
    app.write("run.json", JSON.stringify({ ...report, properties: [property] }));
    const refusal = { status: 2, stderr: expect.stringContaining(`properties.0.${path}`) };
    expect(await app.run("merge", "run.json"), path).toMatchObject(refusal);
  }
});

test("the reason for a skip reaches TAP and JUnit", async () => {
  const counts = { seed: 1, runs: 0, discards: 0, warnings: [], durationMs: 0 };
  const result = { ...counts, file: "a.ts", name: "f", status: "skipped", reason: "It is new." };
  const report = { ...counts, version: 1, properties: [result], errors: [], interrupted: false };
  const app = project({ "run.json": JSON.stringify(report) });
  const { stdout } = await app.run("merge", "run.json", "--reporter", "tap", "--reporter", "junit=run.xml");
  expect(stdout).toContain("ok 1 - a.ts > f # SKIP It is new.\n");
  expect(app.read("run.xml")).toContain('<skipped message="It is new."/>');
});
