// What someone who comes from fast-check or Vitest writes first: it works, or the error names the right form.
import fc from "fast-check";
import { check, claim, gen, prop, runProperty } from "proptest";
import { describe, expect, test } from "vitest";

const int = gen.int();
const holds = () => true;
const positive = prop.test("positive", (n) => n > 0);

describe("a first guess that cannot be accepted", () => {
  test.each([
    // Each of these would quietly test less than was meant.
    [() => gen.pick("a", "b"), "Put the values in a list: gen.pick([a, b])."],
    [() => gen.pick([1], [2]), "Put the values in a list"],
    [() => gen.constant(1, 2), "use gen.pick([a, b])"],
    [() => gen.option(int, { nil: null }), "Use gen.nullable for null"],
    [() => gen.nullable(int, { freq: 2 }), "gen.weighted for other odds"],
    [() => gen.bool(0.9), "gen.bool takes no options"],
    [() => gen.date(new Date(0), new Date(5)), "gen.date takes its options as { min, max, invalid }"],
    [() => gen.string({ chars: "a-z0-9" }), "Write /[a-z0-9]/u"],
    [() => gen.char("[A-F]"), "Write /[A-F]/u"],
    [() => gen.char("\\p{Lu}"), "Write /[\\p{Lu}]/u"],
    [() => int.filter(async () => false).example(), "the test cannot be async"],
    [() => int.example({ seed: 1 }), "A seed must be a number, not { seed: 1 }."],
    [() => check((t) => t.assume(Promise.resolve(false))), "Is an await missing?"],
    [() => check((t) => t.cleanup(new Map().clear())), "t.cleanup: its argument must be a function, not undefined."],
    [() => check(int, (a, b, c) => a + b !== c), "the body has 3 parameters, but gets only 1 value and t"],
    [() => check((t) => t.repeat({ a() {}, invariant: holds })), "t.repeat(actions, { invariant })"],
    [() => positive.forAll((order) => order.items), "p.forAll().on("],
    [() => positive.exists((order) => order.items), "p.exists().on("],

    [() => int.chain(gen.constant), "Use flatMap."],
    [() => int.sample({ numRuns: 2 }), "cannot take { numRuns: 2 } values. Write sample(count, seed?)."],
    [() => gen.int(5), "Write gen.int(min, max), or give one bound as { min } or { max }."],
    [() => gen.array(int, { minLength: 1 }), 'gen.array has no option "minLength". Use min.'],
    [() => gen.array(int, { selector: String }), "Use distinctBy."],
    [() => gen.set(int, { selector: String }), "Its options are min, max, distribution."],
    [() => gen.dictionary(gen.string(), int, { maxKeys: 1 }), "Use max."],
    [() => gen.string({ unit: "binary" }), "Use chars."],
    [() => gen.float({ noNaN: true }), "Use nan: false."],
    [() => gen.record({ a: int }, { requiredKeys: [] }), "Use optional to list the other fields."],
    [() => gen.string(gen.ascii()), "{ min, max, chars, maxBytes, distribution }, not a generator."],
    [() => gen.char({ property: "Lu" }), "such as /\\p{Lu}/u"],
    [() => gen.char(["a", "f"], ["0", "9"]), "in one list"],
    [() => gen.char("a", "b", "c"), "in one list"],
    [() => gen.enum(["a", "b"]), "use gen.pick"],
    [() => gen.oneOf([int, int]), "not an array. Spread it"],
    [() => gen.oneOf({ arbitrary: int, weight: 2 }), "use gen.weighted"],
    [() => gen.record({ kind: "a" }), 'not "a". For a fixed value, use gen.constant.'],
    [() => gen.record({ inner: { a: int } }), "use gen.record"],
    [() => gen.array(fc.integer()), "an arbitrary of fast-check"],
    [() => gen.option(fc.integer()), 'Import fc from "proptest/fast-check"'],
    [() => check(fc.integer(), holds), "input 1 must be a generator, not an arbitrary of fast-check"],
    [() => check([int, int], holds), "input 1 must be a generator, not an array"],
    [() => check({ a: int }, holds), "use gen.record"],
    [() => check(int, holds, { runs: 5 }), "before the generators. Write check(settings?, ...generators, body)."],
    [() => check(int, { runs: 5 }, holds), "the settings must come before the generators"],
    [() => check(fc.property(fc.integer(), holds)), "Write check(settings?, ...generators, body)."],
    [() => check({ numRuns: 5 }, int, holds), 'Unknown setting "numRuns". Use "runs".'],
    [() => check({ endOnFailure: true }, int, holds), "Use shrink: false."],
    [() => check(int, () => [claim.test("a", true)]), "Return claim.all(claims)."],
  ])("%s", (guess, advice) => {
    expect(guess).toThrow(expect.objectContaining({ name: "UsageError", message: expect.stringContaining(advice) }));
  });
});

test("a generator of one argument can be given to an array's map", () => {
  expect(gen.tuple(...["a", "b"].map(gen.constant), ...[["c"]].map(gen.pick)).example()).toEqual(["a", "b", "c"]);
  expect([...[gen.constant(1)].map(gen.option)[0].values()]).toEqual([undefined, 1]);
});

test("a hyphen that spans no usual range is a character", () => {
  expect([...gen.char("az-").values()]).toEqual(["a", "z", "-"]);
});

describe("the methods of t work apart from it", () => {
  test("destructured", () => {
    const { failure, report } = runProperty({ seed: 1 }, ({ draw, assume, note, repeat }) => {
      const limit = draw(gen.int(0, 9), "limit");
      assume(limit > 1);
      note("counting");
      const added = [];
      repeat({ add: ({ draw }) => added.push(draw(gen.int(0, 9))) }, { invariant: () => !added.includes(limit) });
    });
    expect(failure.inputs).toEqual([2, "add", 2]);
    expect(report).toContain("// counting");
  });

  test("as callbacks", () => {
    const { failure, report } = runProperty({ seed: 1 }, (t) => {
      const pair = [gen.int(0, 9), gen.int(0, 9)].map(t.draw);
      pair.forEach(t.assume);
      return false;
    });
    expect(failure.inputs).toEqual([1, 1]);
    expect(report).toContain("1 = 1");
  });

  test("each for its own case, while two properties run at once", async () => {
    const below = (limit) =>
      runProperty({ seed: 1 }, async ({ draw }) => {
        await null;
        return draw(gen.nat()) < limit;
      });
    const results = await Promise.all([below(10), below(20)]);
    expect(results.map(({ failure }) => failure.inputs)).toEqual([[10], [20]]);
  });

  test("but not after the case", () => {
    const kept = [];
    check(({ draw }) => void kept.push(draw));
    expect(() => kept[0](int)).toThrow("t.draw was called after its case had ended");
  });
});

test("t.note prints a value, and t.error keeps an error", () => {
  const error = new RangeError("too far");
  const { failure, report } = runProperty((t) => {
    t.note({ a: 1 });
    t.error(error);
  });
  expect(report).toContain("// { a: 1 }");
  expect(failure.error).toBe(error);
});

test("a very long counterexample keeps its ends in the report, and is whole in the result", () => {
  const rows = Array.from({ length: 300 }, (_, id) => ({ id, name: "a row" }));
  const { failure, report } = runProperty(gen.constant(rows), () => false);
  expect(report).toMatch(/id: 0,[\s\S]*… 252 more lines[\s\S]*id: 299,/);
  expect(report.split("\n").length).toBeLessThan(70);
  expect(failure.inputs[0]).toHaveLength(300);
});
