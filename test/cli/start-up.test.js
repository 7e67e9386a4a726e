import { expect, test } from "vitest";
import { inline } from "../support/cli.js";

test("workers see what the config put in the environment, though one was started before it loaded", async () => {
  const app = inline('property("sees it", gen.bool(), () => process.env.FROM_CONFIG === "yes");', {
    "proptest.config.ts": 'process.env.FROM_CONFIG = "yes";\nexport default {};',
  });
  expect((await app.run()).status).toBe(0);
});
