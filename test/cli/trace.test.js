import { beforeAll, describe, expect, test } from "vitest";
import { describeInBrowser } from "../support/browser.js";
import { inline } from "../support/cli.js";

const CART = `export enum Tier { Basic, Gold }
export interface Item { price: number; quantity: number }
export function total(cart: Item[]): number {
  let sum = 0;
  for (const { price, quantity } of cart) {
    sum += price * quantity;
    if (quantity > 7) {
      sum -= 5;
    }
  }
  return sum;
}
export function parse(n: number): number {
  if (n % 2 === 0) return n;
  if (n > 90) {
    const reason = "too large";
    throw new RangeError(reason);
  }
  return -n;
}
export function scattered(n: number): number {
  if (n < 50) return 0;
  ${[1, 2, 3, 4, 5, 6].map((i) => `if (n > ${i}) {\n    n++;\n  }`).join("\n  ")}
  return n;
}
export function twoWays(n: number): boolean {
  if (n % 4 === 1) {
    return false;
  }
  if (n % 4 === 3) {
    return false;
  }
  return true;
}
let table: number[] | undefined;
export function lookUp(n: number): number {
  if (!table) {
    table = [1, 2, 3];
  }
  return n + table.length;
}
`;

const PROPERTIES = `import assert from "node:assert";
import { basename } from "node:path";
import * as cart from "./cart.js";
import { lookUp, parse, scattered, Tier, total, twoWays } from "./cart.js";
const digit = gen.int(0, 9);
const percent = gen.int(0, 99);
const item = gen.record({ price: gen.int(0, 0), quantity: digit });
const sum = (xs: number[]) => xs.reduce((a, b) => a + b, 0);
const expect = (actual: unknown) => ({ toBe: (wanted: unknown) => assert.equal(actual, wanted) });
const isOdd = (n: number) => n % 2 === 1;
property("returned", gen.array(item, { max: 3 }), (cart) => total(cart) >= 0);
property("thrown", percent, (n) => void parse(n));
property("asserted", digit, (n) => { for (const limit of [20, 5]) assert(n + 1 <= limit, "too large"); });
property("expected", digit, (n) => { expect(n * 2 < 10).toBe(true); });
property("compared", digit, (n) => { assert.ok(n >= 0); assert.equal(n, 5); });
property("awaited", digit, async (n) => (await Promise.resolve(n + 1)) < 3);
property("short circuit", digit, (n) => n >= 0 && n < 4 && sum([n]) < 100);
property("every", digit, (n) => [1, 2, n + 3, 4].every((x) => x * 2 < 10));
property("effects", digit, (n) => { const xs = [n, 7]; return sum(xs) === xs.pop()! + xs.length - 1; });
property("as written", digit, (n) => {
  const total = 'a';
  return (
    (n as number) * 1_000 < 0x10 || // small
    total
      .concat(\`\${n}\`) === undefined || n + 5 === Tier.Gold
  );
});
class Counter { #n = 0; get next() { return this.#n++; } }
property("private", digit, (n) => { const counter = new Counter(); return counter.next + n < 2; });
property("enum first", digit, (n) => Tier.Gold !== (n));
property("enum last", digit, (n) => cart.lookUp(n) % 4 !== Tier.Basic);
property("imported", digit, (n) => { assert(basename(String(n)) !== "2"); });
property("variable", digit, (n) => { const isSmall = n * 2 < 5; isOdd(n); return isSmall; });
property("finally", digit, (n) => { try { return n < 2; } finally { isOdd(2); } });
property("invariant", (t) => { let n = 0; t.repeat({ add: () => void n++ }, { invariant: () => n < 2 }); });
property("literal", digit, (n) => { if (n > 3 && !isOdd(n)) return false; });
property("caught", digit, (n) => {
  try { assert(n < 0); } catch {}
  throw new Error("later");
});
property("overlapping", digit, async (n) => {
  await Promise.all([n, 0].map(async (x) => assert((await x) < 3)));
});
property("hidden", gen.string({ min: 3 }).hidden(), (password) => password.length + 1 < 3);
property("hidden and mapped", gen.string({ min: 3 }).hidden().map((s) => s.length), (n) => n + 1 < 3);
property("unshrunk", { shrink: false }, gen.array(item), (cart) => total(cart) >= 0);
property("scattered", percent, (n) => scattered(n) === 0);
property("two ways", percent, (n) => twoWays(n));
property("first use", percent, (n) => lookUp(n) < 50);
`;

const partsOf = ({ expression }) => expression?.map(({ text, value }) => `${text} → ${value}`);
const linesOf = ({ suspects }) => suspects?.map(({ file, line }) => `${file}:${line}`);

describe("a failure that is traced", () => {
  const failures = {};
  beforeAll(async () => {
    const { properties } = await inline(PROPERTIES, { "cart.ts": CART }).json("--seed", "1");
    for (const { name, failure } of properties) failures[name] = failure;
  });

  test.each([
    ["returned", ["total(cart) >= 0 → false", "total(cart) → -5"]],
    ["asserted", ["n + 1 <= limit → false", "n + 1 → 6", "n → 5", "limit → 5"]],
    ["expected", ["n * 2 < 10 → false", "n * 2 → 10", "n → 5"]],
    [
      "awaited",
      ["(await Promise.resolve(n + 1)) < 3 → false", "await Promise.resolve(n + 1) → 3", "n + 1 → 3", "n → 2"],
    ],
    ["private", ["counter.next + n < 2 → false", "counter.next + n → 2", "counter.next → 0", "n → 2"]],
    ["enum first", ["Tier.Gold !== (n) → false", "n → 1"]],
    ["enum last", ["cart.lookUp(n) % 4 !== Tier.Basic → false", "cart.lookUp(n) % 4 → 0", "cart.lookUp(n) → 4"]],
    ["imported", ['basename(String(n)) !== "2" → false', 'basename(String(n)) → "2"', 'String(n) → "2"']],
    ["variable", ["n * 2 < 5 → false", "n * 2 → 6", "n → 3"]],
    ["finally", ["n < 2 → false", "n → 2"]],
    ["invariant", ["n < 2 → false", "n → 2"]],
  ])("shows the parts of a condition: %s", (name, parts) => {
    expect(partsOf(failures[name])).toEqual(parts);
  });

  test("leaves out what was not evaluated, and the elements that passed", () => {
    expect(partsOf(failures["short circuit"])).toContain("n < 4 → false");
    expect(partsOf(failures["short circuit"]).slice(1).join()).not.toContain("sum");
    expect(partsOf(failures.every).slice(-3)).toEqual(["x * 2 < 10 → false", "x * 2 → 10", "x → 5"]);
  });

  test("gives each part the value that it had in its one evaluation", () => {
    expect(partsOf(failures.effects)).toEqual(
      expect.arrayContaining(["sum(xs) → 8", "xs → [1, 7]", "xs.pop() → 7", "xs.length → 1"]),
    );
  });

  test("quotes the source, not the bundle", () => {
    expect(failures["as written"].expression[0].text).toBe(
      // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source text
      "(n as number) * 1_000 < 0x10 || total.concat(`${n}`) === undefined || n + 5 === Tier.Gold",
    );
  });

  test.each(["thrown", "compared", "literal", "caught", "overlapping", "hidden", "hidden and mapped", "unshrunk"])(
    "shows no condition: %s",
    (name) => {
      expect(failures[name].expression).toBeUndefined();
    },
  );

  test("names the lines that only failing cases run", () => {
    expect(failures.returned.suspects).toEqual([{ file: "cart.ts", line: 8, text: "sum -= 5;" }]);
    expect(linesOf(failures.thrown)).toEqual(["cart.ts:16", "cart.ts:17"]);
  });

  test.each(["scattered", "two ways", "first use", "short circuit", "unshrunk"])("names no lines: %s", (name) => {
    expect(failures[name].suspects).toBeUndefined();
  });
});

describe("tracing", () => {
  const LOG = `import { appendFileSync } from "node:fs";
const log = (text: unknown) => appendFileSync("log", text + "\\n");
`;

  test("leaves hooks, callbacks, output and later properties as they were", async () => {
    const dir = inline(`${LOG}
console.log("loaded");
suite("set up", () => {
  beforeAll(() => log("beforeAll"));
  afterAll(() => log("afterAll"));
  property("hooked", gen.int(0, 9), (n) => n < 5);
});
property("slow", gen.constant(1), async (n) => { await new Promise((done) => setTimeout(done, 300)); return n < 0; });
const onFinalFailure = () => log("final");
property("traced", { onFinalFailure }, gen.int(0, 99), (n) => { log(n); return n < 50; });
property("later", gen.constant(1), () => log("later"));
`);
    const { stdout } = await dir.run("--workers", "1", "--seed", "1");
    expect(stdout.match(/^.*loaded$/gm)).toHaveLength(1);
    expect(stdout).toMatch(/n < 50\n +n = 50\n/);
    expect(stdout).not.toMatch(/n = [15]\n/);
    const log = dir.read("log").trim().split("\n");
    expect(log.filter((line) => Number.isNaN(Number(line)))).toEqual(["beforeAll", "afterAll", "final", "later"]);
    expect(log.length - log.indexOf("later") - 1).toBeLessThanOrEqual(203);
    expect(log.at(-1)).toBe("50");
  });

  test("leaves the worker fit for the next file", async () => {
    const code = `import { appendFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
appendFileSync("threads", threadId + " ");
property("p", gen.int(0, 9), (n) => n + 1 < 5);`;
    const dir = inline(code);
    dir.write("b.prop.ts", dir.read("a.prop.ts"));
    await dir.run("--workers", 1);
    expect(dir.read("threads")).toMatch(/^(\d+ )\1{3}$/);
  });

  test("survives a case that hangs, and works under --bail and in a cycle of modules", async () => {
    const dir = inline(
      `import { below } from "./b.js";
export const LIMIT = 0;
property("hangs later", { examples: [[-1]] }, gen.int(0, 99), (n) => { while (n >= 0); below(n); return n > LIMIT * 2; });`,
      { "b.ts": 'import { LIMIT } from "./a.prop.js";\nexport const below = (n: number) => n < LIMIT;' },
    );
    const { properties, errors, status } = await dir.json("--bail");
    expect({ errors, status }).toEqual({ errors: [], status: 1 });
    expect(partsOf(properties[0].failure)).toEqual(["n > LIMIT * 2 → false", "n → -1", "LIMIT * 2 → 0", "LIMIT → 0"]);
    expect(properties[0].failure.suspects).toBeUndefined();
  });
});

describeInBrowser("in a browser", () => {
  test("a failure is traced too", async () => {
    const code = `import { parse } from "./cart.js";\nproperty("p", gen.int(0, 90), (n) => parse(n) >= 0);`;
    const [{ failure }] = (await inline(code, { "cart.ts": CART }).json("--browser", "--seed", "1")).properties;
    expect(partsOf(failure)).toEqual(["parse(n) >= 0 → false", "parse(n) → -1"]);
    expect(linesOf(failure)).toContain("cart.ts:19");
  });
});
