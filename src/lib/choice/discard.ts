import { Escape } from "../base/brand.js";

/** Thrown to abandon a case. Not an `Error`, because a stack would cost more than the case. */
export class Discard extends Escape {
  constructor(
    /** A "limit" is one of the library's own. */
    readonly by: "filter" | "assumption" | "limit",
    /** Names it in the report of a property that gave up. */
    readonly reason: string = by,
    /** Made where the user wrote the filter or assumption. */
    readonly origin?: Error,
  ) {
    super();
  }
}
