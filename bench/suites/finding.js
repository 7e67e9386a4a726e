import { printFinding } from "../support/finding.js";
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

export default async function (options) {
  for (const [title, set] of Object.entries(SETS)) await printFinding(title, options.select(set), options);
}
