import { finding, geometricMean, mean } from "../support/measure.js";
import { measureAll, percent, printTable, seedCounts, whole } from "../support/table.js";
import planted from "../workloads/finding.js";
import { dates, floats, integers } from "../workloads/finding-numbers.js";
import { collections, strings } from "../workloads/finding-structures.js";

const SETS = {
  "Planted bugs": planted,
  "Further bugs: integers": integers,
  "Further bugs: floats": floats,
  "Further bugs: dates": dates,
  "Further bugs: text": strings,
  "Further bugs: collections and trees": collections,
};

export default async function ({ kits, seedsFor, select }) {
  for (const [title, set] of Object.entries(SETS)) {
    const workloads = select(set);
    if (workloads.length === 0) continue;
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
}
