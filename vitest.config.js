import { defineConfig } from "vitest/config";
import { COMPILED } from "./test/support/compile.js";

/** The files that start a browser, install packages, wait for hangs, or search for long. CI runs them too. */
const SLOW = [
  "adapters/hosts",
  "browser/*",
  "cli/{html,install,merge-reads,several-bugs,shards,survival,tasks,trace}",
  "generators/{laws,text-matching}",
  "guided/{fuzz,packages,target}",
  "laws/*",
  "logic/command",
  "projects/{applications,inspecting,isolation,typecheck,watch}",
  "quality/shrinking-large",
].map((name) => `test/${name}.test.js`);

const alias = [
  { find: /^proptest$/, replacement: `${COMPILED}/lib/index.js` },
  { find: /^proptest\/fast-check$/, replacement: `${COMPILED}/lib/fast-check/index.js` },
  { find: /^(?:\.\.\/)+src\/(.*\.js)$/, replacement: `${COMPILED}/$1` },
];

const tier = (name, files) => ({ test: { name, alias, testTimeout: 120_000, hookTimeout: 240_000, ...files } });

export default defineConfig({
  test: {
    globalSetup: "test/support/compile.js",
    maxWorkers: 2,
    projects: [
      tier("quick", { include: ["test/**/*.test.js"], exclude: [...SLOW, "**/node_modules/**"] }),
      tier("slow", { include: SLOW }),
    ],
  },
});
