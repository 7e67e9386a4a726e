// Each measurement runs in a process of its own, so that its peak memory is its own too.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { printTable, whole } from "../support/table.js";

const MEASURE = `
  import { gen, runProperty } from "proptest";
  const [cases, wanted] = [Number(process.argv[1]), process.argv[2]];
  // One value too many makes the same property a random run.
  const first = gen.int(1, cases / 1000 + (wanted === "proved" ? 0 : 1));
  const before = process.cpuUsage();
  const { status, runs } = runProperty({ runs: cases, seed: 1 }, first, gen.int(1, 1000), (a, b) => a + b > 0);
  const { user, system } = process.cpuUsage(before);
  if (status !== wanted || runs !== cases) throw new Error(status + " after " + runs + " cases");
  console.log(JSON.stringify({ ns: (1000 * (user + system)) / cases, mb: process.resourceUsage().maxRSS / 1024 }));
`;

function measure(cases, status) {
  const cwd = fileURLToPath(new URL("../..", import.meta.url));
  const args = ["--input-type=module", "--eval", MEASURE, cases, status];
  return JSON.parse(execFileSync(process.execPath, args, { cwd, encoding: "utf8" }));
}

export default function proof() {
  const [random, small, large] = [measure(1e7, "passed"), measure(1e6, "proved"), measure(1e7, "proved")];
  const row = (name, { ns, mb }) => [name, whole(ns), whole(mb)];
  printTable(
    "Proofs",
    "Two integers and a trivial body, on one thread. Lower is better.",
    ["run", "CPU ns a case", "peak MB"],
    [
      row("10 million random cases", random),
      row("a proof of 1 million", small),
      row("a proof of 10 million", large),
      ["10 million: proof / random", (large.ns / random.ns).toFixed(2), ""],
      ["proof: 10 million / 1 million", "", (large.mb / small.mb).toFixed(2)],
    ],
  );
}
