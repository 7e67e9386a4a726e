import { assertSatisfies, claim, gen, prop, runProperty } from "proptest";
import { describe, expect, test } from "vitest";

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];
const small = prop.test("small", (n) => n < 100);
const axioms = ({ failure }) => failure.explanation.causes.map(({ axiom }) => axiom);

test("a Prop stands as a body, and its failure is told for the shrunk input", () => {
  const { failure, report } = runProperty({ seed: 1 }, gen.array(gen.int()), small.forAll());
  expect(failure.inputs).toEqual([[100]]);
  expect(failure.explanation).toEqual({
    name: "∀ small",
    input: "[100]",
    axiomCount: 1,
    causeCount: 1,
    causes: [{ axiom: "small", reasons: [{ message: "Invalid input [100]" }], omitted: 0 }],
    tree: { name: "∀ small", children: [{ name: "small", children: [], omitted: 0 }], omitted: 0 },
  });
  expect(report).toContain(small.forAll().check([100]).report);
  expect(runProperty({ seed: 1 }, gen.int(0, 99), small).status).toBe("proved");
});

test("a Prop gets several values as a tuple", () => {
  const ordered = prop.test("ordered", (pair) => pair.length === 2 && pair[0] <= pair[1]);
  expect(runProperty(gen.int(0, 3), gen.int(3, 5), ordered).status).toBe("proved");
  expect(runProperty(gen.int(0, 3), gen.int(0, 3), ordered).failure.explanation.input).toBe("[1, 0]");
});

test("an async body may return a claim, which is explained before any cleanup", async () => {
  const { failure } = await runProperty({ seed: 1 }, gen.int(), async (n, t) => {
    const store = [n];
    t.cleanup(() => store.pop());
    return claim.equal("empty", store, []);
  });
  expect(failure.message).toContain("Expected [], but got [0]");
});

test("assertSatisfies in a body gives the same data, and an atom's error keeps its stack", () => {
  const parses = prop.test("parses", (text) => JSON.parse(text) !== undefined);
  const result = runProperty({ seed: 1 }, gen.string(), (text) => assertSatisfies(text, parses));
  expect(axioms(result)).toEqual(["parses"]);
  expect(result.report).toMatch(/Caused by: SyntaxError/);
});

test("misuse is not a counterexample", () => {
  expect(() => runProperty(gen.int(), () => small)).toThrow("The body returned a Prop");
  expect(() => runProperty(small)).toThrow("a Prop needs a generator");
  const misused = prop.test("misused", () => gen.int(5, 1) !== undefined);
  expect(() => runProperty(gen.int(), misused.not())).toThrow(expect.objectContaining({ name: "UsageError" }));
});

describe("shrinking", () => {
  const shrunk = (seed, first, generator, body) => runProperty({ seed }, generator, starting(first, body));
  /** Passes until a case is found that `first` accepts, so that the test knows which failure is being shrunk. */
  function starting(first, body) {
    let isFound = false;
    return (value) => {
      isFound ||= first(value);
      return !isFound || body(value);
    };
  }

  test.each(SEEDS)("stays with the axiom that failed (seed %i)", (seed) => {
    const [rule1, rule2] = [(n) => claim.test("rule 1", n < 1000), (n) => claim.test("rule 2", n >= 10)];
    const branches = (n) => (n < 10 ? claim.test("bug A", false) : claim.test("bug B", n < 1000));
    for (const body of [(n) => rule1(n).and(rule2(n)), branches]) {
      expect(shrunk(seed, (n) => n > 5000, gen.int(0, 1e9), body).failure.inputs).toEqual([1000]);
    }
  });

  test.each(SEEDS)("does not slide from a claim to a plain false (seed %i)", (seed) => {
    const body = (n) => n >= 10 && claim.test("small", n < 1000);
    expect(shrunk(seed, (n) => n > 5000, gen.int(0, 1e9), body).failure.inputs).toEqual([1000]);
  });

  test.each(SEEDS)("need not keep every axiom failing (seed %i)", (seed) => {
    const body = (n) => claim.test("tiny", n < 10).and(claim.test("small", n < 1000));
    const result = shrunk(seed, (n) => n > 5000, gen.int(0, 1e9), body);
    expect([result.failure.inputs, result.failure.flaky, axioms(result)]).toEqual([[10], false, ["tiny"]]);
  });

  test.each(SEEDS)("is not held up by a name that quotes the input (seed %i)", (seed) => {
    const numbers = (xs) => claim.forAll(xs, (n) => claim.test(`${n} is small`, n < 100));
    expect(runProperty({ seed }, gen.array(gen.int()), numbers).failure.inputs).toEqual([[100]]);
    const word = (s) => claim.test(`the word ${s} is short`, s.length < 3);
    const letters = gen.array(gen.pick([..."abcdefgh"])).map((chars) => chars.join(""));
    expect(runProperty({ seed }, letters, word).failure.inputs).toEqual(["aaa"]);
    const text = (s) => claim.test(`${JSON.stringify(s)} is short`, s.length < 3);
    expect(runProperty({ seed }, gen.string(), text).failure.inputs).toEqual(
      runProperty({ seed }, gen.string(), (s) => s.length < 3).failure.inputs,
    );
  });
});
