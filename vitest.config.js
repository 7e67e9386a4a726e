import { defineConfig } from "vitest/config";
import { COMPILED } from "./test/support/compile.js";

export default defineConfig({
  resolve: {
    alias: [
      { find: /^proptest$/, replacement: `${COMPILED}/lib/index.js` },
      { find: /^proptest\/fast-check$/, replacement: `${COMPILED}/lib/fast-check/index.js` },
      { find: /^(?:\.\.\/)+src\/(.*\.js)$/, replacement: `${COMPILED}/$1` },
    ],
  },
  test: {
    include: ["test/**/*.test.js"],
    globalSetup: "test/support/compile.js",
    testTimeout: 120_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
  },
});
