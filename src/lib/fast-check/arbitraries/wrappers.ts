import type { Provider } from "../../choice/provider.js";
import { ReplayProvider } from "../../choice/replay.js";
import { Source } from "../../choice/source.js";
import { Traits } from "../../choice/traits.js";
import { checkCount } from "../../gen/arguments.js";
import { PLACEHOLDER } from "../../gen/func.js";
import { expectGen, Gen } from "../../gen/gen.js";
import { RandomProvider } from "../../random/provider.js";
import { Arbitrary, around } from "../arbitrary.js";
import { cloneIfNeeded } from "../clone.js";

const CLONE = new Traits({ isComputed: true });

/** The same values, which shrinking leaves as they were found. */
export function noShrink<T>(arbitrary: Gen<T>): Arbitrary<T> {
  return new Arbitrary(expectGen(arbitrary, "fc.noShrink: its argument").noShrink());
}

let hasWarned = false;

/** With a limit of 0, `noShrink`. A case is shrunk as a whole, so any other limit only gets a warning. */
export function limitShrink<T>(arbitrary: Gen<T>, maxShrinks: number): Arbitrary<T> {
  expectGen(arbitrary, "fc.limitShrink: its first argument");
  checkCount("fc.limitShrink", "the limit", maxShrinks);
  if (maxShrinks === 0) return noShrink(arbitrary);
  if (!hasWarned) {
    console.warn("fc.limitShrink sets no limit here. Use fc.noShrink, or limit the run with interruptAfterTimeLimit.");
  }
  hasWarned = true;
  return new Arbitrary(arbitrary);
}

/** The same values, with no favour for edge cases or repeats. */
export function noBias<T>(arbitrary: Gen<T>): Arbitrary<T> {
  return around(expectGen(arbitrary, "fc.noBias: its argument"), (source) => {
    const { provider } = source;
    if (provider instanceof RandomProvider) source.provider = provider.unbiased();
    try {
      return arbitrary.generate(source);
    } finally {
      source.provider = provider;
    }
  });
}

/** A tuple of `N` values of type `T`. */
export type CloneValue<T, N extends number, Made extends T[] = []> = number extends N
  ? T[]
  : Made["length"] extends N
    ? Made
    : CloneValue<T, N, [...Made, T]>;

/** `count` values that are equal, each made anew from the same choices. */
export function clone<T, N extends number>(arbitrary: Gen<T>, count: N): Arbitrary<CloneValue<T, N>> {
  expectGen(arbitrary, "fc.clone: its first argument");
  checkCount("fc.clone", "the count", count);
  return new Arbitrary(
    new Gen(CLONE, count === 0 ? 1 : arbitrary.size, (source) => {
      const start = source.length;
      const values = count === 0 ? [] : [source.draw(arbitrary)];
      const choices = Array.from(source.since(start));
      while (values.length < count) values.push(copyOf(values[0], arbitrary, choices));
      return values as CloneValue<T, N>;
    }),
  );
}

function copyOf<T>(original: T, arbitrary: Gen<T>, choices: number[]): T {
  const replay = new ReplayProvider(choices);
  let choosesLater = false;
  const provider: Provider = {
    choose(domain, progress) {
      choosesLater ||= domain === PLACEHOLDER;
      return replay.choose(domain, progress);
    },
  };
  const copy = new Source(provider).draw(arbitrary);
  // A generated function, for one, makes its choices when it is called, and a copy would make others.
  return choosesLater ? cloneIfNeeded(original) : copy;
}
