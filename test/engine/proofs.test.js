import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { Enumeration } from "../../src/lib/choice/enumerate.js";
import { EVERYTHING } from "../../src/lib/choice/range.js";
import { DOMAINS, range, sorted } from "../support/proofs.js";

const take = (values, count) => Array.from({ length: count }, () => values.next().value);

function countsOf(values) {
  const counts = new Map();
  for (const key of sorted(values)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** Pauses and divides wherever `shouldCut` says, as a pool of workers might. */
function inPieces(generator, piece, shouldCut) {
  const enumeration = new Enumeration(1e6, piece);
  const values = [];
  for (;;) {
    try {
      values.push(enumeration.source.draw(generator));
    } catch {
      // A filter rejected it.
    }
    if (!enumeration.advance()) return values;
    if (!shouldCut()) continue;
    return [...values, ...enumeration.rest(shouldCut()).flatMap((rest) => inPieces(generator, rest, shouldCut))];
  }
}

describe.each(Object.entries(DOMAINS))("%s", (_, [generator, expected]) => {
  test("as an argument or a draw, each value runs once and the property is proved", () => {
    const [asArgument, asDraw] = [[], []];
    const proved = { status: "proved", runs: expected.length };
    expect(runProperty(generator, (value) => void asArgument.push(value))).toMatchObject(proved);
    expect(runProperty((t) => void asDraw.push(t.draw(generator)))).toMatchObject(proved);
    expect([sorted(asArgument), sorted(asDraw)]).toEqual([sorted(expected), sorted(expected)]);
  });

  test("values() lists them", () => {
    expect(sorted([...generator.values()])).toEqual(sorted(expected));
  });

  test("however it is cut up, the pieces give the same values in the same order", () => {
    for (const [seed, odds] of [1, 2, 2, 3, 7].entries()) {
      const rolls = gen.int(1, odds).stream(seed);
      expect(inPieces(generator, EVERYTHING, () => rolls.next().value === 1)).toEqual([...generator.values()]);
    }
  });

  test("exhaustive() meets each value equally often", () => {
    const seen = [];
    const result = runProperty({ runs: 300 }, gen.int(), generator.exhaustive(), (_, value) => void seen.push(value));
    const turns = Math.ceil(300 / expected.length);
    expect(result).toMatchObject({ status: "passed", runs: turns * expected.length });
    expect(countsOf(seen)).toEqual(new Map(sorted(expected).map((key) => [key, turns])));
  });
});

describe("a plain run", () => {
  const dependent = (t) => void t.draw(gen.int(1, t.draw(gen.int(1, 4))));
  const flat = gen.int(1, 4).flatMap((n) => gen.int(1, n));

  test.each([
    ["arguments", [gen.int(1, 5), gen.bool(), () => {}]],
    ["flatMap", [flat, () => {}]],
    ["draws", [dependent]],
    ["an argument and a draw", [gen.bool(), (_, t) => void t.draw(gen.int(1, 5))]],
  ])("of ten inputs is proved by ten runs and not by nine: %s", (_, args) => {
    expect(runProperty({ runs: 10 }, ...args)).toMatchObject({ status: "proved", runs: 10 });
    expect(runProperty({ runs: 9 }, ...args)).toMatchObject({ status: "passed", runs: 9 });
  });

  test("covers every table of a generated function", () => {
    const seen = [];
    expect(
      runProperty(gen.func(gen.bool()), (f) => void seen.push([f(1), f(2), f(1)].map(Number).join(""))).status,
    ).toBe("proved");
    expect(seen).toEqual(["000", "010", "101", "111"]);
  });

  test("finds the one failing input wherever it is", () => {
    for (const bad of [0, 1, 500, 999]) {
      expect(runProperty(gen.int(0, 999), (n) => n !== bad).failure.inputs).toEqual([bad]);
    }
  });

  test("is not proved when only its last case draws from a large domain, even if the body catches everything", () => {
    const { status } = runProperty(gen.int(0, 9), (n, t) => {
      try {
        if (n === 9) t.draw(gen.string());
      } catch {
        return false;
      }
    });
    expect(status).toBe("passed");
  });

  test("is not proved when its draws change from case to case", () => {
    let calls = 0;
    expect(runProperty((t) => void t.draw(gen.int(0, calls++ % 2 ? 1 : 5))).status).toBe("passed");
    calls = 0;
    expect(runProperty((t) => void (calls++ === 0 && t.draw(gen.bool()))).status).toBe("passed");
  });

  test("is not proved, and ends, when a loop of draws has no bound", () => {
    for (const stop of [false, true]) {
      const { status } = runProperty({ runs: 200 }, (t) => {
        for (let i = 0; i < 10_000 && t.draw(gen.bool()) !== stop; ) i++;
      });
      expect(status).toBe("passed");
    }
  });

  test("is sampled when it counts passes or failures", () => {
    expect(runProperty({ seed: 1, minSuccess: 300 }, gen.bool(), (b) => b).status).toBe("passed");
    expect(runProperty({ seed: 1, maxFailure: 1 }, gen.bool(), (b) => b).status).toBe("failed");
  });

  test("does not claim to have enumerated a case that it drew at random", () => {
    expect(runProperty((t) => t.draw(gen.string()) === 0).report).toContain("Found after 1 case");
  });

  test("gives up on a domain that filters or assumptions emptied", () => {
    const nothing = gen.bool().filter(() => false);
    expect(runProperty(nothing, () => true)).toMatchObject({ status: "gave-up", runs: 0, discards: 2 });
    expect(runProperty(gen.bool(), (_, t) => t.discard()).status).toBe("gave-up");
    expect(runProperty((t) => t.draw(nothing)).status).toBe("gave-up");
  });
});

describe("values()", () => {
  const deepFirst = gen.lazy(() => gen.oneOf(gen.tuple(deepFirst, deepFirst), gen.bool()));

  test("a recursion whose first branch goes deeper still yields", () => {
    const first = sorted(take(deepFirst.values(), 200));
    expect(new Set(first).size).toBe(200);
    expect(first).toEqual(expect.arrayContaining(["false", "true", "[true,[false,true]]"]));
  });

  test("a generated function can be called while the list is being read", () => {
    for (const f of gen.func(gen.int()).values()) expect(f(1)).toBe(f(1));
  });

  test("goes as nested loops do, simplest first, and makes only what is asked for", () => {
    let made = 0;
    const pairs = gen.int(1, 1000).flatMap((a) => gen.int(-1, 1).map((b) => ++made && [a, b]));
    expect(take(pairs.values(), 4).join(" ")).toBe("1,0 1,1 1,-1 2,0");
    expect(made).toBe(4);
    expect(take(gen.int().values(), 5)).toEqual([0, 1, -1, 2, -2]);
  });

  test.each([
    ["arrays", gen.array(gen.bool()), [[], [true], [true, true, true], [false, true, false, false]]],
    [
      "pairs",
      gen.tuple(gen.int(), gen.int()),
      [
        [0, 0],
        [-5, 4],
      ],
    ],
    ["strings", gen.string(), ["", "z", "cab"]],
    [
      "trees",
      gen.recursive(gen.constant(0), (self) => gen.tuple(self, self)),
      [
        [
          [[0, 0], 0],
          [0, 0],
        ],
      ],
    ],
    ["a late infinity", gen.int(0, 4).flatMap((n) => (n === 2 ? gen.string() : gen.constant(n))), [0, 1, "b", 3, 4]],
  ])("reaches every corner of a vast domain, once each: %s", (_, generator, wanted) => {
    const first = sorted(take(generator.values(), 2000));
    expect(new Set(first).size).toBe(2000);
    expect(first).toEqual(expect.arrayContaining(sorted(wanted)));
  });

  test("ends on an emptied domain, and lets a generator's error through", () => {
    expect([
      ...gen
        .bool()
        .filter(() => false)
        .values(),
    ]).toEqual([]);
    expect(() => [
      ...gen
        .bool()
        .map(() => JSON.parse("{"))
        .values(),
    ]).toThrow(SyntaxError);
  });
});

describe("exhaustive()", () => {
  test("several arguments meet in every combination, and raise the run count", () => {
    const seen = [];
    const args = [gen.int(1, 6).exhaustive(), gen.string(), gen.int(1, 4).exhaustive()];
    expect(runProperty({ runs: 5 }, ...args, (a, _, b) => void seen.push([a, b])).runs).toBe(24);
    expect(sorted(seen)).toEqual(sorted(range(1, 6).flatMap((a) => range(1, 4).map((b) => [a, b]))));
  });

  test("the arguments beside it stay independent of it", () => {
    const seen = new Set();
    runProperty({ seed: 1 }, gen.int(0, 7).exhaustive(), gen.int(0, 3), gen.int(), (a, b) => void seen.add(`${a}${b}`));
    expect(seen.size).toBe(32);
  });

  test("it shares a unique pool with the arguments beside it", () => {
    const id = gen.unique(gen.int(1, 3));
    expect(runProperty({ seed: 1 }, id, id.exhaustive(), id, gen.int(), (a, b, c) => a + b + c === 6).status).toBe(
      "passed",
    );
  });

  test("alone, it is a proof of any size", () => {
    expect(runProperty(gen.int(1, 2500).exhaustive(), () => true)).toMatchObject({ status: "proved", runs: 2500 });
  });

  test("it finds one value in thousands, and shrinks", () => {
    const { failure } = runProperty(gen.int(0, 4999).exhaustive(), gen.string(), (n) => n !== 4321);
    expect(failure.inputs).toEqual([4321, ""]);
  });

  test("discards on another argument keep the counts equal, and a value that is ruled out is passed over", () => {
    const seen = [];
    const result = runProperty({ seed: 1, runs: 40 }, gen.int(0, 3).exhaustive(), gen.int(), (a, b, t) => {
      t.assume(a !== 2 && b % 2 === 0);
      seen.push(a);
    });
    expect(result.status).toBe("passed");
    expect(Object.fromEntries(countsOf(seen))).toEqual({ 0: 10, 1: 10, 3: 10 });
    expect(runProperty({ runs: 4 }, gen.bool().exhaustive(), gen.int(), (...all) => all[2].discard()).status).toBe(
      "gave-up",
    );
  });

  test.each([
    [() => [gen.string().exhaustive()], /infinitely many/],
    [() => [gen.bool(), gen.int().exhaustive()], /Argument 2 .* 4,294,967,296 values/],
    [() => [gen.int(1, 5000).exhaustive(), gen.int(1, 5000).exhaustive()], /Argument 2 .* 25,000,000 values/],
    [
      () => [
        gen
          .bool()
          .flatMap(() => gen.string())
          .exhaustive(),
      ],
      /Argument 1 .* infinitely many/,
    ],
    [
      () => [
        gen
          .bool()
          .filter(() => false)
          .exhaustive(),
      ],
      /no value/,
    ],
    [() => [gen.tuple(gen.bool().exhaustive())], /last call on an argument/],
  ])("misuse is an error: %s", (gens, message) => {
    expect(() => runProperty(...gens(), () => true)).toThrow(message);
  });
});
