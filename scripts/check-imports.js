// Imports run one way, cli → runner → lib, with no cycle between files. Type-only imports count too.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { globSync } from "tinyglobby";

const RULES = [
  { from: /^src\/lib\//, to: /^src\/(runner|cli)\/|^node:/, why: "lib must run in a browser" },
  { from: /^src\/runner\//, to: /^src\/cli\//, why: "the runner must not know the command line" },
  { from: /^src\/lib\/logic\//, to: /^src\/lib\/(gen|engine|choice|shrink)\//, why: "logic must ship alone" },
];

function importsOf(file) {
  const statements = /^(?:import|export)\b[^;"]*?"([^"]+)";|\bimport\("([^"]+)"\)/gm;
  return [...readFileSync(file, "utf8").matchAll(statements)].map(([, fixed, dynamic]) => {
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
    const broken = RULES.find(({ from, to }) => from.test(file) && to.test(target));
    if (broken) problems.push(`${file} imports ${target}: ${broken.why}`);
    visit(target, [...path, file]);
  }
}

for (const file of graph.keys()) visit(file, []);
console.log(problems.join("\n") || `Imports are in order in ${graph.size} files.`);
process.exitCode = problems.length > 0 ? 1 : 0;
