import { expect, test } from "vitest";
import { inline } from "../support/cli.js";

test("a failure is the same one in a worker that has loaded fewer files", async () => {
  const app = inline('property("first", () => true);', {
    "b.prop.ts": `import { existsSync, writeFileSync } from "node:fs";
      import { gen, property } from "proptest";
      let failures = 0;
      property("throws", gen.int(0, 1e9), (n) => {
        // The worker dies once, while shrinking.
        if (failures > 0 && n === 0 && !existsSync("died")) { writeFileSync("died", ""); process.kill(process.pid, "SIGKILL"); }
        if (n >= 1234) throw new Error(String(++failures));
      });`,
  });
  const { named } = await app.json("--workers", 1, "--seed", 1);
  expect(app.read("died")).toBe("");
  expect(named.throws.failure).toMatchObject({ inputs: ["1234"], flaky: false });
});
