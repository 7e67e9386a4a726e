import { geometricMean, mean, shrinking } from "../support/measure.js";
import { measureAll, percent, printTable, seedCounts, whole } from "../support/table.js";
import challenge from "../workloads/shrinking.js";

const SETS = { "Shrinking Challenge": challenge };

export default async function ({ kits, seedsFor, select }) {
  for (const [title, set] of Object.entries(SETS)) {
    const workloads = select(set);
    const columns = await measureAll(kits, workloads, (kit, each) => shrinking(kit, each, { count: seedsFor(kit) }));
    const cell = ({ minimal, calls }) => `${percent(minimal)} (${whole(calls)})`;
    const overall = (column) => ({
      minimal: mean(column.map(({ minimal }) => minimal)),
      calls: geometricMean(column.map(({ calls }) => calls).filter((calls) => calls > 0)),
    });
    printTable(
      title,
      `Seeds that end at the minimum, and (body calls after the first failure). ${seedCounts(kits, seedsFor)}`,
      ["problem", ...kits.map((kit) => kit.name)],
      [
        ...workloads.map(([name], row) => [name, ...columns.map((column) => cell(column[row]))]),
        ["**mean (geometric mean)**", ...columns.map((column) => cell(overall(column)))],
      ],
    );
  }
}
