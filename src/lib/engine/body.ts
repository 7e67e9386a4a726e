import { expectGen, Gen, type ValuesOf } from "../gen/gen.js";
import { UsageError } from "../usage.js";
import type { TestContext } from "./context.js";
import { checkSettings, type Settings } from "./settings.js";
import type { Definition } from "./subject.js";
import type { Verdict } from "./verdict.js";

/** The code under test: it gets one value from each generator, and then `t`. */
export type Body<G extends readonly Gen<unknown>[], R = Verdict | PromiseLike<Verdict>> = (
  ...args: [...values: Values<G>, t: TestContext]
) => R;

export type Values<G extends readonly Gen<unknown>[]> = Extract<ValuesOf<G>, unknown[]>;

/** Reads `settings?, ...gens, body`. */
export function parseArguments(
  caller: string,
  args: readonly unknown[],
): Pick<Definition, "gens" | "body"> & { settings: Settings } {
  const body = args.at(-1);
  if (typeof body !== "function") throw new UsageError(`${caller}: the last argument must be the body, a function.`);
  const hasSettings = args.length > 1 && typeof args[0] === "object" && !(args[0] instanceof Gen);
  const gens = args.slice(hasSettings ? 1 : 0, -1).map((gen, i) => expectGen(gen, `${caller}: input ${i + 1}`));
  return {
    settings: hasSettings ? checkSettings(args[0]) : {},
    gens: gens as Gen<unknown>[],
    body: body as Definition["body"],
  };
}
