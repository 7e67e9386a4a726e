import { Branches } from "../choice/domain.js";
import { UsageError } from "../usage.js";
import { invalid } from "./arguments.js";
import { expectGen, Gen, type ValueOf } from "./gen.js";
import { sumOf } from "./size.js";

/** Always `value` itself, not a copy. */
export function constant<const T>(value: T): Gen<T> {
  return new Gen("constant", 1, () => value);
}

/** One of `values`. Shrinks towards the first. */
export function pick<const T>(values: Iterable<T>): Gen<T> {
  const list = typeof values?.[Symbol.iterator] === "function" ? [...values] : [];
  if (list.length === 0) throw invalid("gen.pick", "its argument", "a list of at least one value", values);
  const branches = new Branches(list.length);
  return new Gen("pick", list.length, (source) => list[source.branch(branches)]);
}

/** A value from one of several generators. Shrinks towards the first. */
export function oneOf<G extends Gen<unknown>[]>(...options: G): Gen<ValueOf<G[number]>> {
  if (options.length === 0) throw new UsageError("gen.oneOf needs at least one generator.");
  for (const [i, option] of options.entries()) expectGen(option, `gen.oneOf: argument ${i + 1}`);
  return branching(options as Gen<ValueOf<G[number]>>[]);
}

/** A value from `present`, or sometimes `undefined`, to which it shrinks. */
export function option<T>(present: Gen<T>): Gen<T | undefined> {
  return branching<T | undefined>([constant(undefined), expectGen(present, "gen.option: its argument")], [1, 4]);
}

export function branching<T>(options: readonly Gen<T>[], weights?: readonly number[]): Gen<T> {
  const branches = new Branches(options.length, weights);
  return new Gen("oneOf", sumOf(options), (source) => source.draw(options[source.branch(branches)]));
}
