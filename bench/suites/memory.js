// Memory must not grow with the number of cases.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PROPTEST, withProject } from "../support/project.js";
import { printTable, whole } from "../support/table.js";

const RUNS = [1_000_000, 10_000_000];

/** Each process notes its own peak: when it exits, and after its cases, in case it is killed before that. */
const PROBE = `
const note = () => require("node:fs").appendFileSync(
  require("node:path").join(__dirname, "peaks"),
  process.pid + " " + process.resourceUsage().maxRSS + "\\n",
);
process.on("exit", note);
globalThis.notePeak = note;
`;

const WORKLOADS = {
  "a pair of integers": "gen.int(), gen.int()",
  "a record with a list and a string": "gen.record({ scores: gen.array(gen.int()), name: gen.string() })",
};

function megabytes(peaks) {
  const entries = peaks.trim().split("\n");
  // Later notes replace earlier ones, since a peak can only rise.
  const byProcess = new Map(entries.map((entry) => entry.split(" ").map(Number)));
  return [...byProcess.values()].reduce((a, b) => a + b) / 1024;
}

export default function ({ select }) {
  const rows = select(WORKLOADS).map(([name, gens]) => {
    const file = `import { afterAll, gen, property } from "proptest";
      afterAll(() => globalThis.notePeak());
      property("holds", ${gens}, () => true);`;
    return withProject({ "probe.cjs": PROBE, "a.prop.js": file }, ({ root, run }) => {
      const [few, many] = RUNS.map((runs) => {
        rmSync(join(root, "peaks"), { force: true });
        run([PROPTEST, "--runs", String(runs)], {
          NODE_OPTIONS: `--require ${JSON.stringify(join(root, "probe.cjs"))}`,
        });
        return megabytes(readFileSync(join(root, "peaks"), "utf8"));
      });
      return [name, whole(few), whole(many), (many / few).toFixed(2)];
    });
  });
  printTable(
    "Peak memory",
    "Megabytes resident, summed over the command's processes.",
    ["inputs", ...RUNS.map((runs) => `${whole(runs)} cases`), "ratio"],
    rows,
  );
}
