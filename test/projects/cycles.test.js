import { expect, test } from "vitest";
import { NODE, project, start } from "../support/cli.js";

/** Pairs of modules that import each other. The first is imported, so the second runs before it. */
const CYCLES = {
  const: ["export const MAX = 10;", "export const limit = MAX;"],
  let: ["export let MAX = 10;", "export const limit = { MAX };"],
  class: ["export class MAX {}", "export const limit = typeof MAX;"],
  destructured: ["export const [{ MAX }] = [{ MAX: 1 }];", "export const limit = [1].map(() => MAX);"],
  default: ["export default 10; export const MAX = 1;", 'import n from "./first.js"; export const limit = n;'],
  namespace: ["export const MAX = 10;", 'import * as all from "./first.js"; export const limit = { ...all };'],
  "through a function": ["const n = 1; export function MAX() { return n; }", "export const limit = MAX();"],
  "through a class": ["export const MAX = 1;", "class A { n = MAX } export const limit = new A();"],
  "called back": ["limit(); export const MAX = 1;", "export const limit = () => MAX;"],
  "sound: later": ["export const MAX = 1; limit();", "export const limit = () => MAX;"],
  "sound: var": ["export var MAX = 1;", "export const limit = MAX;"],
  "sound: function": ["export function MAX() {}", "export const limit = MAX();"],
  "sound: not taken": ["export const MAX = 1;", "export const limit = Math.random() > 2 ? MAX : 0;"],
  "sound: undefined": ["export const MAX = undefined; limit();", "export const limit = () => MAX;"],
  "sound: no value": ["export let MAX; limit(); MAX = 1;", "export const limit = () => MAX;"],
  "sound: caught": ["export const MAX = 1;", "export let limit = 0; try { limit = MAX; } catch {}"],
  "sound: shadowed": ["export const MAX = 1;", "export const limit = ((MAX) => ({ MAX }).MAX)();"],
};

const PROPERTY = 'import { property } from "proptest"; import "./first.js"; property("holds", () => true);';

test.concurrent("a cycle of imports fails to load exactly when it does under Node", async () => {
  const files = Object.entries(CYCLES).flatMap(([name, [first, second]]) => [
    [`${name}/first.js`, `import { limit } from "./second.js"; ${first} export { limit };`],
    [`${name}/second.js`, `import { MAX } from "./first.js"; ${second}`],
    [`${name}/a.prop.js`, PROPERTY],
  ]);
  const app = project(Object.fromEntries(files));
  const script = `for (const name of ${JSON.stringify(Object.keys(CYCLES).sort())})
    await import("./" + name + "/first.js").catch((error) => console.log(name + ": " + error.name));`;
  const node = await start(NODE, ["--input-type=module", "-e", script], { cwd: app.root }).done;
  const { errors, properties, warnings } = await app.json();

  expect(errors.map(({ file, error }) => `${file.split("/")[0]}: ${error.name}\n`).join("")).toBe(node.stdout);
  expect(properties.map(({ file }) => file.slice(0, 6))).toEqual(Array(8).fill("sound:"));
  expect(warnings).toEqual([]);
  const { error } = errors.find(({ file }) => file.startsWith("const/"));
  expect(error.message).toBe("Cannot access 'MAX' before initialization");
  expect(error.excerpt.site.file).toBe("const/second.js");
});

test.concurrent("TypeScript follows its package's type, and a guarded line keeps its columns", async () => {
  const first = 'import { limit } from "./second.js"; export const MAX: number = 1; export { limit };';
  const second = 'import { MAX } from "./first.js"; export const limit = MAX;';
  const cycle = (name) => ({
    [`${name}/first.ts`]: first,
    [`${name}/second.ts`]: second,
    [`${name}/a.prop.ts`]: PROPERTY,
  });
  const thrower = 'import { MAX } from "./first.js"; export const limit = () => MAX + MAX + null.x;';
  const { errors, properties } = await project({
    ...cycle("cjs"),
    "cjs/package.json": "{}",
    ...cycle("esm"),
    ...cycle("late"),
    "late/first.ts": `${first} limit();`,
    "late/second.ts": thrower,
  }).json();
  expect(properties).toMatchObject([{ file: "cjs/a.prop.ts", status: "proved" }]);
  expect(errors.map(({ error }) => error.name)).toEqual(["ReferenceError", "TypeError"]);
  expect(errors[1].error.frames[0]).toMatchObject({ line: 1, column: thrower.indexOf("x;") + 1 });
});
