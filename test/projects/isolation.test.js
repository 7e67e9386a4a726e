import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { inline, NODE, project } from "../support/cli.js";
import { expectAllHold } from "./support.js";

const HEAD = 'import { property } from "proptest";\n';
const HEADERS = join(dirname(NODE), "../include/node");
const CAN_COMPILE = process.platform === "linux" && existsSync(HEADERS) && spawnSync("g++", ["-v"]).status === 0;

const NEEDS_A_PROCESS = {
  "chdir.prop.ts": `${HEAD}property("chdir", () => { process.chdir("sub"); return process.cwd().endsWith("sub"); });`,
  "tz.prop.ts": `${HEAD}property("TZ", () => { process.env.TZ = "Asia/Kathmandu"; return new Date(1e12).getMinutes() === 31; });`,
  "sub/keep": "",
};

describe.concurrent("one file's doings do not reach the next", () => {
  test.each(["threads", "processes"])("modules, variables and faked built-ins, in %s", async (pool) => {
    const file = `${HEAD}import { seen } from "./state.js";
      const found = [seen.push(1), process.env.LEFT, Math.random() === 2];
      process.env.LEFT = "behind";
      if (import.meta.url.includes("/b.")) Math.random = () => 2;
      property("fresh", () => found.join() === "1,,false");`;
    const copy = project({
      "a.prop.ts": file,
      "b.prop.ts": file,
      "c.prop.ts": file,
      "state.ts": "export const seen = [];",
    });
    expectAllHold(await copy.json("--workers", 1, "--pool", pool), 3);
  });

  test.for(["threads", "processes"])("files that together would exhaust the memory of %s all run", async (pool) => {
    const file = `${HEAD}const table = new Array(2e6).fill(0.5);\nproperty("held", () => table.length > 0);\nexport { table };`;
    const files = Array.from({ length: 12 }, (_, i) => [`f${i}.prop.ts`, file]);
    expectAllHold(
      await project(Object.fromEntries(files)).json("--workers", 1, "--max-memory", 100, "--pool", pool),
      12,
    );
  });

  test.each(["threads", "processes"])("files that leave nothing behind share one of the %s", async (pool) => {
    const file = `${HEAD}import { appendFileSync } from "node:fs"; import { threadId } from "node:worker_threads";
      appendFileSync("workers", process.pid + ":" + threadId + " ");
      property("holds", () => true);`;
    const copy = project({ "a.prop.ts": file, "b.prop.ts": file, "c.prop.ts": file });
    expectAllHold(await copy.json("--workers", 1, "--pool", pool), 3);
    expect(new Set(copy.read("workers").trim().split(" ")).size).toBe(1);
  });

  test("process.chdir and TZ work in processes, and are undone", async () => {
    const last = `${HEAD}property("undone", () => !process.cwd().endsWith("sub") && new Date(1e12).getMinutes() === 46);`;
    const copy = project({ ...NEEDS_A_PROCESS, "z.prop.ts": last });
    expectAllHold(await copy.json("--workers", 1, "--pool", "processes", { env: { TZ: "UTC" } }), 3);
  });

  test("in threads, they point to --pool processes", async () => {
    const { errors, status } = await project(NEEDS_A_PROCESS).json();
    const pointer = expect.stringContaining("--pool processes");
    expect(errors).toMatchObject([
      { name: "chdir", message: pointer },
      { name: "TZ", message: pointer },
    ]);
    expect(status).toBe(2);
  });

  test("TZ from the config holds in threads", async () => {
    const config = { "proptest.config.ts": 'process.env.TZ = "Asia/Kathmandu"; export default {};' };
    expectAllHold(await inline('property("TZ", () => new Date(1e12).getMinutes() === 31);', config).json(), 1);
  });

  test.runIf(CAN_COMPILE)("a native addon that is not thread-safe", async () => {
    // Each file waits for the other, so that they load on two workers.
    const file = (own, other) => `${HEAD}import { existsSync, writeFileSync } from "node:fs";
      writeFileSync("${own}", "");
      while (!existsSync("${other}"));
      const { answer } = await import("./binding.cjs");
      property("answer", () => answer === 42);`;
    const copy = project({
      "a.prop.ts": file("a", "b"),
      "b.prop.ts": file("b", "a"),
      "binding.cjs": 'module.exports = require("./addon");',
      "addon.cc": `#include <node.h>
        void Init(v8::Local<v8::Object> exports) { const int answer = 42; NODE_DEFINE_CONSTANT(exports, answer); }
        NODE_MODULE(addon, Init)`,
    });
    execFileSync("g++", ["-std=c++20", "-shared", "-fPIC", "-w", `-I${HEADERS}`, "addon.cc", "-o", "addon.node"], {
      cwd: copy.root,
    });
    expect((await copy.json("--workers", 2)).errors[0].message).toMatch(/addon\.node .* --pool processes/);
    expectAllHold(await copy.json("--workers", 2, "--pool", "processes"), 2);
  });
});
