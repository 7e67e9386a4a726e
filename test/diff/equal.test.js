import { beforeAll, expect, test } from "vitest";
import { changing } from "./support.js";

const FILES = {
  "src/same.ts": `
import { createHash, randomUUID } from "node:crypto";
import { Money } from "./money.js";
export function either(a: boolean, b: "x" | "y") { return ⟦a ? b : "z"│!a ? "z" : b⟧; }
export function stamp(id: string) { return ⟦{ id, at: Date.now(), salt: Math.random() + randomUUID() }│{ salt: Math.random() + randomUUID(), at: +new Date(), id }⟧; }
export function refuse(x: number) { if (x < 0) throw new RangeError(⟦"negative"│"below 0"⟧); return NaN; }
export function mapAll<T, U>(xs: T[], f: (x: T) => U) { return xs.map(⟦f│(x) => f(x)⟧); }
export function upTo(n: number) { const all = []; for (let i = 0; ⟦i < n│n > i⟧; i++) all.push(i); return all; }
export function sleep(ms: number) { return new Promise((done) => setTimeout(⟦done│() => done(undefined)⟧, ms)); }
export class Stack<T> {
  private ⟦items│reversed⟧: T[] = [];
  push(item: T) { this.⟦items.push│reversed.unshift⟧(item); return this; }
  pop() { return this.⟦items.pop│reversed.shift⟧(); }
  get size() { return this.⟦items│reversed⟧.length; }
  ⟦│clear() { this.reversed = []; }⟧
}
export function debounce(f: () => void, /** @integer @minimum 1 */ ms: number) {
  let timer: any;
  return () => { ⟦clearTimeout(timer)│if (timer) clearTimeout(timer)⟧; timer = setTimeout(⟦f│() => f()⟧, ms); };
}
export function double(money: Money) { return money instanceof Money ? money.plus(⟦money│Money.of(money.cents)⟧).cents : 0; }
export function send(to: string, signal?: AbortSignal) { return ⟦to│"" + to⟧; }
export function unique<T>(xs: T[]) { return ⟦xs.filter((x, i) => xs.indexOf(x) === i)│[...new Set(xs)]⟧; }
export function first<T>(xs: [T]) { return ⟦xs[0]│xs.at(0)⟧; }
export function handlers(on: boolean) { return [{ run: () => on }]; }
export function here() { return ⟦import.meta.url│"" + import.meta.url⟧; }
export function today() { return ⟦new Intl.DateTimeFormat("en").format()│new Date().toLocaleDateString("en")⟧; }
export function tell(f: (n: number⟦│, last: boolean⟧) => void) { f(1⟦│, true⟧); }
export function secret(text: string) {
  if (createHash("md5").update(text).digest("hex") === "0") {
    return ⟦1│2⟧;
  }
  return ⟦0│-1 + 1⟧;
}
let count = 0;
export function next() { return ⟦count++│++count - 1⟧; }
export function idOf(element: HTMLElement) { return element.id; }
export function retyped(x: ⟦string│number⟧) { return x; }
export const table = ⟦() => 1│1⟧;
export function view(id: string) {
  if (!Reflect.has(globalThis, "renderer")) throw new Error("no renderer");
  return ⟦id│"" + id⟧;
}
export function fail(why: string): never { throw new Error(⟦why│"failed: " + why⟧); }
export function forever() { for (;;) {} }
export function ⟦dropped│fresh⟧() {}
⟦export function moved(on: boolean) { return on; }│export { moved } from "./home.js";⟧
`,
  "src/home.ts": "export const A = 1;\n⟦│export function moved(on: boolean) { return !!on; }⟧",
  "src/money.ts": `export class Money {
  private constructor(readonly cents: number) {}
  static of(cents: number) { return new Money(cents); }
  plus(other: Money) { return new Money(this.cents + other.cents); }
}`,
  "src/parts.ts": "export const hidden = () => 1;\nexport const shown = () => 2;",
  "src/index.ts": 'export * from "./same.js";\nexport { ⟦hidden│shown⟧ } from "./parts.js";',
  "packages/built/package.json": '{ "name": "built", "exports": { ".": { "default": "./dist/index.js" } } }',
  "packages/built/index.ts": "export const LIMIT = ⟦1│2⟧;",
  "src/user.ts": 'import { LIMIT } from "built";\nexport const limit = () => LIMIT;',
  "src/same.test.ts": "export const helper = () => ⟦1│2⟧;",
};

let report;

beforeAll(async () => {
  const repo = changing(FILES);
  // As a user would add them, after a run that asked for a generator.
  repo.write("proptest.config.ts", 'export default { setupFiles: ["./setup.ts"] };');
  repo.write(
    "setup.ts",
    `import { gen } from "proptest";
     import { Money } from "./src/money.js";
     gen.register<Money>(gen.int(0, 9).map(Money.of));`,
  );
  report = await repo.json("diff", "--seed", 1, "--max-time", "1s", "--runs", 50);
}, 300_000);

test("a refactoring raises no alarm", () => {
  expect(report).toMatchObject({ status: 0, errors: [] });
  for (const name of [
    "stamp",
    "refuse",
    "mapAll",
    "upTo",
    "sleep",
    "Stack",
    "send",
    "secret",
    "unique",
    "today",
    "tell",
    "debounce",
    "fail",
  ])
    expect(report.named[name], name).toMatchObject({ status: "passed" });
  expect(report.named.here.status).toBe("proved");
  expect(report.named.helper).toBeUndefined();
});

test("a small domain is proved equal, with registered generators and across a move", () => {
  expect(report.named.either).toMatchObject({ status: "proved", runs: 4 });
  expect(report.named.double).toMatchObject({ status: "proved", runs: 10 });
  expect(report.properties.filter(({ name }) => name === "moved")).toMatchObject([
    { status: "proved", file: "src/home.ts" },
  ]);
});

test("no proof rests on the plain type of a type parameter, or on a function that was not called", () => {
  expect([report.named.first.status, report.named.handlers.status]).toEqual(["passed", "passed"]);
});

test.each([
  ["next", /disagrees with itself/],
  ["idOf", /argument 1: HTMLElement .* gen\.register/],
  ["retyped", /signature changed.*no input suits both/],
  ["forever", /Neither version finished/],
  ["dropped", /^Removed/],
  ["fresh", /^Added/],
  ["view", /threw on every input, and ran no changed line/],
  ["table", /^Removed/],
  ["hidden", /^Removed/],
  ["shown", /^Added/],
])("%s is skipped with its reason", (name, reason) => {
  expect(report.properties.filter((each) => each.name === name)).toMatchObject([
    { status: "skipped", reason: expect.stringMatching(reason) },
  ]);
});

test("what was not tried is told", () => {
  const lines = report.diff.unreached.map(({ line }) => line);
  const lineOf = (text) => FILES["src/same.ts"].split("\n").findIndex((line) => line.includes(text)) + 1;
  expect(lines).toContain(lineOf("return ⟦1│2⟧"));
  expect(lines).not.toContain(lineOf("return ⟦0│"));
  expect(report.warnings.join()).toMatch(/changes in packages\/built\/index\.ts.*built has changed, but its entry/);
  expect(report.named.Stack.warnings).toEqual(["Added: clear() => void."]);
  expect(report.named.tell.warnings.join()).toContain("A callback's parameters changed");
  expect(report.named.send.warnings.join()).toContain("left out: AbortSignal");
});
