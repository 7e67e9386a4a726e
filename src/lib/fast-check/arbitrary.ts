import { UsageError } from "../base/usage.js";
import type { Source } from "../choice/source.js";
import { Gen } from "../gen/gen.js";
import { withCustomPrint } from "./stringify.js";

const WRITE_IT_WITH_GEN =
  'Build it with map, filter and chain, or with gen.custom((draw) => …) from "proptest". Its values shrink by themselves.';

/** A way to make values of type `T`. It is a proptest generator, and any generator can stand in for it as an argument. */
export class Arbitrary<T> extends Gen<T> {
  /** @internal */
  constructor(gen: Gen<T>) {
    if (new.target !== Arbitrary || !(gen instanceof Gen)) {
      throw new UsageError(`A subclass of fc.Arbitrary is not supported. ${WRITE_IT_WITH_GEN}`);
    }
    super(gen.traits, gen.size, gen.generate, gen.single);
  }

  /** Transforms each value. No inverse is needed, since choices are shrunk and not values. */
  override map<U>(transform: (value: T) => U, _inverse?: (value: unknown) => T): Arbitrary<U> {
    return new Arbitrary(super.map((value) => withCustomPrint(transform(value))));
  }

  /** Keeps the values that pass `test`. */
  override filter<U extends T>(test: (value: T) => value is U): Arbitrary<U>;
  override filter(test: (value: T) => unknown): Arbitrary<T>;
  override filter(test: (value: T) => unknown): Arbitrary<T> {
    return new Arbitrary(super.filter(test));
  }

  /** @internal Keeps this class a subtype of `Gen`, whose `chain` only throws. */
  override chain(): never;
  /** Draws a value, then draws from the arbitrary that `next` builds for it. */
  override chain<U>(next: (value: T) => Gen<U>): Arbitrary<U>;
  override chain<U>(next?: (value: T) => Gen<U>): Arbitrary<U> {
    return new Arbitrary(this.flatMap(next as (value: T) => Gen<U>));
  }
}

/** A list or record with a generator for each part of `T`. */
export type Generators<T> = { [K in keyof T]: Gen<T[K]> };

/** @internal Makes the values of `gen` through `generate`, which shares its span. */
export function around<T>(gen: Gen<unknown>, generate: (source: Source) => T, size = gen.size): Arbitrary<T> {
  return new Arbitrary(new Gen(gen.traits, size, generate));
}

/** Stands for `Random` and `Value`, which only a subclass of `Arbitrary` has a use for. Making one is an error. */
export class Unsupported {
  constructor(..._args: unknown[]) {
    throw new UsageError(
      `fc.Random and fc.Value serve subclasses of fc.Arbitrary, which are not supported. ${WRITE_IT_WITH_GEN}`,
    );
  }
}
