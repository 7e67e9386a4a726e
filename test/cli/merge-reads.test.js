import { expect, test } from "vitest";
import { project } from "../support/cli.js";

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
