/**
 * Marks the library's own objects. `proptest/runtime` is built apart from `proptest`, so each has
 * its own copy of their classes, and `instanceof` alone would not know the other's.
 */
export const BRAND = Symbol.for("proptest.brand");

/** "off" is what the production build gives in place of a proposition or a claim. */
export type Brand = "prop" | "claim" | "off" | "violation" | "usage" | "escape";

export function brandOf(value: unknown): Brand | undefined {
  try {
    return (value as { [BRAND]?: Brand } | undefined)?.[BRAND];
  } catch {
    // A revoked proxy.
    return undefined;
  }
}

/** Thrown by the engine to leave a case. Code that catches a user's errors must let it through. */
export class Escape {
  get [BRAND](): Brand {
    return "escape";
  }
}
