import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../support/cli.js";

// The first release saved the failures in this fixture, which must never be made again. Their values print better now.

test("a failure saved with the first release's print is not stale, nor is one saved with today's", async () => {
  const app = project("first-prints");
  const run = () => app.json("--seed", 1, "--workers", 1);
  const expectAllSaved = ({ properties, warnings }) => {
    expect(warnings).toEqual([]);
    expect(properties).toHaveLength(11);
    for (const result of properties) {
      expect(result, result.name).toMatchObject({ warnings: [], failure: { foundBy: "saved", flaky: false } });
    }
    expect(app.saved()).toHaveLength(11);
  };
  const first = await run();
  expectAllSaved(first);
  expect(first.named.headers.failure.inputs).toEqual(['{ n: 5, value: new Headers({ accept: "text/5" }) }']);
  const { inputs, entries } = first.named.run.failure;
  expect(inputs).toEqual([`{ n: 5, value: "${"a".repeat(105)}" }`]);
  expect(entries[0].text).toContain('value: "a".repeat(105)');

  rmSync(app.path(".proptest"), { recursive: true });
  await run();
  expectAllSaved(await run());
});
