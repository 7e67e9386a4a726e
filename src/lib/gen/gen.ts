import { shallowOrigin } from "../base/stack.js";
import { UsageError } from "../base/usage.js";
import { Discard } from "../choice/discard.js";
import type { Domain } from "../choice/domain.js";
import { listEdgeCases } from "../choice/edges.js";
import { Source } from "../choice/source.js";
import { type Style, Traits } from "../choice/traits.js";
import { valuesOf } from "../choice/values.js";
import { DEFAULT_SIZE, RandomProvider } from "../random/provider.js";
import { noteHidden } from "../value/secrets.js";
import { show } from "../value/show.js";
import { addEdgeCases } from "./edge-cases.js";
import { seedFor } from "./sample-seed.js";
import { followSuggestions } from "./shrinking.js";
import { sumOf } from "./size.js";

const MAP = new Traits({ isComputed: true });
const FILTER = new Traits({ isFiltered: true });
const FLAT_MAP = new Traits({ isDependent: true });
const FROZEN = new Traits({ isFrozen: true });
const SHRINK_WITH = new Traits();
export const EXHAUSTIVE = new Traits();
const STYLED = new Traits();

/** The type of value that a generator gives. */
export type ValueOf<G> = G extends Gen<infer T> ? T : never;

/** The values that a list or record of generators gives. */
export type ValuesOf<G> = { -readonly [K in keyof G]: ValueOf<G[K]> };

/** @internal How a generator that makes exactly one choice gets its value. */
export interface Single<T> {
  readonly domain: Domain;
  /** Missing if the value is the choice. */
  readonly decode: ((choice: number) => T) | undefined;
}

const SAMPLE_ATTEMPTS = 100;
/** Samples skip the first cases of a run, which are kept small. */
const FIRST_SAMPLE = 1000;

/** A way to make values of type `T`. Whatever is built from generators shrinks, replays and enumerates. */
export class Gen<T> {
  /** @internal */
  readonly traits: Traits;
  /** @internal */
  readonly size: number;
  /** @internal */
  readonly generate: (source: Source) => T;
  /** @internal */
  readonly single: Single<T> | undefined;
  /** @internal What each of its draws has to give for it to make `value`, where the value alone does not tell. */
  partsOf: ((value: never) => unknown[]) | undefined = undefined;
  /** @internal The generator of which this is the `exhaustive()` form. */
  declare exhausts?: Gen<T>;

  /** @internal The fields are described on `Drawable`. */
  constructor(traits: Traits, size: number, generate: (source: Source) => T, single?: Single<T>) {
    this.traits = traits;
    this.single = single;
    this.size = size;
    this.generate = generate;
  }

  /** Transforms each value. `transform` must be pure: it runs again to shrink and to replay. */
  map<U>(transform: (value: T) => U): Gen<U> {
    const { domain, decode } = this.single ?? {};
    const mapped = decode ? (choice: number) => transform(decode(choice)) : (transform as (value: unknown) => U);
    return new Gen(MAP, this.size, (source) => transform(source.draw(this)), domain && { domain, decode: mapped });
  }

  /** Keeps the values that pass `test`. A random case tries up to 100 values before it is discarded. */
  filter<U extends T>(test: (value: T) => value is U): Gen<U>;
  filter(test: (value: T) => unknown): Gen<T>;
  filter(test: (value: T) => unknown): Gen<T> {
    const rejection = new Discard("filter", "filter", shallowOrigin());
    return new Gen(FILTER, this.size, (source) => {
      const start = source.length;
      for (let attempt = 1; ; attempt++) {
        const value = source.draw(this);
        const verdict = test(value);
        if (verdict instanceof Promise)
          throw new UsageError("filter: the test cannot be async. Use t.assume(await …).");
        if (verdict) return value;
        source.reject(start, attempt, rejection);
      }
    });
  }

  /** Draws a value, then draws from the generator that `next` builds for it. */
  flatMap<U>(next: (value: T) => Gen<U>): Gen<U>;
  flatMap<G extends Gen<unknown>>(next: (value: T) => G): Gen<ValueOf<G>>;
  flatMap<U>(next: (value: T) => Gen<U>): Gen<U> {
    const size = this.size === Number.POSITIVE_INFINITY ? this.size : Number.NaN;
    return new Gen(FLAT_MAP, size, (source) => source.draw(expectGen(next(source.draw(this)), "flatMap's result")));
  }

  /** @internal What fast-check calls `flatMap`. */
  chain(): never {
    throw new UsageError("A generator has no method chain. Use flatMap.");
  }

  /**
   * Adds edge cases of your own. A run tries each of them in its first cases, and often after that, wherever this
   * generator is used. One that the generator could have made shrinks like any other value.
   */
  withEdgeCases(...values: T[]): Gen<T> {
    // Traits of its own, so that a random case does not put a copy of another generator's value in its place.
    return new Gen(new Traits(), sumOf([this, { size: values.length }]), addEdgeCases(this, values));
  }

  /** The same values, which shrinking leaves as they were found. One can still go, with the element that holds it. */
  noShrink(): Gen<T> {
    return new Gen(FROZEN, this.size, (source) => source.draw(this));
  }

  /**
   * The same values, shrunk by `simpler` alone: it lists candidates, best first, and is asked again about
   * the first that still fails. It must be pure, and keep to values that the property accepts.
   */
  shrinkWith(simpler: (value: T) => Iterable<T>): Gen<T> {
    if (typeof simpler !== "function") throw new UsageError("shrinkWith takes a function that lists simpler values.");
    const frozen = this.noShrink();
    return new Gen(SHRINK_WITH, this.size, (source) => followSuggestions(source, frozen, simpler));
  }

  /** The same values, printed in reports as `print` says. */
  show(print: (value: T) => string): Gen<T> {
    if (typeof print !== "function") throw new UsageError(`show takes a function, not ${typeof print}.`);
    return styled(this, print as Style);
  }

  /** The same values, left out of reports, along with anything that `map` and the like compute from them. */
  hidden(): Gen<T> {
    return styled(this, "hidden");
  }

  /** One random value. The same seed gives the same value. */
  example(seed?: number): T {
    return this.sample(1, seed)[0];
  }

  /** `count` random values. The same seed gives the same values. */
  sample(count: number, seed?: number): T[] {
    if (!Number.isSafeInteger(count) || count < 0) {
      throw new UsageError(`sample: cannot take ${show(count)} values. Write sample(count, seed?).`);
    }
    const values = this.stream(seed);
    return Array.from({ length: count }, () => values.next().value);
  }

  /** Random values without end. The same seed gives the same values. */
  *stream(seed: number = seedFor(this)): IterableIterator<T> {
    if (typeof seed !== "number") throw new UsageError(`A seed must be a number, not ${show(seed)}.`);
    const provider = new RandomProvider(String(seed), DEFAULT_SIZE);
    const source = new Source(provider);
    for (let index = FIRST_SAMPLE; ; index++) yield drawSample(this.exhausts ?? this, provider, source, index);
  }

  /** Every value, lazily and simplest first. An infinite domain never ends, but reaches each of its values at last. */
  values(): IterableIterator<T> {
    return valuesOf(this.exhausts ?? this);
  }

  /** Up to `limit` values at the edges of the domain: the simplest, those of `withEdgeCases`, bounds, and so on. */
  edgeCases(limit = 100): T[] {
    if (!Number.isSafeInteger(limit) || limit < 0)
      throw new UsageError(`edgeCases: cannot list ${show(limit)} values.`);
    return listEdgeCases(this.exhausts ?? this, limit);
  }

  /**
   * As an argument of a property, takes each of its values in turn while the other arguments stay
   * random. `runs` is rounded up so that every value is met equally often. Call it last.
   */
  exhaustive(): Gen<T> {
    if (this.size === Number.POSITIVE_INFINITY) {
      throw new UsageError("exhaustive: this generator has infinitely many values. Give it a max.");
    }
    const misplaced = (): never => {
      throw new UsageError("exhaustive() works only as the last call on an argument of a property.");
    };
    return Object.assign(new Gen<T>(EXHAUSTIVE, this.size, misplaced), { exhausts: this.exhausts ?? this });
  }
}

/** @internal A generator whose value is one choice. */
export function numberOf(traits: Traits, domain: Domain): Gen<number> {
  return new Gen(traits, domain.size, (source) => source.choose(domain), { domain, decode: undefined });
}

function styled<T>(gen: Gen<T>, style: Style): Gen<T> {
  return new Gen(STYLED.with({ style }), gen.size, (source) => {
    source.hasStyles = true;
    return style === "hidden" ? noteHidden(source.draw(gen)) : source.draw(gen);
  });
}

function drawSample<T>(gen: Gen<T>, provider: RandomProvider, source: Source, index: number): T {
  for (let attempt = 0; attempt < SAMPLE_ATTEMPTS; attempt++) {
    provider.begin(source, index, attempt);
    provider.turn -= FIRST_SAMPLE;
    try {
      return source.draw(gen);
    } catch (thrown) {
      if (!(thrown instanceof Discard)) throw thrown;
    } finally {
      // A generated function must not take its later choices from a finished case.
      source.reset();
    }
  }
  throw new UsageError("Could not make a value: a filter rejects everything that it is offered.");
}

export function expectGen<G>(value: G, what: string): G {
  if (value instanceof Gen) return value;
  throw new UsageError(`${what} must be a generator, not ${describe(value)}`);
}

/** Whether this is one of fast-check's generators. */
export function isArbitrary(value: object): boolean {
  return "canShrinkWithoutContext" in value;
}

/** What was given in place of a generator, and what was probably meant. */
function describe(value: unknown): string {
  if (value === undefined) return "undefined.";
  if (typeof value === "function") return "function. Did you forget to call it?";
  if (typeof value !== "object" || value === null) return `${show(value)}. For a fixed value, use gen.constant.`;
  if (isArbitrary(value)) return 'an arbitrary of fast-check. Import fc from "proptest/fast-check", or use gen.';
  if (Array.isArray(value)) return "an array. Spread it with ..., or use gen.tuple or gen.pick.";
  if ("weight" in value && "arbitrary" in value) return "an object. For weights, use gen.weighted([3, a], [1, b]).";
  return "an object. For an object of generators, use gen.record.";
}
