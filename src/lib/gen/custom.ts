import { UsageError } from "../base/usage.js";
import { Traits } from "../choice/traits.js";
import { checkFunction } from "./arguments.js";
import { expectGen, Gen, type ValuesOf } from "./gen.js";
import { productOf } from "./size.js";

const CUSTOM = new Traits({ isComputed: true, isDependent: true, mayLoop: true });
const COMBINE = new Traits({ isComputed: true });

/** Whatever `build` makes from the values that it draws. It must be pure: it runs again to shrink and to replay. */
export function custom<T>(build: (draw: <U>(gen: Gen<U>) => U) => T): Gen<T> {
  checkFunction("gen.custom", "its argument", build);
  return new Gen(CUSTOM, Number.NaN, (source) => {
    let isBuilding = true;
    try {
      return build((gen) => {
        if (!isBuilding) throw new UsageError("gen.custom: draw was called after its function had returned.");
        return source.draw(expectGen(gen, "gen.custom: draw's argument"));
      });
    } finally {
      isBuilding = false;
    }
  });
}

/** What the last argument makes of one value from each generator. */
export function combine<G extends Gen<unknown>[], T>(
  ...args: [...gens: G, build: (...values: ValuesOf<G>) => T]
): Gen<T> {
  const parts = args.slice(0, -1).map((part, i) => expectGen(part as Gen<unknown>, `gen.combine: argument ${i + 1}`));
  const build = args.at(-1) as (...values: unknown[]) => T;
  checkFunction("gen.combine", "its last argument", build);
  return new Gen(COMBINE, productOf(parts), (source) => build(...parts.map((part) => source.draw(part))));
}
