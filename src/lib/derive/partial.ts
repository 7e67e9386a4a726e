import { Gen } from "../gen/gen.js";

/** The same values, marked as only some of those that a type allows, so that no proof can rest on them. */
export function partial<T>({ traits, generate, single }: Gen<T>): Gen<T> {
  return new Gen(traits, Number.POSITIVE_INFINITY, generate, single);
}
