// npm run bench -- [suite…] [--seeds 100] [--libraries proptest,fast-check,hegel] [--grep pattern]
//
// Every file in suites/ is a suite. Its default export gets { kits, seedsFor, select } and prints Markdown.
import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { fastCheckKit, hegelKit, proptestKit } from "./support/kits.js";

const LIBRARIES = {
  proptest: async () => proptestKit(await import("proptest")),
  "fast-check": async () => fastCheckKit(await import("fast-check")),
  hegel: async () => hegelKit(await import("@hegeldev/hegel")),
};
const SUITES = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.js$/, ""));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: "string", default: "100" },
    libraries: { type: "string", default: Object.keys(LIBRARIES).join() },
    grep: { type: "string", default: "" },
  },
});

function known(what, names, all) {
  const unknown = names.find((name) => !all.includes(name));
  if (unknown === undefined) return names;
  console.error(`There is no ${what} "${unknown}". Choose from ${all.join(", ")}.`);
  process.exit(2);
}

const versionOf = (folder) => JSON.parse(readFileSync(new URL(`../${folder}/package.json`, import.meta.url))).version;

const suites = known("suite", positionals.length > 0 ? positionals : SUITES, SUITES);
const libraries = known("library", values.libraries.split(","), Object.keys(LIBRARIES));
const context = {
  kits: await Promise.all(libraries.map((name) => LIBRARIES[name]())),
  /** A slow library gets a tenth of the seeds. */
  seedsFor: (kit) => Math.ceil(Number(values.seeds) / (kit.slow ? 10 : 1)),
  /** The entries of a table of workloads that `--grep` keeps. */
  select: (workloads) => Object.entries(workloads).filter(([name]) => new RegExp(values.grep).test(name)),
};

const peers = ["fast-check", "@hegeldev/hegel", "vitest"].map((name) => `${name} ${versionOf(`node_modules/${name}`)}`);
console.log(`proptest ${versionOf(".")}, ${peers.join(", ")}; Node ${process.versions.node} on ${process.platform}.`);
console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB.`);
for (const name of suites) {
  const suite = await import(`./suites/${name}.js`);
  await suite.default(context);
}
