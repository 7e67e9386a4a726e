import { closest, distance } from "fastest-levenshtein";

/** proptest was used wrongly. Reported as "could not run", never as a counterexample. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** A sentence that names the known word nearest to a misspelt one, or nothing when none is near. */
export function suggest(word: string, known: readonly string[]): string {
  const nearest = closest(word, known);
  return nearest && distance(word, nearest) <= Math.max(2, word.length / 3) ? ` Did you mean "${nearest}"?` : "";
}
