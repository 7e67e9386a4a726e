import { UsageError } from "../base/usage.js";
import { freshSeed } from "../choice/random.js";
import { show } from "../value/show.js";

const samplesTaken = new WeakMap<object, number>();

/** The seed of a sample that was given none. Under `PROPTEST_SEED`, a generator's next sample still differs from its last. */
export function seedFor(gen: object): number {
  const text = globalThis.process?.env?.PROPTEST_SEED;
  if (!text) return freshSeed();
  const seed = Number(text.replace(/(?<=\d)_(?=\d)/g, ""));
  if (!Number.isSafeInteger(seed)) throw new UsageError(`PROPTEST_SEED must be a whole number, not ${show(text)}.`);
  const taken = samplesTaken.get(gen) ?? 0;
  samplesTaken.set(gen, taken + 1);
  return seed + taken;
}
