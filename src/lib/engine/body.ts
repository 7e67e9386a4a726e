import { brandOf } from "../brand.js";
import { expectGen, Gen, type ValuesOf } from "../gen/gen.js";
import type { Prop } from "../logic/prop.js";
import { UsageError } from "../usage.js";
import type { TestContext } from "./context.js";
import { checkSettings, type Settings } from "./settings.js";
import type { Definition } from "./subject.js";
import { checksAreOff, type Verdict } from "./verdict.js";

/**
 * The code under test: it gets one value from each generator, and then `t`. A `Prop` gets the one
 * value, or a tuple of the values if there are several.
 */
export type Body<G extends readonly Gen<unknown>[], R = Verdict | PromiseLike<Verdict>> =
  | ((...args: [...values: Values<G>, t: TestContext]) => R)
  | Prop<NoInfer<Values<G> extends [infer Only] ? Only : Values<G>>>;

export type Values<G extends readonly Gen<unknown>[]> = Extract<ValuesOf<G>, unknown[]>;

/** Reads `settings?, ...gens, body`. */
export function parseArguments(
  caller: string,
  args: readonly unknown[],
): Pick<Definition, "gens" | "body"> & { settings: Settings } {
  const body = args.at(-1);
  const brand = brandOf(body);
  if (brand === "off") throw checksAreOff();
  if (typeof body !== "function" && brand !== "prop") {
    throw new UsageError(`${caller}: the last argument must be the body, a function or a Prop.`);
  }
  const hasSettings = args.length > 1 && typeof args[0] === "object" && !(args[0] instanceof Gen);
  const gens = args.slice(hasSettings ? 1 : 0, -1).map((gen, i) => expectGen(gen, `${caller}: input ${i + 1}`));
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
