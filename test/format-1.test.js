import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gen } from "proptest";
import { expect, test } from "vitest";
import { isSamePrint } from "../src/lib/value/compare.js";
import { describeInBrowser } from "./support/browser.js";
import { project, ROOT } from "./support/cli.js";

// Users have committed files like these. If a test here fails, mend the code: the fixtures must never be made again.

const FIXTURE = join(ROOT, "fixtures/format-1");
const read = (...path) => JSON.parse(readFileSync(join(FIXTURE, ...path), "utf8"));
const saved = readdirSync(join(FIXTURE, ".proptest/failures")).map((name) => read(".proptest/failures", name));

/** These give no generator. `chain` only tells a user of fast-check to write `flatMap`. */
const OTHER_METHODS = ["constructor", "chain", "example", "sample", "stream", "values", "edgeCases"];

test("all that makes choices has a saved failure; for something new, see docs/architecture.md", () => {
  const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(gen.bool())).filter(
    (name) => !OTHER_METHODS.includes(name),
  );
  const wanted = [
    ...Object.keys(gen).map((name) => `gen.${name}`),
    ...methods.map((name) => `Gen.${name}`),
    ...["t.draw", "t.repeat", "t.scheduler", "t.pool", "s.wrap", "t.linearizable", "property.auto"],
  ];
  const covered = saved.map(({ name }) => name.split(",")[0]);
  expect(wanted.filter((name) => !covered.includes(name))).toEqual([]);
});

test("each holds a value that is not the simplest, which any misread choices would give too", () => {
  // The last input is the die. Of two values that differ, one is not the simplest.
  const isVaried = ({ inputs }) => new Set(inputs.slice(0, -1)).size > 1;
  expect(saved.filter((each) => !isVaried(each)).map(({ name, inputs }) => [name, inputs])).toEqual([
    ["Gen.shrinkWith, shrunk", ["125"]],
  ]);
});

function expectSameCase(result, { name, inputs, token }) {
  expect(result?.warnings, name).toEqual([]);
  expect(result.failure, name).toMatchObject({ token, flaky: false, message: "The property returned false." });
  const found = result.failure.inputs.map((text, i) => (isSamePrint(text, inputs[i] ?? "") ? inputs[i] : text));
  expect(found, name).toEqual(inputs);
}

async function expectReplays(...flags) {
  const env = { TZ: "Asia/Kathmandu", LC_ALL: "tr_TR.UTF-8" };
  const report = await project("format-1").json("--replay", "--no-shrink", "--size", 1, ...flags, { env });
  expect(report).toMatchObject({ status: 1, errors: [], warnings: [] });
  for (const record of saved) expectSameCase(report.named[record.name], record);
}

test("every saved failure replays to its inputs", () => expectReplays());

describeInBrowser("in a browser", () => {
  test("every saved failure replays to its inputs", () => expectReplays("--browser"));
});

test.each(read("tokens.json"))("the token of $name replays to its inputs", async (record) => {
  const { properties } = await project("format-1").json(record.file, "--case", record.token);
  expectSameCase(properties[0], record);
});
