import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gen, runProperty } from "proptest";
import { afterEach, describe, expect, test } from "vitest";
import { LiteralIndex } from "../../src/runner/bundle/literals/literal-index.js";
import { describeInBrowser } from "../support/browser.js";
import { inline, project } from "../support/cli.js";
import { install, shell } from "../support/hosts.js";

const literalsOf = (text, root = "") => new LiteralIndex(root).literalsOf([{ path: "a.ts", text }]);
const valuesOf = (text) => literalsOf(text).map(({ value }) => value.pattern ?? value);
const comparedIn = (text) => literalsOf(text).flatMap(({ value, role }) => (role ? (value.pattern ?? value) : []));

describe("reading a module", () => {
  test.each([
    [String.raw`f("a\n\u{1f600}\x41\u0042", 'it\'s')`, ["a\n😀AB", "a", "😀AB", "it's"]],
    ["f(0xff, 1_000, 1e4, .5, -7, a - 8, 99n, 1, 1e999)", [255, 1000, 10000, 0.5, -7, 8, 99]],
    // biome-ignore lint/suspicious/noTemplateCurlyInString: this is code to read
    ['f(`a${g({ k: `b${"c"}` })}d`, "e")', ["a", "k", "b", "c", "d", "e"]],
    ['f(a / 3 / 4, /["/]x/g, "y") // "no"\n/* "no" */', [3, 4, '["/]x', "y"]],
    ["user.isAdmin; user.save(); this.own; xs.length", ["isAdmin"]],
    ["function f(a: A, b: B, c: { d: D, e: E }, g: G) {}", ["d", "e"]],
    ['import a from "no"; require("no"); throw new TypeError("no"); console.log("no"); typeof a === "string"', []],
    ['<p>it\'s <b>bold</b></p>;\nf("yes")', ["yes"]],
    ['property("title", { runs: 500 }, gen.int(0, 77), (n) => f(n, 88) !== 99)', [99]],
  ])("%s", (code, values) => expect(valuesOf(code)).toEqual(values));

  test("tells what is compared, also by way of a constant or a table", () => {
    const code = `const LIMIT: number = 500; const CODES = new Set(["A1", "B2"]); const TITLE = "other";
      f(a === "x", -9 < b, c.startsWith("y"), /z+/.test(d), e > LIMIT, CODES.has(g), TITLE); switch (h) { case 7: }`;
    expect(comparedIn(code)).toEqual(["x", -9, "y", "z+", 500, "A1", "B2", 7]);
  });

  test("is cached by content, and gets over a damaged cache", () => {
    const { root, path } = project();
    const folder = path("node_modules/.cache/proptest/literals");
    const read = (word) => literalsOf(`${" ".repeat(5000)}a === "${word}"`, root)[0].value;
    expect(read("one")).toBe("one");
    const file = join(folder, readdirSync(folder)[0]);
    writeFileSync(file, readFileSync(file, "utf8").replace("one", "cached"));
    expect([read("one"), read("two")]).toEqual(["cached", "two"]);
    writeFileSync(file, "{");
    expect(read("two")).toBe("two");
    expect(readdirSync(folder)).toHaveLength(1);
  });
});

describe("random cases", () => {
  const GLOBAL = Symbol.for("proptest.literals");
  afterEach(() => void delete globalThis[GLOBAL]);
  const run = (code, settings, ...rest) => {
    globalThis[GLOBAL] = literalsOf(code);
    return runProperty({ seed: 1, shrink: false, ...settings }, ...rest);
  };
  const text = gen.string();

  test.each([
    ["a string", [text], (s) => s === "SUMMER25"],
    ["a number", [gen.int()], (n) => n === 48611],
    ["a neighbour", [gen.int()], (n) => n > 731000 && n < 731002],
    ["a float", [gen.float()], (x) => x === 36.61],
    ["a bigint", [gen.bigint()], (n) => n === 86400123n],
    ["an element", [gen.array(gen.int())], (xs) => xs.includes(-90210)],
    ["a prefix", [text], (s) => s.startsWith("Bearer:") && s.length > 9],
    ["two parts", [text], (s) => s.startsWith("<<EOF") && s.endsWith("END>>")],
    ["the other case", [text], (s) => s !== "select" && s.toLowerCase() === "select"],
    ["a string of one length", [gen.string({ min: 8, max: 8 })], (s) => s.startsWith("QX-")],
    ["a key", [gen.dictionary(text, gen.int())], (o) => o.isAdmin !== undefined],
    ["a match", [text], (s) => /^INV-\d{4}-[A-Z]{2}$/.test(s)],
    ["a length", [gen.array(gen.bool())], (xs) => xs.length === 777],
    ["a header", [gen.bytes()], (b) => b[0] === 0x89 && b[1] === 0x50 && b[2] === 0x4e && b[3] === 0x47],
    ["several at once", [text, text, gen.int()], (a, b, n) => a === "gold" && b === "EUR" && n === 9157],
  ])("reach %s", (_, gens, isBug) => {
    const body = (...args) => !isBug(...args);
    expect(run("", {}, ...gens, body).status).toBe("passed");
    expect(run(String(isBug), {}, ...gens, body).status).toBe("failed");
  });

  test("reach each of a hundred words", () => {
    const words = new Set(Array.from({ length: 100 }, (_, i) => `word${i}`));
    run([...words].map((word) => `case "${word}":`).join(""), {}, text, (s) => void words.delete(s));
    expect([...words]).toEqual([]);
  });

  test("keep to their generators, and get past a filter that refuses every literal", () => {
    const code = 'a === "SUMMER25" || b === 5000 || c.length > 900';
    const gens = [gen.string({ chars: "SUMER25", max: 4 }), gen.int(0, 4999), gen.array(gen.bool())];
    const isValid = (s, n, xs) => /^[SUMER25]{0,4}$/.test(s) && n < 5000 && xs.length < 900;
    expect(run(code, { size: 10 }, ...gens, isValid).status).toBe("passed");
    const far = gen.int().filter((n) => Math.abs(Math.abs(n) - 5000) > 1);
    expect(run("b === 5000", { runs: 2000 }, gen.array(far), () => true)).toMatchObject({ discards: 0 });
  });

  test("are mostly as without literals, and all are if the verdict rests on shares", () => {
    const changed = (settings) => {
      const [plain, steered] = ["", "n === 48611"].map((code) => {
        const seen = [];
        run(code, settings, gen.int(), (n) => void seen.push(n));
        return seen;
      });
      return plain.filter((n, i) => n !== steered[i]).length;
    };
    expect(changed({})).toBeGreaterThan(20);
    expect(changed({})).toBeLessThan(100);
    expect(changed({ minSuccess: 10 })).toBe(0);
  });
});

test("the command gives a file the literals of its own imports, whatever else runs", async () => {
  const declare = (name) => `import { gen, property } from "proptest"; import { ${name} } from "./shop.ts";
    property("${name}", gen.string(), gen.int(), (code, n, t) => { t.collect(code + n); return ${name}(code) || true; });`;
  const app = inline(
    `import { discount } from "./shop.ts";
    property("finds it", gen.string(), (code) => discount(code) < 25);
    property("has its own", gen.int(), (n) => n !== 48611);
    property("has no other's", gen.int(), (n) => n !== 48000 + Number("611") && n !== 70000 + Number("707"));`,
    {
      "shop.ts": 'export { discount } from "./codes.ts"; export const price = (code: string) => code === "FREE";',
      "codes.ts": 'export const discount = (code: string): number => (code === "SUMMER25" ? 25 : 0);',
      "b.prop.ts": declare("price"),
      "c.prop.ts":
        'import { property } from "proptest"; export const f = (n) => n === 70707; property("c", () => true);',
    },
  );
  const [all, alone] = await Promise.all([app.json("--seed", 1), app.json("b.prop.ts", "--seed", 1, "--workers", 1)]);
  expect(all.named["finds it"].failure.inputs).toEqual(['"SUMMER25"']);
  expect(all.named["has its own"].failure.inputs).toEqual(["48611"]);
  expect(all.named["has no other's"].status).toBe("passed");
  expect(all.named.price.statistics).toBeDefined();
  expect(alone.named.price.statistics).toEqual(all.named.price.statistics);
});

/** The file passes, and prints a hash of the cases that it had. */
const SHOP = {
  "a.prop.ts": `import { afterAll, gen, property } from "proptest"; import { discount } from "./shop"; import "dep";
    const seen = [];
    property("shop", { runs: 100, size: 50 }, gen.string({ chars: "SUMERDPNY25" }), (code) => void seen.push(code) || discount(code) >= 0);
    afterAll(() => console.log("cases: " + [...seen.join()].reduce((sum, char) => (sum * 31 + char.charCodeAt(0)) | 0, 0) + "," + seen.find(discount)));`,
  "shop.ts": 'export * from "./codes.js"; import type { T } from "./types";',
  "codes.ts": 'export const discount = (code: string): number => (code === "SUMMER25" ? 25 : 0);',
  "types.ts": 'export type T = "UNUSED";',
  "node_modules/dep/package.json": "{}",
  "node_modules/dep/index.js": 'exports.f = (a) => a === "DEPENDENCY";',
};
const casesIn = ({ text }) => /cases: (\S*)/.exec(text)[1].split(",");
let underCommand;
function casesUnderCommand() {
  underCommand ??= project(SHOP).run("--seed", 1).then(casesIn);
  return underCommand;
}

test("the Vite plugin gives a file the same cases", async () => {
  const config = 'import proptest from "proptest/vite"; export default { plugins: [proptest()] };';
  const app = install(project({ ...SHOP, "vitest.config.js": config }), ["vitest", ".bin/vitest"]);
  const cases = casesIn(await shell(app, "node_modules/.bin/vitest run", { PROPTEST_SEED: "1" }));
  expect(cases).toContain("SUMMER25");
  expect(cases).toEqual(await casesUnderCommand());
});

describeInBrowser("a browser", () => {
  test("gives a file the same cases", async () => {
    expect(casesIn(await project(SHOP).run("--seed", 1, "--browser"))).toEqual(await casesUnderCommand());
  });
});
