import { geometricMean, speed } from "../support/measure.js";
import { measureAll, printTable, whole } from "../support/table.js";
import all from "../workloads/speed.js";

export default async function ({ kits, select }) {
  const workloads = select(all);
  const columns = await measureAll(kits, workloads, speed);
  const base = columns[kits.findIndex((kit) => kit.name === "fast-check")] ?? columns[0];
  const ratios = columns.map((column) => column.map(({ rate }, row) => rate / base[row].rate));
  const times = (ratio) => `${ratio.toFixed(ratio < 1 ? 2 : 1)}x`;
  printTable(
    "Generation speed",
    "Thousands of units a second in a passing property with an empty body, and (the ratio to fast-check).",
    ["workload", ...kits.map((kit) => kit.name)],
    [
      ...workloads.map(([name], row) => [
        name,
        ...columns.map((column, i) => `${whole(column[row].rate)} (${times(ratios[i][row])})`),
      ]),
      ["**geometric mean**", ...ratios.map((column) => times(geometricMean(column)))],
    ],
  );
}
