// Jazzer.js is no dependency. It is measured too if it is installed here, or in the folder that JAZZER_DIR names.
// Its native part needs glibc 2.38, so JAZZER_NODE can name another command to run it with.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { printTable, whole } from "../support/table.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BUGS = join(ROOT, "bench/workloads/deep/bugs.js");
const JAZZER_NODE = process.env.JAZZER_NODE ?? process.execPath;
const SECONDS = 10;
const PLAIN_CASES = 1_000_000;

/** A project that has the bugs as properties, and as targets for Jazzer.js. */
function makeProject() {
  const folder = mkdtempSync(join(tmpdir(), "proptest-bench-"));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write("package.json", "{}");
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/proptest"), "junction");
  write(
    "deep.prop.ts",
    `import { property } from "proptest"; import bugs from ${JSON.stringify(BUGS)};
    for (const name in bugs) property(name, ...bugs[name]);`,
  );
  const outfile = join(folder, "planted.cjs");
  buildSync({ entryPoints: [BUGS], outfile, bundle: true, format: "cjs", external: ["proptest"] });
  write(
    "target.js",
    `const args = require("./planted.cjs").default[process.env.BUG];
    exports.fuzz = require("proptest").fuzzTarget({ shrink: false }, ...args);`,
  );
  return folder;
}

/** The whole command's wall time and its count of cases, if it found the bug. */
function proptest(cwd, name, ...flags) {
  for (const kept of [".proptest", "node_modules/.cache"]) rmSync(join(cwd, kept), { recursive: true, force: true });
  const args = [join(ROOT, "bin/proptest.js"), "-t", `^${name}$`, "--no-shrink", "--reporter", "json", ...flags];
  const { stdout, status, seconds } = timed(process.execPath, args, { cwd });
  if (status > 1) throw new Error(stdout);
  const [{ failure, runs }] = JSON.parse(stdout).properties;
  if (failure && !failure.errors[0].frames[0].file.endsWith("subjects.ts")) throw new Error(failure.message);
  return failure && { seconds, cases: runs };
}

function jazzer(cli, cwd, name, seed) {
  const engine = [`-seed=${seed}`, `-max_total_time=${SECONDS}`, "-use_value_profile=1", "-len_control=0"];
  const args = [cli, "target.js", "--sync", "--includes", "planted.cjs", "--", ...engine];
  const { stderr, stdout, status, seconds } = timed(JAZZER_NODE, args, { cwd, env: { ...process.env, BUG: name } });
  if (status !== 0 && !`${stdout}${stderr}`.includes("Property failed")) throw new Error(stderr);
  return status === 0 ? undefined : { seconds };
}

function timed(node, args, options) {
  const start = performance.now();
  const result = spawnSync(node, args, { ...options, encoding: "utf8", maxBuffer: 2 ** 28 });
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

/** Its command, if it is installed and its native part loads. */
function findJazzer() {
  try {
    const cli = createRequire(join(resolve(process.env.JAZZER_DIR ?? ROOT), "_")).resolve(
      "@jazzer.js/core/dist/cli.js",
    );
    return timed(JAZZER_NODE, [cli, "--help"], {}).status === 0 ? cli : undefined;
  } catch {
    return undefined;
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

function cells(trials) {
  const seconds = trials.flatMap((trial) => trial?.seconds ?? []);
  const times = seconds.length > 0 ? `${median(seconds).toFixed(1)} / ${Math.max(...seconds).toFixed(1)}` : "-";
  return [`${seconds.length} of ${trials.length}`, times];
}

export default async function fuzzing({ seedsFor, select }) {
  const folder = makeProject();
  try {
    const bugs = (await import(pathToFileURL(join(folder, "planted.cjs")))).default.default;
    const seeds = Array.from({ length: seedsFor({ slow: true }) }, (_, i) => 1 + i * 7919);
    // Each of its misses takes the whole time.
    const fewSeeds = seeds.slice(0, Math.ceil(0.3 * seeds.length));
    const cli = findJazzer();
    const rows = select(bugs).map(([name]) => {
      const plain = proptest(folder, name, "--seed", 1, "--runs", PLAIN_CASES);
      const trials = seeds.map((seed) =>
        proptest(folder, name, "--seed", seed, "--fuzz", `${SECONDS}s`, "--workers", 1),
      );
      const cases = whole(median(trials.flatMap((trial) => trial?.cases ?? [])));
      const peer = cli ? cells(fewSeeds.map((seed) => jazzer(cli, folder, name, seed))) : [];
      return [name, plain ? "found" : "missed", ...cells(trials), cases, ...peer];
    });
    if (rows.length === 0) return;
    printTable(
      "Deep bugs",
      `Seeds that find the bug in ${SECONDS} s on one worker, and the median / greatest seconds for the whole command.`,
      ["bug", "1,000,000 plain cases", "--fuzz", "seconds", "median cases", ...(cli ? ["Jazzer.js", "seconds"] : [])],
      rows,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
