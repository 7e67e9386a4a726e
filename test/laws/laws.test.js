import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { NODE, ROOT, start } from "../support/cli.js";

// proptest tests itself. To search further: node bin/proptest.js test/laws --runs 20000

const files = readdirSync(join(ROOT, "test/laws")).filter((name) => name.endsWith(".prop.ts"));

test.each(files)("the laws in %s hold", async (name) => {
  const args = ["bin/proptest.js", `test/laws/${name}`, "--seed", "1", "--replay", "--timeout", "100000"];
  const { text, status } = await start(NODE, args, { cwd: ROOT }).done;
  expect(status, text).toBe(0);
  expect(text).toMatch(/\d+ passed/);
  expect(text).not.toMatch(/skipped/);
});
