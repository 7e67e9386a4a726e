import assert from "node:assert";
import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { listed, noise, shrinkFrom, sized } from "../support/shrink.js";

const SEEDS = [1, 2, 4];
const sum = (xs) => xs.reduce((a, b) => a + b, 0);
const digits = gen.array(gen.int(0, 99));

/** Runs `body(log, ...)`, and gives what it logged in each call from the first failure on, but for the final replay. */
function attemptsOf(settings, gens, body) {
  const attempts = [];
  const result = runProperty(settings, ...gens, (...args) => {
    const log = [];
    attempts.push(log);
    const holds = body(log, ...args);
    if (holds && !attempts.hasFailed) attempts.pop();
    else attempts.hasFailed = true;
    log.push("end");
    return holds;
  });
  const finished = attempts.filter((log) => log.at(-1) === "end").slice(0, -1);
  return { ...result, attempts: finished.map((log) => JSON.stringify(log)) };
}

const logged = (log, value) => log[log.push(value) - 1];
const BODIES = {
  arguments: [[digits, digits], (log, a, b) => sum(logged(log, a)) + sum(logged(log, b)) < 250],
  draws: [[digits], (log, xs, t) => sum(logged(log, xs)) + sum(logged(log, t.draw(digits))) < 250],
  "a loop of draws": [
    [],
    (log, t) => {
      let total = 0;
      while (logged(log, t.draw(gen.int(0, 5))) > 0) total += logged(log, t.draw(gen.int(0, 99)));
      return total < 250;
    },
  ],
};

describe.each(Object.keys(BODIES))("with %s", (name) => {
  test.each(SEEDS)("no case runs twice, and a second run is the same (seed %i)", (seed) => {
    const { attempts } = attemptsOf({ seed }, ...BODIES[name]);
    expect(attempts.length).toBeGreaterThan(20);
    expect(new Set(attempts).size).toBe(attempts.length);
    expect(attemptsOf({ seed }, ...BODIES[name]).attempts).toEqual(attempts);
  });
});

test.each(SEEDS)("every candidate obeys its generator (seed %i)", (seed) => {
  const gens = [
    gen.array(
      gen.int(10, 500).filter((n) => n % 3 === 1),
      { min: 2, max: 6 },
    ),
    gen.float({ min: 0.25, max: 7.5, bits: 32 }),
    gen.bigint(2n ** 60n, 2n ** 100n),
    gen.set(gen.char("xyz!"), { min: 2 }),
  ];
  const broken = [];
  const { failure } = runProperty({ seed }, ...gens, (xs, x, n, set) => {
    const obeys =
      xs.length >= 2 &&
      xs.length <= 6 &&
      xs.every((each) => each >= 10 && each <= 500 && each % 3 === 1) &&
      x >= 0.25 &&
      x <= 7.5 &&
      Math.fround(x) === x &&
      n >= 2n ** 60n &&
      n <= 2n ** 100n &&
      /^[xyz!]{2,4}$/.test([...set].join(""));
    if (!obeys) broken.push([xs, x, n, set]);
    return sum(xs) < 600 || Number.isInteger(x) || n < 2n ** 70n;
  });
  expect(broken).toEqual([]);
  expect(failure.inputs).toEqual([[103, 499], 0.5, 2n ** 70n, new Set("xy")]);
});

test.each(SEEDS)("shrinking stays on the error that it began with (seed %i)", (seed) => {
  let hasFailed = false;
  const { failure } = runProperty({ seed }, gen.int(0, 1e6), (n) => {
    hasFailed ||= n >= 5000;
    assert(n < 5000, "large");
    assert(!hasFailed, "small");
  });
  expect(failure).toMatchObject({ inputs: [5000], message: expect.stringContaining("large") });
});

test.each(SEEDS)("a generator that throws while shrinking does not hide the failure (seed %i)", (seed) => {
  let hasFailed = false;
  const fragile = gen.int(0, 1e6).map((n) => (hasFailed && n < 300 ? JSON.parse("{") : n));
  const { failure } = runProperty({ seed }, fragile, gen.int(), (n) => {
    const holds = n < (hasFailed ? 100 : 5000);
    hasFailed ||= !holds;
    return holds;
  });
  expect(failure).toMatchObject({ inputs: [300, 0], message: expect.stringContaining("returned false") });
});

describe("limits", () => {
  test("the count is kept and reported", () => {
    const { attempts, report } = attemptsOf({ seed: 1, shrink: 7 }, ...BODIES.arguments);
    expect(attempts).toHaveLength(1 + 7);
    expect(report).toContain("Shrinking stopped early, at its limit of 7 attempts");
  });

  test("the time is kept and reported", () => {
    expect(shrinkFrom([1, 50, 0], digits, () => false, { maxMs: -1 })).toMatchObject({
      value: [50],
      stopped: expect.stringContaining("time limit"),
    });
  });
});

describe("few attempts fail, when each that does kills the worker", () => {
  const pair = gen.tuple(gen.int(), gen.int());
  test.each([
    ["a threshold", [2_000_000_000], gen.int(), (n) => n < 123_456, 123_456],
    ["a needle", listed(noise(100)), gen.array(gen.int()), (xs) => xs.every((x) => x < 98_000), [98_000]],
    [
      "two needles",
      listed(noise(100)),
      gen.array(gen.int()),
      (xs) => !(xs.includes(7919) && xs.includes(98_885)),
      [7919, 98_885],
    ],
    ["a length", listed(noise(100)), gen.array(gen.int()), (xs) => xs.length < 37, Array(37).fill(0)],
    ["a length drawn first", [100, ...noise(100)], sized, (xs) => xs.length < 37, Array(37).fill(0)],
    ["equal numbers", [987_654, 987_654], pair, ([a, b]) => a < 500 || a !== b, [500, 500]],
    ["close numbers", [987_654, 987_655], pair, ([a, b]) => a < 500 || b - a !== 1, [500, 501]],
  ])("%s", (_, choices, generator, holds, minimum) => {
    const { value, failures } = shrinkFrom(choices, generator, holds, { isFatal: true });
    expect(value).toEqual(minimum);
    expect(failures).toBeLessThan(15);
  });
});
