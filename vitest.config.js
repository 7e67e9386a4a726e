import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(`src/lib/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^proptest$/, replacement: source("index.ts") },
      { find: /^proptest\/fast-check$/, replacement: source("fast-check/index.ts") },
    ],
  },
  test: { include: ["test/**/*.test.js"], testTimeout: 120_000, hookTimeout: 240_000, maxWorkers: 2 },
});
