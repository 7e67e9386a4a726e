import { finding, geometricMean, mean } from "./measure.js";
import { measureAll, percent, printTable, seedCounts, whole } from "./table.js";

/** Prints how often and how soon each library finds each bug. */
export async function printFinding(title, workloads, { kits, seedsFor }) {
  if (workloads.length === 0) return;
  const columns = await measureAll(kits, workloads, (kit, each) => finding(kit, each, { count: seedsFor(kit) }));
  const cell = ({ found, cases }) => `${percent(found)} (${whole(cases)})`;
  const overall = (column) => ({
    found: mean(column.map(({ found }) => found)),
    cases: geometricMean(column.map(({ cases }) => cases)),
  });
  printTable(
    title,
    `Seeds that find the bug in 1,000 cases, and (mean cases run). ${seedCounts(kits, seedsFor)}`,
    ["bug", ...kits.map((kit) => kit.name)],
    [
      ...workloads.map(([name], row) => [name, ...columns.map((column) => cell(column[row]))]),
      ["**mean (geometric mean)**", ...columns.map((column) => cell(overall(column)))],
    ],
  );
}
