import { UsageError } from "../../base/usage.js";
import { checkFunction, checkOptions, invalid } from "../../gen/arguments.js";
import { expectGen, Gen, isArbitrary } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary } from "../arbitrary.js";
import { constant } from "./constants.js";
import { DEPTHS, type DepthConstraints, nesting } from "./depth.js";

/** An alternative of `oneof`, with its share of the values. */
export interface WeightedArbitrary<T> {
  /** A plain alternative has 1. */
  weight: number;
  /** Where the values come from. */
  arbitrary: Gen<T>;
}

/** An alternative of `oneof`. */
export type MaybeWeightedArbitrary<T> = Gen<T> | WeightedArbitrary<T>;

/** What `oneof` gives for a list of alternatives. */
export type OneOfValue<All extends MaybeWeightedArbitrary<unknown>[]> = {
  [K in keyof All]: All[K] extends Gen<infer T> ? T : All[K] extends WeightedArbitrary<infer T> ? T : never;
}[number];

/** The options of `oneof`. */
export interface OneOfConstraints extends DepthConstraints {
  /** Shrinking always tries the earlier alternatives, whatever this says. */
  withCrossShrink?: boolean;
}

/** A value from one of several arbitraries. In a recursive one, put the leaves first. */
export function oneof<All extends MaybeWeightedArbitrary<unknown>[]>(...alternatives: All): Arbitrary<OneOfValue<All>>;
export function oneof<All extends MaybeWeightedArbitrary<unknown>[]>(
  constraints: OneOfConstraints,
  ...alternatives: All
): Arbitrary<OneOfValue<All>>;
export function oneof(...args: unknown[]): Arbitrary<unknown> {
  const constraints = isConstraints(args[0]) ? (args.shift() as OneOfConstraints) : {};
  checkOptions("fc.oneof", constraints, [...DEPTHS, "withCrossShrink"]);
  const alternatives = args.map((given, i) => {
    const { arbitrary, weight } = isWeighted(given) ? given : { arbitrary: given as Gen<unknown>, weight: 1 };
    if (!(Number.isFinite(weight) && weight >= 0)) throw invalid("fc.oneof", "a weight", "a number, 0 or more", weight);
    return { arbitrary: expectGen(arbitrary, `fc.oneof: alternative ${i + 1}`), weight };
  });
  if (!alternatives.some(({ weight }) => weight > 0)) {
    throw new UsageError("fc.oneof needs at least one arbitrary with a weight above 0.");
  }
  return nesting("fc.oneof", alternatives, constraints);
}

function isWeighted(value: unknown): value is WeightedArbitrary<unknown> {
  return typeof value === "object" && value !== null && ("arbitrary" in value || "weight" in value);
}

function isConstraints(value: unknown): boolean {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  return !(value instanceof Gen || isArbitrary(value) || isWeighted(value));
}

/** The options of `option`. */
export interface OptionConstraints<Nil = null> extends DepthConstraints {
  /** One value in so many is `nil`. 6 by default. */
  freq?: number;
  /** What stands for no value. `null` by default. */
  nil?: Nil;
}

/** A value from `present`, or at times `nil`, to which it shrinks. */
export function option<T, Nil = null>(present: Gen<T>, constraints: OptionConstraints<Nil> = {}): Arbitrary<T | Nil> {
  checkOptions("fc.option", constraints, [...DEPTHS, "freq", "nil"]);
  const { freq = 6 } = constraints;
  if (!(Number.isFinite(freq) && freq >= 1)) throw invalid("fc.option", "freq", "a number, 1 or more", freq);
  const alternatives = [
    { arbitrary: constant(("nil" in constraints ? constraints.nil : null) as Nil), weight: 1 },
    { arbitrary: expectGen(present, "fc.option: its first argument"), weight: freq - 1 },
  ];
  return nesting<T | Nil>("fc.option", alternatives, constraints);
}

/** Draws from `start`, then from what `next` builds for each value, and gives the value for which it builds nothing. */
export function chainUntil<T>(start: Gen<T>, next: (value: T) => Gen<T> | undefined): Arbitrary<T> {
  expectGen(start, "fc.chainUntil: its first argument");
  checkFunction("fc.chainUntil", "its second argument", next);
  return new Arbitrary(
    gen.custom((draw) => {
      let value = draw(start);
      for (let step = next(value); step !== undefined; step = next(value)) value = draw(step);
      return value;
    }),
  );
}
