// npm run bench -- [suite…] [--seeds 100] [--libraries proptest,fast-check,hegel] [--grep pattern]
//
// Every file in suites/ is a suite. Its default export gets { kits, seedsFor, select } and prints Markdown.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { LIBRARIES } from "./support/kits.js";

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

const peers = ["fast-check", "@hegeldev/hegel", "vitest"].map((name) => `${name} ${versionOf(`node_modules/${name}`)}`);
console.log(`proptest ${versionOf(".")}, ${peers.join(", ")}; Node ${process.versions.node} on ${process.platform}.`);
console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB.`);
// A process for each suite, because what V8 has learnt in one would change the timings of the next.
for (const suite of suites) {
  const child = fork(new URL("support/suite.js", import.meta.url), [JSON.stringify({ ...values, libraries, suite })]);
  const [code] = await once(child, "exit");
  if (code !== 0) process.exit(code ?? 1);
}
