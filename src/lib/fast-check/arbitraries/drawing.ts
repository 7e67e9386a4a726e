import type { Source } from "../../choice/source.js";
import { Traits } from "../../choice/traits.js";
import { checkFunction } from "../../gen/arguments.js";
import { PLACEHOLDER } from "../../gen/func.js";
import { expectGen, Gen } from "../../gen/gen.js";
import * as generators from "../../generators.js";
import { show } from "../../value/show.js";
import { Arbitrary } from "../arbitrary.js";
import { describedLate, stringify } from "../stringify.js";

const DRAWING = new Traits();

/** @internal Values that go on drawing while the predicate uses them. Once their case is over, they draw at random. */
export function drawing<T>(build: (draw: <U>(gen: Gen<U>) => U, source: Source) => T): Arbitrary<T> {
  return new Arbitrary(
    new Gen(DRAWING, Number.NaN, (source) => {
      const { scope, owner } = source;
      let seed = 0;
      source.steer((random) => {
        seed = random.bits();
        return undefined;
      });
      source.choose(PLACEHOLDER);
      return build((gen) => {
        if (owner ? owner.ended : source.scope !== scope) return gen.example(seed++);
        return owner ? owner.drawUnlisted(gen) : source.draw(gen);
      }, source);
    }),
  );
}

/** Draws a value within a predicate: `g(fc.nat, { max: 9 })`. */
export interface GeneratorValue {
  <T, Args extends unknown[]>(build: (...args: Args) => Gen<T>, ...args: Args): T;
  /** The values that it has drawn. */
  values(): unknown[];
}

/** A function with which the predicate draws further values. They shrink like any others. */
export function gen(): Arbitrary<GeneratorValue> {
  return drawing((draw, source) => {
    const values: unknown[] = [];
    const texts: string[] = [];
    const g = <T, Args extends unknown[]>(build: (...args: Args) => Gen<T>, ...args: Args): T => {
      checkFunction("fc.gen", "the first argument of g, as in g(fc.nat, 9),", build);
      const value = draw(expectGen(build(...args), "fc.gen: what the first argument of g returns"));
      // Printed at once, because the predicate may change it. Only a case that is being reported has an observer.
      if (source.observer) texts.push(show(source.observer.printed(value)));
      values.push(value);
      return value;
    };
    const text = (): string => `[${values.map((value, i) => texts[i] ?? show(value)).join(", ")}]`;
    return describedLate(Object.assign(g, { values: () => [...values] }), text);
  });
}

/** Collects lines of text for the report of one case. */
export interface ContextValue {
  /** Adds a line. */
  log(text: string): void;
  /** How many lines there are. */
  size(): number;
}

/** A log that starts empty in each case, and is printed with a counterexample. */
export function context(): Arbitrary<ContextValue> {
  return new Arbitrary(generators.constant(undefined)).map(() => {
    const logs: string[] = [];
    return describedLate({ log: (text: string) => void logs.push(text), size: () => logs.length }, () =>
      stringify({ logs }),
    );
  });
}
