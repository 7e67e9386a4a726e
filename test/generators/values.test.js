import { check, gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { show } from "../../src/lib/value/show.js";

const share = (values, test) => values.filter(test).length / values.length;
const digit = gen.int(0, 9);

describe("numbers", () => {
  test.each([
    ["int8", -128, 127],
    ["uint8", 0, 255],
    ["int16", -32768, 32767],
    ["uint16", 0, 65535],
    ["int32", -2147483648, 2147483647],
    ["uint32", 0, 4294967295],
    ["nat", 0, 2147483647],
    ["int64", -9223372036854775808n, 9223372036854775807n],
    ["uint64", 0n, 18446744073709551615n],
  ])("%s reaches both its ends", (name, min, max) => {
    expect(gen[name]().sample(1000, 1)).toEqual(expect.arrayContaining([min, max]));
  });

  test("uniform gives each tenth of the range a tenth of the values, alone or in a collection", () => {
    const uniform = gen.int({ min: 0, max: 999_999, distribution: "uniform" });
    for (const values of [uniform.sample(10_000, 1), gen.array(uniform).sample(2000, 1).flat()]) {
      for (let tenth = 0; tenth < 10; tenth++) {
        expect(Math.abs(share(values, (n) => Math.floor(n / 1e5) === tenth) - 0.1)).toBeLessThan(0.015);
      }
    }
  });

  test("pareto follows its law", () => {
    const values = gen.nat({ distribution: "pareto" }).sample(10_000, 1);
    for (const n of [1, 3, 20]) expect(share(values, (value) => value >= n)).toBeCloseTo((n + 1) ** -1.161, 1.5);
    expect(Math.max(...values)).toBeGreaterThan(500);
  });

  test.each([
    [32, 2 ** -126],
    [64, 2 ** -1022],
  ])("floats of %d bits include the special ones where they are allowed", (bits, leastNormal) => {
    const values = gen.float({ bits }).sample(2000, 1);
    for (const special of [0, -0, Infinity, -Infinity, Number.NaN])
      expect(values.some((x) => Object.is(x, special))).toBe(true);
    expect(values.some((x) => x !== 0 && Math.abs(x) < leastNormal)).toBe(true);
    expect(
      gen
        .float({ bits, min: 0 })
        .sample(2000, 1)
        .every((x) => x > 0 || Object.is(x, 0)),
    ).toBe(true);
  });

  test("floats keep within any bounds", () => {
    const finite = gen.float({ min: -1e38, max: 1e38, bits: 32 });
    check({ seed: 1, runs: 300 }, finite, finite, gen.pick([32, 64]), (a, b, bits, t) => {
      t.assume(a !== b);
      const [min, max] = [Math.min(a, b) - Math.abs(a) * 1e-9, Math.max(a, b) + Math.abs(b) * 1e-9];
      const values = t.draw(gen.array(gen.float({ min, max, bits }), { min: 20 }));
      return values.every((x) => x >= min && x <= max && (bits === 64 || Math.fround(x) === x));
    });
  });
});

describe("sequence", () => {
  test("goes in order and wraps round, in samples and in runs", () => {
    expect(gen.sequence({ from: 1, to: 6, step: 2 }).sample(7)).toEqual([1, 3, 5, 1, 3, 5, 1]);
    expect(gen.sequence({ from: 0, to: 0.3, step: 0.1 }).sample(5)).toEqual([0, 0.1, 0.2, 0.3, 0]);
    expect(gen.sequence({ from: 1, to: -1 }).sample(4)).toEqual([1, 0, -1, 1]);
    const seen = [];
    check({ runs: 100 }, gen.string(), gen.sequence({ from: 10, to: 49 }), (_, n) => void seen.push(n));
    expect(seen).toEqual(Array.from({ length: 100 }, (_, i) => 10 + (i % 40)));
  });

  test("steps through dates", () => {
    const hours = gen.sequence({ from: new Date(0), to: new Date(7_200_000), step: 3_600_000 });
    expect(hours.sample(4).map((date) => date.getUTCHours())).toEqual([0, 1, 2, 0]);
  });

  test("moves on from a value that is rejected", () => {
    const numbers = gen.sequence({ from: 0, to: 1e6 });
    expect(numbers.filter((n) => n % 3 === 2).sample(4)).toEqual([2, 2, 2, 5]);
    expect(runProperty({ runs: 50 }, numbers, (n, t) => t.assume(n % 2)).status).toBe("passed");
  });
});

test("__proto__ is an ordinary key", () => {
  const value = gen.constant({ polluted: true });
  const objects = [
    gen.record({ ["__proto__"]: value }),
    gen.record({ ["__proto__"]: value, other: digit }, { optional: ["other"] }),
    gen.dictionary(gen.constant("__proto__"), value, { min: 1 }),
    gen.json().filter((json) => Object.hasOwn(json ?? {}, "__proto__")),
  ];
  for (const object of objects.map((each) => each.example(1))) {
    expect(Object.keys(object)).toContain("__proto__");
    expect(Object.getPrototypeOf(object)).toBe(Object.prototype);
  }
});

test("weights set the shares", () => {
  const values = gen.weighted([1, gen.constant("a")], [3, gen.constant("b")]).sample(4000, 1);
  expect(share(values, (value) => value === "a")).toBeCloseTo(0.25, 1);
});

test("permutations and subsets vary over their whole range", () => {
  expect(new Set(gen.permutation("abcd").sample(500, 1).map(String)).size).toBe(24);
  const sizes = gen
    .subset(Array(30).keys())
    .sample(500, 1)
    .map((items) => items.length);
  expect(new Set(sizes).size).toBe(31);
});

test("iterables can be read twice, and print as code", async () => {
  const two = { min: 2, max: 2 };
  const items = gen.iterable(gen.constant(1), two).example();
  expect([...items, ...items, ...new Function(`return ${show(items)}`)()]).toEqual([1, 1, 1, 1, 1, 1]);
  expect(show(gen.asyncIterable(gen.constant(1), two).example())).toBe(
    "{ async *[Symbol.asyncIterator]() { yield* [1, 1]; } }",
  );
});

test("json and anything give every kind of value", () => {
  const kinds = (subject) =>
    [...new Set(subject.sample(1000, 1).map((value) => Object.prototype.toString.call(value).slice(8, -1)))]
      .sort()
      .join(" ");
  expect(kinds(gen.json())).toBe("Array Boolean Null Number Object String");
  expect(kinds(gen.anything())).toBe(
    "Array BigInt Boolean Date Map Null Number Object Set String Uint8Array Undefined",
  );
});

test("example, sample and stream agree for a seed, and differ without one", () => {
  const words = gen.string({ min: 20 });
  const [first, second] = words.stream(5);
  expect([words.example(5), words.sample(2, 5)]).toEqual([first, [first, second]]);
  expect(words.sample(9, 6)).not.toEqual(words.sample(9, 5));
  expect(words.sample(9)).not.toEqual(words.sample(9));
});

describe("limits", () => {
  test("an array of a million integers works", () => {
    const { status } = runProperty({ seed: 1, runs: 2 }, gen.array(gen.int(), { min: 1e6 }), (xs) => xs.length >= 1e6);
    expect(status).toBe("passed");
  });

  test("a case that never stops drawing is an error", () => {
    const flag = gen.bool();
    const endless = gen.custom((draw) => {
      for (;;) draw(flag);
    });
    expect(() => check({ seed: 1 }, gen.int(), endless, () => true)).toThrow("more than 10,000,000 choices");
  });
});

test.each(
  [
    [() => gen.int8({ max: 128 }), "gen.int8: max must be a number from -128 to 127, not 128."],
    [() => gen.uint64({ min: 1 }), "gen.uint64: min must be a bigint from 0 to 18446744073709551615, not 1."],
    [() => gen.nat({ min: -1 }), "gen.nat: min must be a number from 0"],
    [() => gen.nat(5), "gen.nat takes its options as { min, max, distribution }, not 5."],
    [() => gen.uint8({ min: 9, max: 1 }), "gen.uint8: min (9) is above max (1)."],
    [() => gen.int({ distribution: "normal" }), 'distribution must be "biased", "uniform" or "pareto"'],
    [() => gen.complex({ real: 1 }), 'gen.complex has no option "real"'],
    [() => gen.complex({ re: 1 }), "gen.complex: re takes its options as { min, max,"],
    [() => gen.sequence({ from: 1, to: 5, step: -1 }), "steps of -1 from 1 to 5 go the wrong way"],
    [() => gen.sequence({ from: 1, to: 5, step: 0 }), "step must be a number other than 0"],
    [() => gen.sequence({ from: new Date(0), to: 5 }), "to must be a valid Date"],
    [() => gen.array(digit, { distinctBy: "id" }), "distinctBy must be a function"],
    [() => gen.array(digit, { min: 1e8 }), "min must be at most"],
    [() => gen.set(gen.int), "gen.set: the element must be a generator, not function. Did you forget to call it?"],
    [() => gen.map(digit, digit, { maxSize: 1 }), 'gen.map has no option "maxSize"'],
    [() => gen.dictionary(digit), "gen.dictionary: the value must be a generator"],
    [() => gen.dictionary(gen.bool(), digit, { min: 1 }).example(), "a key must be a string, a number or a symbol"],
    [() => gen.record({ name: digit }, { optional: ["nam"] }), 'Did you mean "name"?'],
    [() => gen.record({ __proto__: digit }), 'write the field as ["__proto__"]'],
    [() => gen.typedArray(Array), "a class such as Uint8Array"],
    [() => gen.subset([1], { min: 2 }), "min is 2, but the list has only 1"],
    [() => gen.permutation(gen.array(digit)), "For a generated one, use flatMap"],
    [() => gen.enum({}), "at least one member"],
    [() => gen.weighted([0, digit]), "at least one weight above 0"],
    [() => gen.weighted([-1, digit]), "the weight in argument 1 must be a number, 0 or more"],
    [() => gen.weighted(digit), "argument 1 must be [weight, generator]"],
    [() => gen.combine(digit, digit), "its last argument must be a function"],
    [() => gen.custom((draw) => draw).example()(digit), "draw was called after its function had returned"],
    [() => gen.lazy(() => 1).example(), "gen.lazy: the function's result must be a generator"],
    [() => gen.json({ maxDepth: -1 }), "gen.json: maxDepth must be a whole number"],
    [() => digit.show("x"), "show takes a function"],
    [() => digit.filter(() => false).example(), "a filter rejects everything"],
    [() => digit.sample(-1), "cannot take -1 values"],
  ].map(([build, message]) => [message, build]),
)("refuses: %s", (message, build) => {
  expect(build).toThrow(message);
});
