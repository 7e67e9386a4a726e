import { matchesOf } from "../guided/dictionary.js";
import { LITERALS, type Literal, LiteralProvider } from "../random/literals.js";
import { RandomProvider } from "../random/provider.js";
import type { Property } from "./property.js";
import { needsIndependentCases } from "./tally.js";

let inForce: readonly Literal[] | undefined;

/** Gives the literals of the file that a worker is about to run. */
export function useLiterals(literals: readonly Literal[] | undefined): void {
  inForce = literals;
}

/** The provider of a property's random cases. */
export function providerOf({ stream, settings, info }: Property): RandomProvider {
  const all: readonly Literal[] = inForce ?? Reflect.get(globalThis, Symbol.for(LITERALS)) ?? [];
  const literals = all.filter(({ owner }) => owner === undefined || ` > ${info.name}`.endsWith(` > ${owner}`));
  // Literals would skew the shares that such a verdict rests on.
  return literals.length === 0 || needsIndependentCases(info)
    ? new RandomProvider(stream, settings.size, true)
    : new LiteralProvider(stream, settings.size, literals, matchesOf);
}
