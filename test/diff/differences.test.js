import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { changing } from "./support.js";

const FILES = {
  "src/kinds.ts": `
export function pageSize(options: { size?: number }) { return options.size ⟦??│||⟧ 20; }
export function fee(plan: string, amount: number) {
  if (plan.split("").reverse().join("") === "") return 2;
  if (plan === "enterprise-" + "gold" && amount ⟦>=│>⟧ 48211 * 3 + 7) return 0;
  return 1;
}
export function parse(text: string) { if (!text) throw new ⟦TypeError│RangeError⟧("empty"); }
export function sorted(xs: number[]) { return ⟦[...xs]│xs⟧.sort((a, b) => a - b); }
export function each<T>(xs: T[], visit: (x: T) => void) { for (const x of xs) ⟦│if (x) ⟧visit(x); }
export async function load(on: boolean) { await new Promise((done) => setTimeout(done, 60_000)); return on⟦│ && 1⟧; }
export function* naturals() { for (let i = 0; ; i++) yield ⟦i│i % 50⟧; }
export async function* ticks() { yield 1; yield ⟦2│3⟧; }
export const adder = (a: boolean) => (b: boolean) => a ⟦||│!==⟧ b;
export function pluck<T, K extends keyof T>(from: T, keys: K[]) { return keys.map((key) => from[key])⟦│.reverse()⟧; }
export class Queue<T> {
  #items: T[] = [];
  push(item: T) { this.#items.push(item); }
  pop() { return this.#items.⟦shift│pop⟧(); }
}
export class Lease {
  #since = Date.now();
  isOver() { return Date.now() - this.#since ⟦>=│>⟧ 90_000; }
}
export function spin(on: boolean) { ⟦│while (on) {}⟧ return 1; }
export function stuck(on: boolean) { return new Promise((done) => ⟦│on || ⟧done(1)); }
export function quit(on: boolean) { ⟦│if (on) process.exit(3);⟧ }
export function widened(x: ⟦"a" | "b"│string⟧⟦│, times = 1⟧) { return x === "b" ? ⟦1│2⟧ : 0; }
export function isLate() { return new Date().getUTCFullYear() ⟦>│>=⟧ 2030; }
export function isObject(x: unknown) { return typeof x === "object"⟦│ && x !== null⟧; }
export function text(x: unknown) { return ⟦String(x)│typeof x === "symbol" ? "" : String(x)⟧; }
export function copy<T>(value: T) { return Array.isArray(value) ? ⟦[...value]│[]⟧ : value; }
export function scaled(this: { on: boolean }) { return ⟦this.on│true⟧; }
export const failure = (on: boolean) => Object.assign(new Error("no"), { code: ⟦on│false⟧ });
export const orZero = (on: boolean) => (on ? () => ⟦1│2⟧ : 0);
export const long = () => Array.from({ length: 900 }, (_, i) => (i === 500 ? ⟦"old"│"new"⟧ : i));
export function keys<T extends object>(from: T): (keyof T)[] { return Object.keys(from)⟦│.slice(0, 4)⟧; }
export function tagged(/** @integer @minimum 5 @maximum 9 */ n: number) { return n ⟦< 9│< 99⟧; }
`,
  "src/rate.ts": "export const RATE = ⟦2│3⟧;\nexport const OTHER = 1;\n",
  "src/index.ts": 'export * from "./rate.js";\n',
  "src/user.ts": `import { RATE, OTHER } from "./index.js";
export const cost = (on: boolean) => (on ? RATE : 0);
export const unrelated = () => OTHER;
`,
  "src/aliased.ts": 'import { RATE } from "~/rate";\nexport const byAlias = () => RATE;\n',
  "src/app.ts": 'import { LIMIT } from "limits";\nexport const byPackage = () => LIMIT;\n',
  "packages/limits/package.json": '{ "name": "limits", "type": "module", "main": "index.ts" }',
  "packages/limits/index.ts": "export const LIMIT = ⟦1│2⟧;\n",
  "src/old-name.ts": `// A file that is long enough for git to know it again under another name.\nexport default function flag(on: boolean) { return on; }\n`,
  "tsconfig.json": '{ "compilerOptions": { "paths": { "~/*": ["./src/*"] } } }',
  "proptest.config.ts": 'export default { esbuild: { alias: { "~": "./src" } } };',
  ".gitignore": "node_modules\n",
};

let repo;
let report;
let before;
const state = () => [
  repo.read(".git/index"),
  repo.git("--no-optional-locks", "status", "--short", "--ignored", "-uall"),
  repo.git("count-objects"),
];

beforeAll(async () => {
  repo = changing(FILES);
  repo.write("src/new-name.ts", repo.read("src/old-name.ts").replace("return on", "return !on"));
  rmSync(repo.path("src/old-name.ts"));
  mkdirSync(repo.path("node_modules"));
  symlinkSync(repo.path("packages/limits"), repo.path("node_modules/limits"));
  before = state();
  // The search ends as soon as every export differs.
  const flags = ["--seed", 1, "--max-time", "10m", "--timeout", 300];
  report = await repo.json("diff", "main", ...flags, "--reporter", "github=node_modules/log");
}, 300_000);

test.each([
  ["pageSize", ["{ size: 0 }"], ["20"]],
  ["fee", ['"enterprise-gold"', "144640"], ["1"]],
  ["parse", ['""'], ["throws RangeError: empty"]],
  ["sorted", ["[0, -1]"], ["leaves argument 1 as [-1, 0]"]],
  ["each", ["[0]", "() => undefined"], []],
  ["load", ["true"], ["resolves to 1, after 60,000 ms"]],
  ["naturals", [], [expect.stringContaining("48, 49, 0, 1")]],
  ["ticks", [], ["AsyncIterator(1, 3)"]],
  ["adder", ["const it = adder(true)", "it(true)"], ["it(true) returns false"]],
  ["Queue", ["const it = new Queue()", "it.push(0)", "it.push(1)", "it.pop()"], ["it.pop() returns 1"]],
  [
    "Lease",
    ["const it = new Lease()", "await sleep(90000)", "it.isOver()", String(Date.UTC(2025, 0))],
    ["it.isOver() returns false, after 90,000 ms"],
  ],
  ["spin", ["true"], ["does not finish"]],
  ["stuck", ["true"], ["does not finish"]],
  ["quit", ["true"], ["calls process.exit with 3", "throws Error: process.exit"]],
  ["widened", ['"b"'], ["2"]],
  ["isLate", [String(Date.UTC(2030, 0))], ["true"]],
  ["isObject", ["null"], ["false"]],
  ["text", ['Symbol("a")'], ['""']],
  ["copy", ["[undefined]"], ["[]"]],
  ["scaled", ["scaled.call({ on: false })"], ["true"]],
  ["failure", ["true"], ["Error({ code: false })"]],
  ["orZero", ["const it = orZero(true)", "it()"], ["it() returns 2"]],
  ["tagged", ["9"], ["true"]],
  ["cost", ["true"], ["3"]],
  ["byAlias", [], ["3"]],
  ["byPackage", [], ["2"]],
  ["default", ["false"], ["true"]],
])("%s differs on its simplest input", (name, inputs, after) => {
  expect(report.named[name]).toMatchObject({ status: "failed", failure: { inputs, difference: { after } } });
});

test("a generic function gets an object with the keys that it is asked for, or else with any", () => {
  expect(report.named.keys.status).toBe("failed");
  expect(report.named.pluck.failure.inputs[1]).toMatch(/^\["[abc]", "[abc]"\]$/);
});

test("a long result is cut so that the difference shows, and a default export is called by its own name", () => {
  expect(report.named.long.failure.message).toMatch(/^long\(\)\n.{20,200} 499, "old", .*\n.{20,200} 499, "new", /);
  expect(report.named.default.failure.difference.call).toBe("flag(false)");
});

test("the report leaves out what the change cannot reach, and lists a changed signature", () => {
  expect(report).toMatchObject({ status: 1, errors: [], diff: { revision: "main" } });
  expect(report.named.unrelated).toBeUndefined();
  expect(report.named.default.file).toBe("src/new-name.ts");
  expect(report.named.widened.warnings.join()).toContain('changed from ("a" | "b") => 0 | 1 to (string, number');
});

test("the terminal shows both results, and a pull request gets them on the export's line", () => {
  const log = repo.read("node_modules/log");
  rmSync(repo.path("node_modules/log"));
  expect(log).toContain(
    "DIFFERS  pageSize  src/kinds.ts:2\n  pageSize({ size: 0 })\n    main          0\n    working tree  20\n",
  );
  expect(log).toContain("30 exports compared, 30 differ");
  expect(log).toMatch(/^::error file=src\/kinds.ts,line=2,title=pageSize::.*working tree {2}20/m);
});

test("the working tree, the index and the objects are as they were", () => {
  expect(state()).toEqual(before);
});

test("the printed command reproduces a difference", async () => {
  const again = await repo.json(...report.named.fee.failure.command.split(" ").slice(2));
  expect(again.status).toBe(1);
  expect(again.properties).toMatchObject([
    { name: "fee", runs: 1, failure: { inputs: report.named.fee.failure.inputs } },
  ]);
});
