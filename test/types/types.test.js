import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("the shipped declarations infer what test/types expects", () => {
  const tsc = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "test/types"], {
    encoding: "utf8",
  });
  expect(tsc.stdout + tsc.stderr).toBe("");
  expect(tsc.status).toBe(0);
});
