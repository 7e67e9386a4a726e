import { finding, geometricMean, shrinking, speed } from "../support/measure.js";
import { measureAll, printTable, whole } from "../support/table.js";
import planted from "../workloads/finding.js";
import challenge from "../workloads/shrinking.js";
import all from "../workloads/speed.js";

/** So that no one row carries the mean. */
const MAX_RATIO = 10;

async function printSpeeds(title, kits, workloads) {
  const columns = await measureAll(kits, workloads, speed);
  const base = columns[kits.findIndex((kit) => kit.name === "fast-check")] ?? columns[0];
  const ratios = columns.map((column) => column.map(({ rate }, row) => rate / base[row].rate));
  const times = (ratio) => `${ratio.toFixed(ratio < 1 ? 2 : 1)}x`;
  printTable(
    title,
    "Thousands of units a second in a passing property with an empty body, and (the ratio to fast-check). The mean counts each as 10x at most.",
    ["workload", ...kits.map((kit) => kit.name)],
    [
      ...workloads.map(([name], row) => [
        name,
        ...columns.map((column, i) => `${whole(column[row].rate)} (${times(ratios[i][row])})`),
      ]),
      [
        "**geometric mean**",
        ...ratios.map((column) => times(geometricMean(column.map((ratio) => Math.min(ratio, MAX_RATIO))))),
      ],
    ],
  );
}

export default async function ({ kits, select }) {
  await printSpeeds("Generation speed", kits, select(all));
  // Code that has served many kinds of generator, and a shrinker, is compiled less tightly.
  const fewSeeds = (kit) => ({ count: kit.slow ? 1 : 10 });
  await measureAll(kits, Object.entries(planted), (kit, bug) => finding(kit, bug, fewSeeds(kit)));
  await measureAll(kits, Object.entries(challenge), (kit, problem) => shrinking(kit, problem, fewSeeds(kit)));
  await printSpeeds("Generation speed after finding and shrinking other failures", kits, select(all));
}
