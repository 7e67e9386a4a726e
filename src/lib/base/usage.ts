import { closest, distance } from "fastest-levenshtein";
import { BRAND, type Brand, brandOf } from "./brand.js";

/** proptest was used wrongly. Reported as "could not run", never as a counterexample. */
export class UsageError extends Error {
  override name = "UsageError";

  get [BRAND](): Brand {
    return "usage";
  }

  /** Knows those of `proptest/runtime` too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return brandOf(value) === "usage";
  }
}

/** A sentence that names the known word nearest to a misspelt one, or nothing when none is near. */
export function suggest(word: string, known: readonly string[]): string {
  const nearest = closest(word, known);
  return nearest && distance(word, nearest) <= Math.max(2, word.length / 3) ? ` Did you mean "${nearest}"?` : "";
}
