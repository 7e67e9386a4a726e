import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { printTable, whole } from "../support/table.js";

const COMMAND = fileURLToPath(new URL("../../bin/proptest.js", import.meta.url));
const SIZES = [100, 1000];
const MODULES = 20;

/** What each file's copy of the project holds for as long as its worker lives. */
const PROJECTS = { "light modules": 0, "2 MB of state a file": 250_000 };

/** Every property file has a module of its own, and shares twenty more. */
function writeProject(root, files, numbersHeld) {
  const write = (name, text) => writeFileSync(join(root, name), text);
  mkdirSync(join(root, "src"));
  write("package.json", '{ "type": "module" }');
  write(
    "src/step0.ts",
    `const table = new Array(${numbersHeld}).fill(0.5);\nexport const step = (n: number) => n + 0 * table.length;`,
  );
  for (let i = 1; i < MODULES; i++) {
    write(
      `src/step${i}.ts`,
      `import * as last from "./step${i - 1}.js";\nexport const step = (n: number) => last.step(n) + 1;`,
    );
  }
  for (let i = 0; i < files; i++) {
    write(
      `src/unit${i}.ts`,
      `export { step } from "./step${MODULES - 1}.js";\nexport const sort = (xs: number[]) => xs.toSorted();`,
    );
    write(
      `src/unit${i}.prop.ts`,
      `import { gen, property } from "proptest";
       import { sort, step } from "./unit${i}.js";
       export { step };
       property("steps up", gen.int(), (n) => step(n) > n);
       property("keeps the length", { runs: 100 }, gen.array(gen.int()), (xs) => sort(xs).length === xs.length);`,
    );
  }
}

/** The resident megabytes of a process and all that it has started. */
async function residentMemory(pid) {
  const { stdout } = await promisify(execFile)("ps", ["-A", "-o", "pid=,ppid=,rss="]);
  const rows = stdout.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const family = new Set([pid]);
  for (const member of family) for (const [child, parent] of rows) if (parent === member) family.add(child);
  return rows.reduce((sum, [each, , kilobytes]) => sum + (family.has(each) ? kilobytes / 1024 : 0), 0);
}

async function measure(files, numbersHeld) {
  const root = mkdtempSync(join(tmpdir(), "proptest-scale-"));
  try {
    writeProject(root, files, numbersHeld);
    const started = performance.now();
    const child = spawn(process.execPath, [COMMAND, "--workers", "2"], { cwd: root, stdio: "ignore" });
    const ended = once(child, "exit").then(() => (performance.now() - started) / 1000);
    let megabytes = 0;
    while (child.exitCode === null && child.signalCode === null) {
      megabytes = Math.max(megabytes, await residentMemory(child.pid));
      await setTimeout(100);
    }
    if (child.exitCode !== 0)
      throw new Error(`The run of ${files} files ended with ${child.exitCode ?? child.signalCode}.`);
    return { seconds: await ended, megabytes };
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

export default async function ({ select }) {
  const rows = [];
  for (const [name, numbersHeld] of select(PROJECTS)) {
    const [few, many] = [await measure(SIZES[0], numbersHeld), await measure(SIZES[1], numbersHeld)];
    const cells = (key, format) => [format(few[key]), format(many[key]), `${(many[key] / few[key]).toFixed(1)}x`];
    rows.push([name, ...cells("seconds", (seconds) => seconds.toFixed(1)), ...cells("megabytes", whole)]);
  }
  printTable(
    "Many files",
    "The whole command with two workers: seconds, and the peak resident MB of all its processes.",
    ["project", ...["s", "MB"].flatMap((unit) => [...SIZES.map((size) => `${whole(size)} files, ${unit}`), "ratio"])],
    rows,
  );
}
