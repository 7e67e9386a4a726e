// Files share one bundle, in which each module is a function. They must still behave as modules.
import { expect, test } from "vitest";
import { project } from "../support/cli.js";

const HEAD = `import assert from "node:assert/strict";
import { gen, property } from "proptest";

`;

/** Runs `code`, and gives the report of a property that holds `checks`. */
function report(code, checks, files = {}) {
  const main = `${HEAD}${code}\nproperty("holds", gen.constant(0), async () => { ${checks} });`;
  return project({ "a.prop.ts": main, ...files }).json();
}

test.concurrent.each([
  ["is strict", "", "assert.throws(() => { Object.freeze({ a: 1 }).a = 2; });"],
  ["sees nothing of CommonJS", "", 'assert.deepEqual([typeof module, typeof exports], ["undefined", "undefined"]);'],
  ["may use those names", "const module = 1, exports = 2;", "assert.equal(module + exports, 3);"],
  ["may await", "const n = await new Promise((done) => setTimeout(done, 5, 7));", "assert.equal(n, 7);"],
  [
    "takes every form of import",
    'import "node:os"; import path, * as all from "path"; import { sep as s, join } from "node:path"; import * as pt from "proptest";',
    "assert.deepEqual([path.sep, all.sep, join('a', 'b'), pt.gen], [s, s, 'a' + s + 'b', gen]);",
  ],
  ["may import in code that it makes", "", `assert.ok((await new Function('return import("node:os")')()).EOL);`],
  ["has its imports before a cycle calls into it", 'import { early } from "./first.js";', 'assert.equal(early, "b");'],
])("a module %s", async (_, code, checks) => {
  const { status, properties, errors } = await report(code, checks, {
    "first.ts": `import { early } from "./second.js"; import { basename } from "node:path";
      export function name() { return basename("a/b"); }
      export { early };`,
    "second.ts": 'import { name } from "./first.js"; export const early = name();',
  });
  expect([status, errors, properties[0]?.failure?.message]).toEqual([0, [], undefined]);
});

test.concurrent.each([
  ["text that looks like an import", 'const text = `\nimport fs from "node:fs";\n`;', "assert.equal(text.length, 27);"],
  ["an export", "export const n = 1;", ""],
  ["arguments outside a function", "const count = () => arguments.length;", "assert.throws(count, ReferenceError);"],
  ["import.meta", "", "assert.match(import.meta.url, /a.prop.ts$/);"],
  [
    "a binding of Node's that changes",
    'import os, { EOL } from "node:os"; import { syncBuiltinESMExports } from "node:module";',
    'Object.defineProperty(os, "EOL", { value: "!" }); syncBuiltinESMExports(); assert.equal(EOL, "!");',
  ],
])("a module may have %s", async (_, code, checks) => {
  const { status, errors, properties } = await report(code, checks);
  expect([status, errors, properties[0]?.failure?.message]).toEqual([0, [], undefined]);
});

test.concurrent("a name that Node's module lacks is an error", async () => {
  const { status, errors } = await report('import { absent } from "node:os";', "return absent;");
  expect([status, errors[0].message]).toEqual([2, expect.stringMatching(/'node:os' does not provide.*'absent'/)]);
});

test.concurrent("lines are kept after an import of several lines", async () => {
  const code = 'import { join, sep, resolve, dirname, basename, extname } from "node:path";';
  const { errors } = await report(
    `${code}\nthrow new Error([join, sep, resolve, dirname, basename, extname].length);`,
    "",
  );
  expect(errors[0].error.frames).toEqual([{ file: "a.prop.ts", line: 5, column: expect.any(Number) }]);
});

const PACKAGE = {
  "node_modules/counter/package.json": '{ "name": "counter", "type": "module", "main": "index.js" }',
  "node_modules/counter/index.js":
    "export const seen = process.env.MODE; export let count = 0; export const add = () => count++;",
};

test.concurrent("a package loads after the module before it, and its bindings stay live", async () => {
  const code = 'import "./env.cjs"; import { add, count, seen } from "counter";';
  const checks = 'add(); assert.deepEqual([seen, count], ["set", 1]);';
  const { status, errors } = await report(code, checks, {
    ...PACKAGE,
    "env.cjs": 'process.env.MODE = "set"; module.exports = 1;',
  });
  expect([status, errors]).toEqual([0, []]);
});

test.concurrent("a package may be an .mjs file", async () => {
  const { status, errors } = await report('import { one } from "esm";', "assert.equal(one, 1);", {
    "node_modules/esm/package.json": '{ "name": "esm", "main": "index.mjs" }',
    "node_modules/esm/index.mjs": "export const one = 1;",
  });
  expect([status, errors]).toEqual([0, []]);
});

test.concurrent("a function that a cycle calls early has the packages that were imported before", async () => {
  const { status, errors } = await report('import { early } from "./first.js";', "assert.equal(early, 0);", {
    ...PACKAGE,
    "first.ts":
      'import { add } from "counter"; export { early } from "./second.js"; export function next() { return add(); }',
    "second.ts": 'import { next } from "./first.js"; export const early = next();',
  });
  expect([status, errors]).toEqual([0, []]);
});

test.concurrent("files that share modules each run them afresh, in their own order, and run no others", async () => {
  const file = (
    first,
    second,
  ) => `${HEAD}import { order } from "./order.js"; import "./${first}.js"; import "./${second}.js";
    property("order", () => order.join() === "${first},${second}");`;
  const module = (name) => `import { order } from "./order.js"; order.push("${name}"); await null;`;
  const { status, properties } = await project({
    "a.prop.ts": file("x", "y"),
    "b.prop.ts": file("y", "x"),
    "c.prop.ts": file("z", "x"),
    "order.ts": "export const order = [];",
    ...Object.fromEntries([..."xyz"].map((name) => [`${name}.ts`, module(name)])),
  }).json("--workers", 1);
  expect([status, properties.length]).toEqual([0, 3]);
});

test.concurrent("a file's broken imports stop no other file", async () => {
  const { errors, properties } = await project({
    ...PACKAGE,
    "a.prop.ts": 'import { absent } from "counter"; absent();',
    "b.prop.ts": 'import "node:nonesuch";',
    "c.prop.ts": `${HEAD}import { count } from "counter"; property("holds", () => count === 0);`,
  }).json();
  expect([errors.map(({ file }) => file), properties]).toMatchObject([
    ["a.prop.ts", "b.prop.ts"],
    [{ status: "proved" }],
  ]);
});
