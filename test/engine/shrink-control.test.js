import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

/** The first inputs that failed, every input after them, and the failure. */
function watch(settings, gens, body) {
  const calls = [];
  const { failure } = runProperty(settings, ...gens, (...args) => {
    const holds = body(...args);
    if (!holds || calls.length > 0) calls.push(args.slice(0, -1));
    return holds;
  });
  return { first: calls[0], calls, failure };
}

describe("noShrink", () => {
  test.each(SEEDS)("keeps its values in their places while the rest shrinks (seed %i)", (seed) => {
    const kept = gen.array(gen.int(1, 1000), { min: 2 }).noShrink();
    const { first, calls, failure } = watch({ seed }, [kept, kept, gen.int(0, 1000)], (_a, _b, n) => n < 100);
    expect(failure.inputs).toEqual([first[0], first[1], 100]);
    for (const call of calls) expect(call.slice(0, 2)).toEqual(first.slice(0, 2));
  });

  test.each(SEEDS)("lets an element go whole (seed %i)", (seed) => {
    const { first, failure } = watch({ seed }, [gen.array(gen.int(1, 1000).noShrink())], (xs) => xs.length < 3);
    expect(failure.inputs[0]).toHaveLength(3);
    expect(first[0]).toEqual(expect.arrayContaining(failure.inputs[0]));
  });

  test.each(SEEDS)("holds for a draw (seed %i)", (seed) => {
    let first;
    const { failure } = runProperty({ seed }, (t) => {
      const [kept, n] = [t.draw(gen.int(1, 1e6).noShrink()), t.draw(gen.int(0, 1000))];
      if (n >= 100) first ??= kept;
      return n < 100;
    });
    expect(failure.inputs).toEqual([first, 100]);
  });
});

describe("shrinkWith", () => {
  const halving = gen.int(1000, 1e6).shrinkWith((n) => [0, Math.floor(n / 2)]);

  test.each(SEEDS)("follows the suggestions alone, and the result replays (seed %i)", (seed) => {
    const { first, calls, failure } = watch({ seed }, [halving, gen.int()], (n, m) => n < 10 || m < 5);
    let expected = first[0];
    while (expected >= 20) expected = Math.floor(expected / 2);
    expect(failure.inputs).toEqual([expected, 5]);
    // The final run is made from the recorded choices alone.
    expect(calls.at(-1)).toEqual([expected, 5]);
  });

  test("works in a draw, inside a collection, and with a generator function", () => {
    const counting = gen.int(500, 1000).shrinkWith(function* () {
      for (let n = 0; n <= 7; n++) yield n;
    });
    const { failure } = runProperty({ seed: 1 }, (t) => t.draw(gen.array(counting)).every((n) => n < 7));
    expect(failure.inputs).toEqual([[7]]);
  });

  test("ends when the suggestions go round in a circle", () => {
    const swapping = gen.tuple(gen.int(1, 400), gen.int(500, 900)).shrinkWith(([a, b]) => [
      [a, b],
      [b, a],
    ]);
    const { failure } = runProperty({ seed: 1 }, swapping, () => false);
    expect(failure.shrinks).toBe(1);
  });

  test("adds no value to random runs or to proofs", () => {
    const seen = [];
    const small = gen.int(5, 7).shrinkWith(() => [-1]);
    expect(runProperty(small, (n) => void seen.push(n))).toMatchObject({ status: "proved", runs: 3 });
    expect(seen).toEqual([5, 6, 7]);
    expect(new Set(gen.array(small).sample(500, 1).flat())).toEqual(new Set([5, 6, 7]));
  });

  test.each([
    [() => JSON.parse("{"), /shrinkWith \(SyntaxError/],
    [(n) => n - 1, /must return a list of simpler values/],
  ])("reports a function that goes wrong, and keeps the failure", (simpler, reason) => {
    const { failure, report } = runProperty(
      { seed: 1 },
      gen.int(1, 1e6).shrinkWith(simpler),
      gen.int(),
      (_, m) => m < 5,
    );
    expect(failure.inputs[1]).toBe(5);
    expect(report).toMatch(reason);
  });

  test("needs a function", () => {
    expect(() => gen.int().shrinkWith([1])).toThrow("shrinkWith takes a function");
  });
});
