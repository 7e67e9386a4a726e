// Failures that need 10,000 elements, or start from as many.
import { gen, runProperty } from "proptest";
import { printTable, whole } from "../support/table.js";

const LENGTH = 10_000;
const SEEDS = [1, 2, 3];

const sum = (xs) => xs.reduce((a, b) => a + b, 0);
const long = (element) => gen.array(element, { min: LENGTH });
const upTo = (element) => gen.array(element, { max: LENGTH });

/** The generator, a body that fails, and the size at which it is found. */
const FAILURES = {
  "the length": [upTo(gen.int()), (xs) => xs.length < LENGTH - 1, LENGTH],
  "one large value": [long(gen.int()), (xs) => xs.every((x) => x <= 1e6)],
  "four different values": [long(gen.int()), (xs) => new Set(xs).size < 4],
  "two values out of order": [long(gen.int()), (xs) => xs.every((x, i) => i === 0 || xs[i - 1] <= x)],
  "two characters in a row": [gen.string({ min: LENGTH }), (text) => !/[A-Z]\d/.test(text)],
  "one record": [long(gen.record({ n: gen.int(), on: gen.bool() })), (xs) => !xs.some(({ n, on }) => on && n > 100)],
  "a sum of 2,000 integers": [long(gen.int(0, 1000)), (xs) => sum(xs) < 2e6],
  "a sum of 2,000 floats": [long(gen.float({ min: 0, max: 1 })), (xs) => sum(xs) < 2000],
  "one of as many strings": [long(gen.string({ max: 4 })), (xs) => xs.every((s) => s.length < 3)],
  "2,000 large values": [long(gen.int()), (xs) => xs.filter((x) => x > 1000).length < 2000],
  "a hash of all the values": [long(gen.int()), (xs) => xs.reduce((hash, x) => (31 * hash + x) | 0, 7) % 5 !== 3],
  "5,000 different values": [long(gen.int()), (xs) => new Set(xs).size < 5000],
  "3,000 rises": [long(gen.int()), (xs) => xs.filter((x, i) => x > xs[i - 1]).length < 3000],
  "one value of a set": [gen.set(gen.int(), { min: LENGTH }), (set) => [...set].every((x) => x <= 1e6)],
  "the length of all the strings": [long(gen.string({ max: 5 })), (xs) => xs.join("").length < 8000],
};

function shrinkOnce([source, holds, size], seed) {
  let [calls, start] = [0, undefined];
  const { status } = runProperty({ seed, size }, source, (value) => {
    if (start !== undefined) calls++;
    const verdict = holds(value);
    if (!verdict) start ??= performance.now();
    return verdict;
  });
  if (status !== "failed") throw new Error(`Seed ${seed} found no failure.`);
  return { ms: performance.now() - start, calls };
}

export default function ({ select }) {
  const rows = select(FAILURES).map(([name, failure]) => {
    const { ms, calls } = SEEDS.map((seed) => shrinkOnce(failure, seed)).sort((a, b) => a.ms - b.ms)[SEEDS.length >> 1];
    return [name, (ms / 1000).toFixed(1), whole(calls)];
  });
  printTable(
    "Shrinking 10,000 elements",
    `From the first failure to the report, on the median of ${SEEDS.length} seeds.`,
    ["what matters", "seconds", "body calls"],
    rows,
  );
}
