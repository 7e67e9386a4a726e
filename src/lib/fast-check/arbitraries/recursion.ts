import { UsageError } from "../../base/usage.js";
import { checkFunction } from "../../gen/arguments.js";
import { expectGen, type Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary, type Generators } from "../arbitrary.js";

/** What `letrec` gives: an arbitrary for each field of `T`. */
export type LetrecValue<T> = { [K in keyof T]: Arbitrary<T[K]> };

/** Refers to one of the arbitraries of `letrec<T>` by its name. */
export interface LetrecTypedTie<T> {
  <K extends keyof T>(name: K): Arbitrary<T[K]>;
  (name: string): Arbitrary<unknown>;
}

/** Refers to one of the arbitraries of `letrec` by its name. */
export type LetrecLooselyTypedTie = (name: string) => Arbitrary<unknown>;
/** The argument of `letrec<T>`. */
export type LetrecTypedBuilder<T> = (tie: LetrecTypedTie<T>) => Generators<T>;
/** The argument of `letrec`. */
export type LetrecLooselyTypedBuilder<T> = (tie: LetrecLooselyTypedTie) => Generators<T>;

/** Arbitraries that refer to themselves and to each other, through `tie`. */
export function letrec<T>(build: T extends Record<string, unknown> ? LetrecTypedBuilder<T> : never): LetrecValue<T>;
export function letrec<T>(build: LetrecLooselyTypedBuilder<T>): LetrecValue<T>;
export function letrec(build: (tie: LetrecLooselyTypedTie) => Record<string, Gen<unknown>>): object {
  checkFunction("fc.letrec", "its argument", build);
  const ties = new Map<string, Arbitrary<unknown>>();
  let built: Record<string, Gen<unknown>> = {};
  const find = (name: string): Gen<unknown> => {
    if (Object.hasOwn(built, name)) return expectGen(built[name], `fc.letrec: "${name}"`);
    throw new UsageError(`fc.letrec: tie("${name}") names none of the arbitraries that its function has returned.`);
  };
  const tie = (name: string): Arbitrary<unknown> => {
    if (!ties.has(name)) ties.set(name, new Arbitrary(gen.lazy(() => find(name))));
    return ties.get(name) as Arbitrary<unknown>;
  };
  built = build(tie);
  // A root that is tied like its parts can shrink to one of them.
  return Object.fromEntries(Object.keys(built).map((name) => [name, ties.get(name) ?? new Arbitrary(find(name))]));
}

/** Gives an arbitrary for a depth. Within a builder, the depth is one less than that builder's by default. */
export type Memo<T> = (maxDepth?: number) => Arbitrary<T>;

let defaultDepth = 10;

/** Builds a recursive arbitrary once for each depth. `build` must stop recursing when its depth runs out. */
export function memo<T>(build: (maxDepth: number) => Gen<T>): Memo<T> {
  checkFunction("fc.memo", "its argument", build);
  const built = new Map<number, Arbitrary<T>>();
  return (maxDepth = defaultDepth) => {
    if (!built.has(maxDepth)) {
      const outer = defaultDepth;
      defaultDepth = maxDepth - 1;
      try {
        built.set(maxDepth, new Arbitrary(expectGen(build(maxDepth), "fc.memo: the function's result")));
      } finally {
        defaultDepth = outer;
      }
    }
    return built.get(maxDepth) as Arbitrary<T>;
  };
}
