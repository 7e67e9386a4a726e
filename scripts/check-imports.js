// Imports run one way, between folders as between files. Type-only imports count too.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { globSync } from "tinyglobby";

/** From the top down. A folder may import from itself and from the rows below it, but not from others in its row. */
const LAYERS = [
  ["cli"],
  ["runner/run", "runner/adapters"],
  ["runner/modes"],
  ["runner/pool", "runner/store"],
  ["runner/worker"],
  ["runner/bundle"],
  ["runner/project"],
  ["runner"],
  ["lib/fast-check"],
  ["lib", "lib/runtime"],
  ["lib/report"],
  ["lib/engine"],
  ["lib/case"],
  ["lib/shrink", "lib/guided", "lib/derive"],
  ["lib/gen", "lib/logic"],
  ["lib/random"],
  ["lib/choice"],
  ["lib/value"],
  ["lib/base"],
];

/** The files that lie loose in lib/ or runner/ count as a folder of that name. */
function folderOf(file) {
  const [, top, below] = /^src\/(\w+)\/(?:([\w-]+)\/)?/.exec(file);
  return top === "cli" || !below ? top : `${top}/${below}`;
}

function objectionTo(file, target) {
  if (target.startsWith("node:")) return file.startsWith("src/lib/") && "lib must run in a browser";
  if (!target.startsWith("src/")) return false;
  const [from, to] = [file, target].map(folderOf);
  const [fromRow, toRow] = [from, to].map((folder) => LAYERS.findIndex((row) => row.includes(folder)));
  if (fromRow < 0) return `${from} has no layer`;
  if (from === "lib/logic" && /^lib\/(random|choice)$/.test(to)) return "logic must ship alone";
  return from !== to && toRow <= fromRow && `${to} is not below ${from}`;
}

function importsOf(file) {
  const statements = /^(?:import|export)\b[^;"]*?"([^"]+)";|\bimport\("([^"]+)"\)/gm;
  // Node's types leave nothing behind for a browser to load.
  const text = readFileSync(file, "utf8").replace(/^import type [^;"]*"node:[^"]+";/gm, "");
  return [...text.matchAll(statements)].map(([, fixed, dynamic]) => {
    const name = fixed ?? dynamic;
    if (name.startsWith(".")) return posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts");
    return isBuiltin(name) ? name.replace(/^(node:)?/, "node:") : name;
  });
}

const graph = new Map(globSync("src/**/*.ts").map((file) => [file, importsOf(file)]));
const problems = [];
const visited = new Set();

function visit(file, path) {
  if (path.includes(file)) problems.push(`cycle: ${[...path.slice(path.indexOf(file)), file].join(" → ")}`);
  if (visited.has(file) || !graph.has(file)) return;
  visited.add(file);
  for (const target of graph.get(file)) {
    const objection = objectionTo(file, target);
    if (objection) problems.push(`${file} imports ${target}: ${objection}`);
    visit(target, [...path, file]);
  }
}

for (const file of graph.keys()) visit(file, []);
console.log(problems.join("\n") || `Imports are in order in ${graph.size} files.`);
process.exitCode = problems.length > 0 ? 1 : 0;
