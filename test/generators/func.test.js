import { check, gen, runProperty } from "proptest";
import { expect, test } from "vitest";
import { show } from "../../src/lib/value/show.js";
import { inline } from "../support/cli.js";

const digit = gen.int(0, 9);
const evaluate = (code) => new Function(`return ${code}`)();

test("equal arguments get equal results, and others may not", () => {
  check({ seed: 1, runs: 300 }, gen.func(gen.int()), gen.json(), (f, x) => f(x, 1) === f(structuredClone(x), 1));
  expect(runProperty({ seed: 1 }, gen.func(gen.int()), (f) => f(1) === f("1")).status).toBe("failed");
});

test("the report holds the table of calls, shrunk", () => {
  const { report, failure } = runProperty({ seed: 1 }, gen.func(gen.nat()), (f) => f("a") <= f("b") + 5);
  expect(report).toContain('(x) => new Map([["a", 6], ["b", 0]]).get(x)');
  expect(report).not.toContain("never called");
  const [f] = failure.inputs;
  expect([f("b"), f("a")]).toEqual([0, 6]);
  expect(f("new")).toBe(f("new"));
});

test.each([
  ["no argument", [[]]],
  ["several primitives", [[1, 2n], [Number.NaN, "x"], [1]]],
  ["objects", [[{ a: [1] }], [{ a: [2] }, 3]]],
])("the table for %s is code that gives the same results", (_, calls) => {
  const { failure } = runProperty({ seed: 1 }, gen.func(digit), (f) => calls.some((args, i) => f(...args) !== i + 1));
  const pasted = evaluate(show(failure.inputs[0]));
  expect(calls.map((args) => pasted(...args))).toEqual(calls.map((_, i) => i + 1));
});

test("arguments and results are printed as they were before the body changed them", () => {
  const { report } = runProperty({ seed: 1 }, gen.record({ f: gen.func(gen.array(digit)) }), ({ f }) => {
    const list = [7];
    f(list).push(99);
    list.push(99);
    return false;
  });
  expect(report).toContain("[[[7]], []]");
  expect(report).not.toContain("99");
});

test("calls mix with draws, with other generators' code and with other functions", async () => {
  const { failure } = await runProperty({ seed: 1 }, gen.func(gen.func(digit)), async (f, t) => {
    const first = f(1)(2);
    await null;
    const n = t.draw(digit.filter((n) => f(0)(n) > 2));
    return first < 4 || n < 5 || t.draw(gen.func(digit))() < 6;
  });
  const [f, n, g] = failure.inputs;
  expect(n).toBeGreaterThanOrEqual(5);
  expect([f(1)(2), f(0)(n), g()]).toEqual([4, 3, 6]);
});

test.each([1, 2, 3])("a call made inside a draw keeps its choices apart from the draw's own (seed %i)", (seed) => {
  let last;
  const { failure } = runProperty({ seed, shrink: false }, gen.func(gen.int()), (f, t) => {
    const pair = t.draw(gen.custom((draw) => [f("key"), draw(gen.int())]));
    last = [f("key"), pair];
    return pair[0] === pair[1] || pair[0] === 0;
  });
  const [f, pair] = failure.inputs;
  expect([f("key"), pair]).toEqual(last);
});

test("a function stays pure after its case, and disturbs no later one", () => {
  const run = (callOld) => {
    const seen = [];
    check({ seed: 1, runs: 50 }, gen.func(gen.int()), (f, t) => {
      for (const old of callOld ? seen.slice(-2) : [])
        expect([old.f(0), old.f(seen.length)]).toEqual([old.result, old.f(seen.length)]);
      seen.push({ f, result: f(0), drawn: t.draw(gen.int()) });
    });
    return seen.map(({ result, drawn }) => [result, drawn]);
  };
  expect(run(true)).toEqual(run(false));
});

test("examples differ from each other, and not by the order of their calls", () => {
  const [forwards, backwards] = [gen.func(gen.int()).sample(20, 1), gen.func(gen.int()).sample(20, 1)];
  const results = forwards.map((f) => [f(1), f(2)]);
  expect(backwards.map((f) => [f(2), f(1)].reverse())).toEqual(results);
  expect(new Set(results.flat()).size).toBeGreaterThan(10);
});

test("a property over all small functions is proved", () => {
  const result = runProperty(gen.func(gen.bool()), gen.bool(), (f, x) => f(f(f(x))) === f(x));
  expect(result).toMatchObject({ status: "proved", runs: 6 });
});

test("the command prints the table, and the saved case is not stale, before or after a fix", async () => {
  const code = (body) => `property("monotone", gen.record({ f: gen.func(gen.nat()) }), ({ f }) => ${body});`;
  const app = inline(code("f(1) <= f(2)"));
  const inputs = ["{ f: (x) => new Map([[1, 1], [2, 0]]).get(x) }"];
  expect((await app.json("--seed", 1)).named.monotone.failure.inputs).toEqual(inputs);
  const replayed = await app.json("--replay");
  expect(replayed.named.monotone).toMatchObject({ status: "failed", failure: { inputs } });

  app.write("a.prop.ts", app.read("a.prop.ts").replace("f(1) <= f(2)", "f(3) >= 0"));
  const fixed = await app.run("--replay");
  expect(fixed.text).not.toContain("stale");
  expect(fixed.text).toContain("1 passed");
});
