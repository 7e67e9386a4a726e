import { BRAND, type Brand } from "../base/brand.js";
import { formatExplanation } from "../value/explanation.js";
import { PLAIN } from "../value/palette.js";
import type { Diagnosis } from "./explain.js";
import { expectProp, type Prop } from "./prop.js";

/** A failed claim, as an error. Its message is the report, and its cause the first error that an atom threw. */
export class Violation extends Error {
  // Private, or Node would print it after the message of an uncaught error.
  readonly #diagnosis: Diagnosis;

  constructor(diagnosis: Diagnosis) {
    const { explanation, errors } = diagnosis;
    super(formatExplanation(explanation, PLAIN), errors.length > 0 ? { cause: errors[0] } : undefined);
    this.#diagnosis = diagnosis;
  }

  get [BRAND](): Brand {
    return "violation";
  }

  get diagnosis(): Diagnosis {
    return this.#diagnosis;
  }
}

/** Throws an error that holds the full report, unless `value` satisfies `proposition`. */
export function assertSatisfies<T>(value: NoInfer<T>, proposition: Prop<T>): void {
  const claim = expectProp("assertSatisfies: the second argument", proposition).check(value);
  if (!claim.ok) throw new Violation(claim.diagnose());
}
