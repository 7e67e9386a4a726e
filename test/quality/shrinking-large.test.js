import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { listed, noise, shrinkFrom, sized } from "../support/shrink.js";

const sum = (xs) => xs.reduce((a, b) => a + b, 0);

describe("10,000 elements take few attempts", () => {
  const values = noise(10_000);
  const needles = [values[123], values[8765]];
  const zeros = (length) => Array(length).fill(0);
  test.each([
    [
      "two of them matter",
      listed(values),
      gen.array(gen.int()),
      (xs) => !needles.every((n) => xs.includes(n)),
      needles.toSorted((a, b) => a - b),
      400,
    ],
    ["the length matters", listed(values), gen.array(gen.int()), (xs) => xs.length < 9000, zeros(9000), 60],
    ["a length drawn first matters", [10_000, ...values], sized, (xs) => xs.length < 7000, zeros(7000), 100],
    [
      "none may go",
      values,
      gen.array(gen.int(), { min: 10_000, max: 10_000 }),
      (xs) => xs.every((x) => x <= 1000),
      [...zeros(9999), 1001],
      80,
    ],
    [
      "none may go, and a few must differ",
      values,
      gen.array(gen.int(), { min: 10_000, max: 10_000 }),
      (xs) => new Set(xs).size < 4,
      [...zeros(9997), 1, -1, 2],
      200,
    ],
  ])("when %s", (_, choices, generator, holds, minimum, most) => {
    const { value, calls, stopped } = shrinkFrom(choices, generator, holds);
    expect({ value, stopped }).toEqual({ value: minimum, stopped: undefined });
    expect(calls).toBeLessThan(most);
  });

  const full = (count, value) => Array(count).fill(value);
  test.each([
    ["integers", gen.int(0, 1000), (n) => n % 1001, 2_000_500, [...zeros(7999), 500, ...full(2000, 1000)]],
    ["negative integers", gen.int(-9, 0), (n) => 0 - (n % 10), 9000, [...zeros(9000), ...full(1000, -9)]],
    ["shares", gen.float({ min: 0, max: 1 }), (n) => n / 100_003, 3000, [...zeros(7000), ...full(3000, 1)]],
  ])("when a total of %s matters", (_, element, scale, total, minimum) => {
    const generator = gen.array(element, { min: 10_000, max: 10_000 });
    const { value, calls } = shrinkFrom(values.map(scale), generator, (xs) => Math.abs(sum(xs)) < total);
    expect([value, calls < 1000]).toEqual([minimum, true]);
  });
});

describe("2,000 elements that all have to stay are rewritten as a whole", () => {
  const LENGTH = 2000;
  const row = (element) => gen.array(element, { min: LENGTH, max: LENGTH });
  const after = (filler, tail) => [...Array(LENGTH - tail.length).fill(filler), ...tail];
  const ranked = (count) => Array.from({ length: count }, (_, i) => (i % 2 ? (i + 1) / 2 : 0 - i / 2));
  const ints = row(gen.int());
  test.each([
    ["a remainder of the sum", row(gen.nat()), (xs) => sum(xs) % 97 !== 13, after(0, [13]), 50],
    ["a count", ints, (xs) => xs.filter((x) => x > 1000).length < 300, after(0, Array(300).fill(1001)), 3000],
    ["variety", ints, (xs) => new Set(xs).size < 1200, after(0, ranked(1200).slice(1)), 4000],
    [
      "changes",
      row(gen.bool()),
      (xs) => xs.filter((x, i) => i > 0 && x !== xs[i - 1]).length < 600,
      after(
        false,
        Array.from({ length: 600 }, (_, i) => i % 2 === 0),
      ),
      4000,
    ],
    [
      "one of many strings",
      row(gen.string({ max: 4 })),
      (xs) => xs.every((s) => [...s].length < 3),
      after("", ["aaa"]),
      100,
    ],
    [
      "one of many lists",
      row(gen.array(gen.nat(), { max: 3 })),
      (xs) => !xs.some(([a, b]) => a > b),
      after([], [[1, 0]]),
      100,
    ],
    [
      "two bytes in a row",
      gen.bytes({ min: LENGTH, max: LENGTH }).map((bytes) => [...bytes]),
      (xs) => !xs.some((x, i) => x === 255 && xs[i + 1] === 0),
      after(0, [255, 0]),
      300,
    ],
    ["the lack of a blank", ints, (xs) => xs.includes(0), after(1, []), 5000],
  ])("when the failure is %s", (_, generator, holds, minimum, most) => {
    let calls = 0;
    const { failure } = runProperty({ seed: 1 }, generator, (xs) => {
      const verdict = holds(xs);
      if (calls > 0 || !verdict) calls++;
      return verdict;
    });
    expect(failure.inputs).toEqual([minimum]);
    expect(calls).toBeLessThan(most);
  });

  test.each([
    ["a filter rejects the blank", row(gen.int().filter((n) => n % 2 !== 0)), [1, 1_000_001]],
    [
      "they have to differ",
      gen.array(gen.int(), { min: LENGTH, max: LENGTH, distinctBy: (n) => n }),
      [...ranked(LENGTH - 1), 1_000_001],
    ],
  ])("when %s", (_, generator, values) => {
    const { failure } = runProperty({ seed: 1 }, generator, (xs) => xs.every((x) => x <= 1e6));
    expect(new Set(failure.inputs[0])).toEqual(new Set(values));
  });

  test("when the failure is a hash, and the list is longer than it has to be", () => {
    const hash = (xs) => xs.reduce((total, x) => (31 * total + x) % 1009, 0) % 61;
    const values = noise(LENGTH + 50);
    const list = gen.array(gen.nat(), { min: LENGTH });
    const { value, calls } = shrinkFrom(listed(values), list, (xs) => hash(xs) !== hash(values));
    expect([value, calls < 200]).toEqual([after(0, [hash(values)]), true]);
  });

  test("a value that must not shrink is left alone", () => {
    let first;
    const { failure } = runProperty({ seed: 1 }, row(gen.int().noShrink()), (xs) => {
      first ??= xs;
      return false;
    });
    expect(failure.inputs).toEqual([first]);
  });

  test("shrinking that can only creep soon ends, and says so", () => {
    const rises = (xs) => xs.filter((x, i) => x > xs[i - 1]).length;
    const { calls, stopped } = shrinkFrom(
      noise(10_000),
      gen.array(gen.int(), { min: 10_000, max: 10_000 }),
      (xs) => rises(xs) < 6000,
    );
    expect([stopped, calls < 2000]).toEqual([expect.stringMatching(/so large a case/), true]);
  });
});

test("characters that are spread over many strings do not move a string at a time", () => {
  const strings = gen.array(gen.string({ max: 5 }), { min: 200, max: 200 });
  const { failure, report } = runProperty({ seed: 1, shrink: 20_000 }, strings, (xs) => [...xs.join("")].length < 150);
  expect(report).not.toContain("stopped early");
  expect(failure.inputs).toEqual([[...Array(170).fill(""), ...Array(30).fill("aaaaa")]]);
});
