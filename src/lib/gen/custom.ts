import { shallowOrigin } from "../base/stack.js";
import { UsageError } from "../base/usage.js";
import { Discard } from "../choice/discard.js";
import { Traits } from "../choice/traits.js";
import { checkFunction } from "./arguments.js";
import { expectGen, Gen, type ValuesOf } from "./gen.js";
import { productOf } from "./size.js";

const CUSTOM = new Traits({ isComputed: true, isDependent: true, mayLoop: true });
const COMBINE = new Traits({ isComputed: true });

/** What `gen.custom` hands to its function: call it with a generator to get a value. */
export interface Draw {
  <U>(gen: Gen<U>): U;
  /** Gives up on this value. As with `filter`, a random case tries up to 100 before it is discarded. */
  reject(): never;
}

/** Whatever `build` makes from the values that it draws. It must be pure: it runs again to shrink and to replay. */
export function custom<T>(build: (draw: Draw) => T): Gen<T>;
export function custom<T>(build: (draw: <U>(gen: Gen<U>) => U) => T): Gen<T>;
export function custom<T>(build: (draw: Draw) => T): Gen<T> {
  checkFunction("gen.custom", "its argument", build);
  let rejection: Discard | undefined;
  return new Gen(CUSTOM, Number.NaN, (source) => {
    const start = source.length;
    let isBuilding = true;
    let isRejected = false;
    const draw = <U>(gen: Gen<U>): U => {
      if (!isBuilding) throw tooLate("draw");
      return source.draw(expectGen(gen, "gen.custom: draw's argument"));
    };
    draw.reject = (): never => {
      if (!isBuilding) throw tooLate("draw.reject");
      isRejected = true;
      rejection ??= new Discard("filter", "filter", shallowOrigin());
      throw rejection;
    };
    try {
      for (let attempt = 1; ; attempt++) {
        // The flag decides, since `build` may catch what `reject` throws.
        isRejected = false;
        try {
          const value = build(draw);
          if (!isRejected) return value;
        } catch (thrown) {
          if (!isRejected) throw thrown;
        }
        source.reject(start, attempt, rejection as Discard);
      }
    } finally {
      isBuilding = false;
    }
  });
}

function tooLate(name: string): UsageError {
  return new UsageError(`gen.custom: ${name} was called after its function had returned.`);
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
