import { currentCase } from "../base/current.js";
import { UsageError } from "../base/usage.js";
import { Branches } from "../choice/domain.js";
import type { Source } from "../choice/source.js";
import { Traits } from "../choice/traits.js";
import { isPlainData, keepOriginal } from "../value/originals.js";
import { checkNoMore, invalid, isFromMap } from "./arguments.js";
import { backtrack } from "./backtrack.js";
import { expectGen, Gen, type ValueOf } from "./gen.js";
import { sumOf } from "./size.js";

export const CONSTANT = new Traits();
const PICK = new Traits({ isIndex: true });
const ONE_OF = new Traits();

/** Always `value` itself, not a copy. */
export function constant<const T>(value: T, ...none: []): Gen<T> {
  checkNoMore("gen.constant", none, "For one of several values, use gen.pick([a, b]).");
  return new Gen(CONSTANT, 1, isShared([value]) ? () => keepOriginal(value) : () => value);
}

/** One of `values`. Shrinks towards the first. */
export function pick<const T>(values: Iterable<T>, ...none: []): Gen<T> {
  checkNoMore("gen.pick", none, "Put the values in a list: gen.pick([a, b]).");
  const list = typeof values?.[Symbol.iterator] === "function" ? [...values] : [];
  if (list.length === 0) throw invalid("gen.pick", "its argument", "a list of at least one value", values);
  const branches = new Branches(list.length);
  const choose = (source: Source): T => list[source.choose(branches)];
  return new Gen(PICK, list.length, isShared(list) ? (source) => keepOriginal(choose(source)) : choose);
}

/** Whether one case could change these values for the next. A generator that a case builds is its own. */
function isShared(values: readonly unknown[]): boolean {
  return values.some(isPlainData) && currentCase() === undefined;
}

/** One member of a TypeScript enum, or one value of an object that serves as one. Shrinks towards the first. */
export function member<const E extends object>(members: E): Gen<E[keyof E & string]> {
  if (Array.isArray(members)) throw new UsageError("gen.enum takes an enum. For a list of values, use gen.pick.");
  const isObject = typeof members === "object" && members !== null;
  const entries = isObject ? Object.entries(members) : [];
  // A numeric enum also maps each number back to its name.
  const isReversed = ([key, name]: [string, unknown]): boolean => {
    const number = typeof name === "string" ? Reflect.get(members, name) : undefined;
    return typeof number === "number" && String(number) === key;
  };
  const values = new Set(entries.filter((entry) => !isReversed(entry)).map(([, value]) => value));
  if (values.size === 0) throw invalid("gen.enum", "its argument", "an enum with at least one member", members);
  return pick(values);
}

/** A value from one of several generators. Shrinks towards the first. */
export function oneOf<G extends Gen<unknown>[]>(...options: G): Gen<ValueOf<G[number]>> {
  if (options.length === 0) throw new UsageError("gen.oneOf needs at least one generator.");
  for (const [i, option] of options.entries()) expectGen(option, `gen.oneOf: argument ${i + 1}`);
  return branching(options as Gen<ValueOf<G[number]>>[]);
}

/** Like `oneOf`, with each generator's share of random cases in proportion to its weight. A weight of 0 leaves it out. */
export function weighted<W extends (readonly [weight: number, gen: Gen<unknown>])[]>(
  ...options: W
): Gen<ValueOf<W[number][1]>> {
  for (const [i, option] of options.entries()) {
    const name = `argument ${i + 1}`;
    if (!Array.isArray(option) || option.length !== 2)
      throw new UsageError(`gen.weighted: ${name} must be [weight, generator].`);
    expectGen(option[1], `gen.weighted: the second half of ${name}`);
    if (Number.isFinite(option[0]) && option[0] >= 0) continue;
    throw invalid("gen.weighted", `the weight in ${name}`, "a number, 0 or more", option[0]);
  }
  const possible = options.filter(([weight]) => weight > 0);
  if (possible.length === 0) throw new UsageError("gen.weighted needs at least one weight above 0.");
  const gens = possible.map(([, gen]) => gen as Gen<ValueOf<W[number][1]>>);
  return branching(
    gens,
    possible.map(([weight]) => weight),
  );
}

/** The options of `gen.option` and `gen.nullable`. */
export interface EmptyOptions {
  /** The share of random values that are empty, from 0 to 1. It is 0.2 by default. */
  empty?: number;
}

/** A value from `present`, or sometimes `null`, to which it shrinks. */
export function nullable<T>(present: Gen<T>, options: EmptyOptions): Gen<T | null>;
export function nullable<T>(present: Gen<T>, ...none: []): Gen<T | null>;
export function nullable<T>(present: Gen<T>, ...rest: unknown[]): Gen<T | null> {
  return orEmpty("gen.nullable", present, null, rest);
}

/** A value from `present`, or sometimes `undefined`, to which it shrinks. */
export function option<T>(present: Gen<T>, options: EmptyOptions): Gen<T | undefined>;
export function option<T>(present: Gen<T>, ...none: []): Gen<T | undefined>;
export function option<T>(present: Gen<T>, ...rest: unknown[]): Gen<T | undefined> {
  return orEmpty("gen.option", present, undefined, rest);
}

function orEmpty<T, E>(generator: string, present: Gen<T>, nothing: E, rest: readonly unknown[]): Gen<T | E> {
  const gens: Gen<T | E>[] = [constant(nothing), expectGen(present, `${generator}: its argument`)];
  const [options] = rest;
  if (options === undefined || isFromMap(rest)) return branching(gens, [1, 4]);
  if (Object(options) !== options || Object.keys(options as object).some((key) => key !== "empty")) {
    const other = nothing === null ? "gen.option for undefined" : "gen.nullable for null";
    throw new UsageError(
      `${generator} has one option. Use ${other}, and { empty: 0.5 } or gen.weighted for other odds.`,
    );
  }
  const { empty = 0.2 } = options as EmptyOptions;
  if (typeof empty !== "number" || !(empty >= 0 && empty <= 1)) throw invalid(generator, "empty", "from 0 to 1", empty);
  return empty === 0 || empty === 1 ? gens[1 - empty] : branching(gens, [empty, 1 - empty]);
}

export function branching<T>(options: readonly Gen<T>[], weights?: readonly number[]): Gen<T> {
  const branches = new Branches(options.length, weights);
  return new Gen(ONE_OF, sumOf(options), (source) => {
    const start = source.length;
    for (let index = source.choose(branches), attempt = 1; ; attempt++) {
      try {
        return source.draw(options[index]);
      } catch (thrown) {
        if (attempt === options.length || !backtrack(source, thrown, start, attempt)) throw thrown;
        index = source.record(branches, (index + 1) % options.length);
      }
    }
  });
}
