import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { project } from "../support/cli.js";
import { changing } from "./support.js";

const IMPORTS = `import fs, { writeFileSync } from "node:fs";
import { open, rm } from "node:fs/promises";
import { exec, execFileSync } from "node:child_process";
import { get } from "node:http";
import { connect } from "node:net";
import { promisify } from "node:util";
import { Worker } from "node:worker_threads";`;

test("code cannot write files, start processes or use the network, until --allow-io lets it", async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end("ok")).on("connection", () => connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  const outside = project({ kept: "kept" });
  const [made, kept] = ["made", "kept"].map((name) => JSON.stringify(outside.path(name)));
  const { mode } = statSync(outside.path("kept"));

  const attempts = {
    "write or delete files": {
      writes: `writeFileSync(${made}, "")`,
      removes: `await rm(${kept})`,
      opens: `fs.openSync(${kept}, fs.constants.O_TRUNC | fs.constants.O_WRONLY)`,
      truncates: `fs.readFileSync(${kept}, { flag: "w+", encoding: "utf8" })`,
      locks: `await (await open(${kept})).chmod(0)`,
      delays: `setTimeout(() => fs.mkdirSync(${made}), 5000)`,
    },
    "start or signal a process": {
      runs: `execFileSync("touch", [${made}])`,
      shells: `await promisify(exec)("touch " + ${made})`,
    },
    "start a thread": { threads: `new Worker("", { eval: true })` },
    "use the network": {
      fetches: `return await (await fetch("http://127.0.0.1:${port}")).text()`,
      gets: `get("http://127.0.0.1:${port}").on("error", () => {})`,
      connects: `connect(${port}, "127.0.0.1")`,
    },
  };
  const functions = Object.values(attempts)
    .flatMap(Object.entries)
    .map(([name, code]) => `export async function ${name}() { try { ${code}; } catch {} }`);
  const repo = changing({
    "io.ts": [IMPORTS, ...functions, `export const reads = () => fs.readFileSync(${kept}, "utf8")⟦│ + ""⟧;`].join("\n"),
    "eager.ts": `${IMPORTS}\ntry { ⟦writeFileSync(${made}, "")│⟧ } catch {}\nexport const loads = () => 1;`,
  });

  const { named, status } = await repo.json("diff");
  for (const [what, group] of Object.entries(attempts)) {
    for (const name of Object.keys(group))
      expect(named[name], name).toMatchObject({
        status: "skipped",
        reason: expect.stringContaining(`tries to ${what}`),
      });
  }
  expect(named.loads.reason).toMatch(/write or delete files .* while it loads/);
  expect([named.reads.status, status]).toEqual(["proved", 0]);
  expect([readdirSync(outside.root), outside.read("kept"), connections]).toEqual([["kept", "package.json"], "kept", 0]);
  expect(statSync(outside.path("kept")).mode).toBe(mode);

  const allowed = await repo.json("diff", "--allow-io", "-t", "^(writes|fetches)$", "--max-time", "1s");
  expect(allowed.properties.map(({ status }) => status)).toEqual([
    expect.not.stringMatching("skipped"),
    expect.not.stringMatching("skipped"),
  ]);
  expect(readdirSync(outside.root)).toContain("made");
  expect(connections).toBeGreaterThan(0);
}, 300_000);
