// Runs one suite, with the options that run.js has checked.
import { LIBRARIES } from "./kits.js";

const { suite, libraries, seeds, grep } = JSON.parse(process.argv[2]);
const { default: run } = await import(`../suites/${suite}.js`);
await run({
  kits: await Promise.all(libraries.map((name) => LIBRARIES[name]())),
  /** A slow library gets a tenth of the seeds. */
  seedsFor: (kit) => Math.ceil(Number(seeds) / (kit.slow ? 10 : 1)),
  /** The entries of a table of workloads that `--grep` keeps. */
  select: (workloads) => Object.entries(workloads).filter(([name]) => new RegExp(grep).test(name)),
});
