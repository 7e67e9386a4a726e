import { printFinding } from "../support/finding.js";
import { workloadOf } from "../support/packages.js";
import bugs from "../workloads/real.js";

export default async function (options) {
  const workloads = options.select(bugs).map(([name, bug]) => [`${name} (${bug.spec})`, workloadOf(bug)]);
  await printFinding("Bugs in published packages", workloads, options);
}
