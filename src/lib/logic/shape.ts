export type Connective = "and" | "andThen" | "or" | "implies" | "iff";
export type Quantifier = "forAll" | "exists";

/** Enough of a formula to print it. A "same" adds nothing to its one part. */
export interface Shape {
  readonly kind: "atom" | "not" | "same" | Connective | Quantifier;
  readonly name?: string;
  readonly parts: readonly Shape[];
  /** The operands that were not evaluated. */
  readonly skipped?: readonly Shape[];
}

/** Whether a connective takes any number of operands. */
export function isChain(kind: Shape["kind"]): boolean {
  return kind === "and" || kind === "andThen" || kind === "or";
}

/** The operands of a chain of one connective, in order. A chain that a loop built is too deep to recurse on. */
export function flatten<S extends Shape>(
  shape: S,
  partsOf = (each: S): readonly S[] => each.parts as readonly S[],
): readonly S[] {
  if (!isChain(shape.kind)) return partsOf(shape);
  const operands: S[] = [];
  const pending = [shape];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next !== shape && (next.kind !== shape.kind || next.name !== undefined)) operands.push(next);
    else for (const part of partsOf(next).toReversed()) pending.push(part);
  }
  return operands;
}
