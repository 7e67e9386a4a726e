import { shallowOrigin } from "../../base/stack.js";
import { UsageError } from "../../base/usage.js";
import { Discard } from "../../choice/discard.js";

/** The engine's own signal, so that `pre` works in any body and in any generator. */
const Discarding = Discard as unknown as new (by: string, reason: string, origin: Error) => Error;

/** What `pre` throws. A plugin returns one to discard a case, or to end the run. */
export class PreconditionFailure extends Discarding {
  /** "PreconditionFailure". */
  override name = "PreconditionFailure";
  /** For whoever catches it outside a property. */
  override message = "The condition of fc.pre was false.";
  /** Whether the whole run ends here. */
  readonly interruptExecution: boolean;

  constructor(interruptExecution = false) {
    super("assumption", "fc.pre", shallowOrigin());
    this.interruptExecution = interruptExecution;
  }

  /** Whether something that was thrown is one of these. */
  static isFailure(thrown: unknown): thrown is PreconditionFailure {
    return thrown instanceof PreconditionFailure;
  }
}

/** Discards the case unless `condition` holds. */
export function pre(condition: boolean): asserts condition {
  if (!condition) throw new PreconditionFailure();
  if ((condition as unknown) instanceof Promise)
    throw new UsageError("fc.pre was given a promise. Is an await missing?");
}
