import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import MagicString from "magic-string";
import { expect, test } from "vitest";
import { bundle } from "../../src/runner/bundle/bundle.js";
import { SourceMaps } from "../../src/runner/bundle/source-maps.js";
import { Reach } from "../../src/runner/modes/watch/reach.js";
import { project } from "../support/cli.js";

const FILES = { "a.ts": 'import "./é #.js";', "é #.ts": "let n: number = 1;\nconsole.log(n);\n" };

const prepending = (prefix) => (module) => {
  const edited = new MagicString(module.text).prepend(prefix);
  return { text: edited.toString(), map: edited.generateMap({ hires: true }).toString() };
};

async function bundleWith(...transforms) {
  const copy = project(FILES);
  const result = await bundle([copy.path("a.ts")], copy.root, copy.root, { transforms })[0];
  return { copy, ...result };
}

test("a place in the bundle leads back through the maps of every transform", async () => {
  const { copy, url } = await bundleWith(prepending("one();\n"), prepending("two();\nthree();\n"));
  const lines = readFileSync(fileURLToPath(url), "utf8").split("\n");
  const statements = lines.map((line) => line.trim());
  expect(statements.join("")).toContain("two();three();one();");
  const at = statements.indexOf("console.log(n);");
  const frame = { file: url, line: at + 1, column: lines[at].indexOf("log") + 1 };
  expect(new SourceMaps(copy.root, copy.root).frame(frame)).toEqual({ file: "é #.ts", line: 2, column: 9 });
});

test("an error is told at its place in the file, whatever came before its transform", async () => {
  const refuse = ({ text }) => text.includes("log") && { errors: [{ message: "No.", line: 3, column: 9 }] };
  const { copy, errors } = await bundleWith(prepending("one();\n"), refuse);
  expect(errors).toMatchObject([{ message: "No.", frames: [{ file: copy.path("é #.ts"), line: 2, column: 9 }] }]);
});

test("--watch re-runs a file when an input that a transform declared changes", async () => {
  const made = await bundleWith(({ path }) => ({ inputs: [`${path}.schema`] }));
  const reach = new Reach(false);
  reach.learn(made);
  const reached = (name) => {
    reach.note([{ path: made.copy.path(name), isNew: false }]);
    return reach.select([made.path], []);
  };
  expect(reached("other.ts")).toEqual([]);
  expect(reached("é #.ts.schema")).toEqual([made.path]);
});
