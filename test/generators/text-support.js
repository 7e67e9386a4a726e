import { runProperty } from "proptest";
import { expect } from "vitest";

/** Every value of a finite generator, as a proof meets them. */
export function domainOf(generator) {
  const values = [];
  const { status } = runProperty({ seed: 1, runs: 20_000 }, generator, (value) => void values.push(value));
  expect(status, generator.kind).toBe("proved");
  return values;
}

/** The simplest value that `isWanted`. `onValue` sees every value on the way, those tried in shrinking too. */
export function simplest(generator, isWanted = () => true, { seed = 1, runs = 1000, onValue = () => {} } = {}) {
  const seen = [];
  const { failure } = runProperty({ seed, runs }, generator, (value) => {
    seen.push(value);
    return !isWanted(value);
  });
  for (const value of seen) onValue(value);
  return failure?.inputs[0];
}

/** Every string of up to `max` characters from `alphabet`. */
export function allStrings(alphabet, max) {
  if (max === 0) return [""];
  const tails = allStrings(alphabet, max - 1);
  return ["", ...[...alphabet].flatMap((head) => tails.map((tail) => head + tail))];
}
