import { count } from "../value/text.js";
import { flatten, type Shape } from "./shape.js";

const SYMBOLS = {
  and: " ∧ ",
  andThen: " ∧ ",
  or: " ∨ ",
  implies: " ⇒ ",
  iff: " ⇔ ",
  not: "¬",
  forAll: "∀ ",
  exists: "∃ ",
  same: "",
};
const MAX_OPERANDS = 8;
const MAX_DEPTH = 5;

function operandsOf({ parts, skipped }: Shape): readonly Shape[] {
  return skipped?.length ? [...parts, ...skipped] : parts;
}

/** The name that a statement was given, or else its formula. */
export function nameOf(shape: Shape, depth = 0): string {
  const { kind, name, parts, skipped = [] } = shape;
  if (name !== undefined || kind === "atom") return name ?? "";
  if (kind === "same") return nameOf(skipped[0], depth);
  if (depth > MAX_DEPTH) return "…";
  if (kind === "not" || kind === "forAll" || kind === "exists") {
    return SYMBOLS[kind] + nameOf(parts[0] ?? skipped[0], depth + 1);
  }
  const operands = flatten(shape, operandsOf);
  if (operands.length === 0) return kind === "and" ? "⊤" : "⊥";
  const names = operands.slice(0, MAX_OPERANDS).map((operand) => nameOf(operand, depth + 1));
  if (operands.length > MAX_OPERANDS) names.push(`… ${count(operands.length - MAX_OPERANDS, "more", "more")}`);
  return names.length === 1 ? names[0] : `(${names.join(SYMBOLS[kind])})`;
}
