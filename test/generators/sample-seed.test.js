import { gen } from "proptest";
import { expect, onTestFinished, test, vi } from "vitest";

test("PROPTEST_SEED fixes the samples that are given no seed, each of which is still new", () => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv("PROPTEST_SEED", "7");
  const twice = (ints = gen.int(0, 1e9)) => [ints.sample(5), ints.sample(5)];
  const [first, second] = twice();
  expect(twice()).toEqual([first, second]);
  expect(first).toEqual(gen.int(0, 1e9).sample(5, 7));
  expect(second).not.toEqual(first);
  expect(gen.int(0, 1e9).sample(5, 100)).not.toEqual(first);
  vi.stubEnv("PROPTEST_SEED", "seven");
  expect(() => gen.int().example()).toThrow(/PROPTEST_SEED must be a whole number/);
});
