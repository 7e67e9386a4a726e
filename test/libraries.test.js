// Properties of published packages, written as a user would write them.
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import semver from "semver";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { NODE, project, ROOT, start } from "./support/cli.js";

function libraries() {
  const app = project("libraries");
  // A run inside the fixture leaves its cache there.
  rmSync(app.path("node_modules"), { recursive: true, force: true });
  symlinkSync(join(ROOT, "node_modules"), app.path("node_modules"), "junction");
  return app;
}

test("the properties hold, and each known bug is found", async () => {
  const { properties, errors, status } = await libraries().json("--seed", 1);
  expect(errors).toEqual([]);
  const broken = properties.filter((each) => each.status !== "passed" && each.status !== "proved");
  expect(broken.map(({ name, failure }) => [name, failure?.inputs, failure?.message])).toEqual([]);
  expect(properties).toHaveLength(15);
  expect(status).toBe(0);
});

test("they and the templates compile under strict options", async () => {
  const tsc = ["node_modules/typescript/bin/tsc", "-p", "fixtures/libraries"];
  expect(await start(NODE, tsc, { cwd: ROOT }).done).toMatchObject({ text: "", status: 0 });
});

// `.fails` passes on any failure, a mistake in the property included.
test("the recorded bugs are there without proptest", () => {
  expect(parse(stringify(" \n"))).toBe("\n");
  const unindented = stringify({ a: [] }, { collectionStyle: "block", indentSeq: false });
  expect(unindented).toBe("a:\n[]\n");
  expect(() => parse(unindented)).toThrow("Implicit map keys");
  const nested = JSON.parse(`${"[".repeat(20)}"${"a".repeat(18)}\\u0000"${"]".repeat(20)}`);
  expect(() => parse(stringify(nested, { collectionStyle: "flow" }))).toThrow("Invalid escape sequence \\undef");

  for (const version of ["0.0.0-0", "1.0.0-a"]) {
    expect([semver.satisfies(version, version), semver.satisfies(version, `^${version}`)]).toEqual([true, true]);
    expect(semver.intersects(version, `^${version}`)).toBe(false);
  }
  expect(semver.minVersion("^0.0.0-0").version).toBe("0.0.0");
  expect(semver.compare("1.0.0-9007199254740992", "1.0.0-9007199254740993")).toBe(0);
});
