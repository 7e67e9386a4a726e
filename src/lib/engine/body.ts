import { brandOf } from "../base/brand.js";
import { UsageError } from "../base/usage.js";
import type { TestContext } from "../case/test-context.js";
import { checksAreOff, type Verdict } from "../case/verdict.js";
import { expectGen, Gen, isArbitrary, type ValuesOf } from "../gen/gen.js";
import type { Prop } from "../logic/prop.js";
import { count } from "../value/text.js";
import type { Definition } from "./definition.js";
import { checkSettings, type Settings } from "./settings.js";

/**
 * The code under test: it gets one value from each generator, and then `t`. A `Prop` gets the one
 * value, or a tuple of the values if there are several.
 */
export type Body<G extends readonly Gen<unknown>[], R = Verdict | PromiseLike<Verdict>> =
  | ((...args: [...values: Values<G>, t: TestContext]) => R)
  | Prop<NoInfer<Values<G> extends [infer Only] ? Only : Values<G>>>;

export type Values<G extends readonly Gen<unknown>[]> = Extract<ValuesOf<G>, unknown[]>;

/**
 * What follows the settings, or else a first generator of `First`. The compiler reports a wrong call by its
 * last overload alone, so that one takes both forms, and its errors fit whichever was meant.
 */
export type Rest<First, G extends Gen<unknown>[], R = Verdict | PromiseLike<Verdict>> = [
  ...gens: G,
  body: Body<[First] extends [never] ? G : [Gen<First>, ...G], R>,
];

/** Reads `settings?, ...gens, body`. */
export function parseArguments(
  caller: string,
  args: readonly unknown[],
): Pick<Definition, "gens" | "body"> & { settings: Settings } {
  const body = args.at(-1);
  const brand = brandOf(body);
  if (brand === "off") throw checksAreOff();
  const misuse = (problem: string): UsageError => {
    const name = /^pro/.test(caller) ? "name, " : "";
    return new UsageError(`${caller}: ${problem}. Write ${caller}(${name}settings?, ...generators, body).`);
  };
  if (args.slice(1).some(isSettings)) throw misuse("the settings must come before the generators");
  if (typeof body !== "function" && brand !== "prop") {
    throw misuse("the last argument must be the body, a function or a Prop");
  }
  const hasSettings = args.length > 1 && isSettings(args[0]);
  const gens = args.slice(hasSettings ? 1 : 0, -1).map((gen, i) => expectGen(gen, `${caller}: input ${i + 1}`));
  if (typeof body === "function" && body.length > gens.length + 1) {
    throw misuse(`the body has ${body.length} parameters, but gets only ${count(gens.length, "value")} and t`);
  }
  return {
    settings: hasSettings ? checkSettings(args[0]) : {},
    gens: gens as Gen<unknown>[],
    body: brand === "prop" ? bodyOf(caller, body as Prop<unknown>, gens.length) : (body as Definition["body"]),
  };
}

function bodyOf(caller: string, prop: Prop<unknown>, arity: number): Definition["body"] {
  if (arity === 0) throw new UsageError(`${caller}: a Prop needs a generator to give it values.`);
  return arity === 1 ? (value) => prop.check(value) : (...args) => prop.check(args.slice(0, arity));
}

/** Any other object is taken for an attempt at a generator, so that the error is about that. */
function isSettings(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Gen || isArbitrary(value)) return false;
  return !Array.isArray(value) && !brandOf(value) && !Object.values(value).some((field) => field instanceof Gen);
}
