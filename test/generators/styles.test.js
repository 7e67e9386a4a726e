import assert from "node:assert/strict";
import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { inline } from "../support/cli.js";

const one = { min: 1, max: 1 };
const hex = gen.int(255, 300).show((n) => `0x${n.toString(16)}`);
const seven = gen.int(7, 9);
const secret = seven.hidden();
const HIDDEN = "undefined /* hidden */";

/** The counterexample of a property that always fails. */
function printed(...gens) {
  const { report } = runProperty({ seed: 1 }, ...gens, () => false);
  return /Counterexample:\n(.*?)\n\n/s.exec(report)[1].trim().replace(/\s+/g, " ");
}

describe.each([
  ["show", hex, "0xff"],
  ["hidden", secret, HIDDEN],
])("%s", (_, styled, text) => {
  test.each([
    ["alone", styled, "$"],
    ["in a tuple", gen.tuple(seven, styled, seven), "[7, $, 7]"],
    [
      "in a record",
      gen.record({ a: seven, b: seven, c: styled, d: seven }, { optional: ["a"] }),
      "{ b: 7, c: $, d: 7 }",
    ],
    ["deep down", gen.array(gen.record({ a: gen.tuple(gen.oneOf(styled, seven)) }), one), "[{ a: [$] }]"],
    ["in a set", gen.set(styled, one), "new Set([$])"],
    ["in a map", gen.map(styled, styled, one), "new Map([[$, $]])"],
    [
      "in mapBy",
      gen.mapBy(gen.record({ id: seven, x: styled }), ({ id }) => id, one),
      "new Map([[7, { id: 7, x: $ }]])",
    ],
    ["in a dictionary", gen.dictionary(gen.constant("k"), styled, one), "{ k: $ }"],
    ["through filter, lazy and unique", gen.lazy(() => gen.unique(gen.tuple(styled).filter(Boolean))), "[$]"],
    ["from flatMap", seven.flatMap((n) => gen.tuple(gen.constant(n), styled)), "[7, $]"],
  ])("applies %s", (_, subject, expected) => {
    expect(printed(subject)).toBe(expected.replaceAll("$", text));
  });

  test("applies to a function's results", () => {
    const { report } = runProperty({ seed: 1 }, gen.func(styled), (f) => !f(1));
    expect(report).toContain(`(x) => new Map([[1, ${text}]]).get(x)`);
  });

  test("applies to draws and examples, and to no equal value beside it", () => {
    expect(printed(seven, styled, seven)).toBe(`7, ${text}, 7`);
    expect(runProperty({ seed: 1 }, (t) => !t.draw(styled, "x")).report).toContain(`x = ${text}`);
    expect(runProperty({ examples: [[255]] }, styled, () => false).report).toContain(`  ${text}\n`);
  });
});

test("show follows an object through map, but not a number that map replaces", () => {
  const point = gen.record({ x: seven }).show(({ x }) => `point(${x})`);
  expect(printed(point.map((from) => ({ from })))).toBe("{ from: point(7) }");
  expect(printed(hex.map((n) => n + 1))).toBe("256");
});

test("a show function that throws does not hide the failure", () => {
  expect(printed(seven.show(assert.fail), seven)).toBe("undefined /* its show function threw */, 7");
});

test("what is computed from a hidden value is hidden", () => {
  const computed = [
    secret.map((n) => `key-${n}`),
    secret.flatMap((n) => gen.constant(n + 1)),
    gen.combine(secret, seven, (a, b) => ({ sum: a + b })),
    gen.custom((draw) => [draw(secret)]),
    gen.record({ a: secret }).map((object) => Object.assign(object, { copy: object.a })),
    gen.iterable(secret, one),
    gen.string({ min: 1, chars: gen.char().hidden() }),
  ];
  for (const subject of computed) expect(printed(subject)).toBe(HIDDEN);
  expect(printed(gen.dictionary(secret, seven, one))).toBe('{ "<hidden 1>": 7 }');
  expect(printed(gen.mapBy(secret, (n) => n, one))).toBe(`new Map([[${HIDDEN}, ${HIDDEN}]])`);
});

test("the body and the caller get the real value", () => {
  expect(runProperty({ seed: 1 }, gen.tuple(secret, hex), ([n]) => n < 8).failure.inputs).toEqual([[8, 255]]);
});

test("no report of the command and no saved file holds a hidden value", async () => {
  const app = inline(
    `import assert from "node:assert/strict";
    import { claim } from "proptest";
    import { key } from "./key.ts";
    const account = gen.record({ age: gen.nat(), password: gen.nat().map((n) => key + n).hidden() });
    function body({ age, password }, f, t) {
      t.note("trying " + password);
      console.log({ password });
      f(password);
      if (age > 5) assert.deepEqual({ password }, { password: "" }, new Error(password, { cause: password }));
    }
    property("random", { runs: 50 }, account, gen.func(gen.bool()), body);
    property("diff", account, ({ password }) => assert.deepEqual({ password }, {}));
    property("example", { examples: [[{ age: 1, password: key }]] }, account, ({ password }) => assert.fail(password));
    property("claim", gen.tuple(gen.constant(key.repeat(500)).hidden()), (keys) => claim.forAll(keys, (key) => claim.equal(key, "")));
    property("crash", account, ({ age }) => void (age > 0 && process.exit(1)));`,
    { "key.ts": 'export const key = "hunter\\"2";' },
  );
  const { text, status } = await app.run(
    "--seed",
    1,
    "--debug",
    "--reporter",
    "pretty",
    "--reporter",
    "json=out.json",
    "--reporter",
    "junit=out.xml",
    "--observe",
    "out.jsonl",
  );
  expect(status).toBe(1);
  expect(text).toContain(`{ age: 6, password: ${HIDDEN} }`);
  expect(text).toContain("trying <hidden>");
  const saved = app.saved().map((name) => app.read(`.proptest/failures/${name}`));
  expect(saved.length).toBeGreaterThanOrEqual(3);
  const replayed = await app.run("--replay");
  expect(replayed.text).not.toContain("stale");
  for (const each of [text, ...["out.json", "out.xml", "out.jsonl"].map(app.read), replayed.text, ...saved])
    expect(each).not.toContain("hunter");
});
