import { show } from "../show/value.js";
import { UsageError } from "../usage.js";
import type { Fault } from "./fault.js";

/** What a body may return. `ok` is an object on the chain that a chai-style `expect` returns. */
// biome-ignore lint/suspicious/noConfusingVoidType: a body may end with a call that returns nothing
export type Verdict = void | boolean | Error | { readonly ok: boolean | object };

const RETURNED_FALSE: Fault = { kind: "returned", message: "The property returned false." };

/** The fault that a body's return value stands for, if any. */
export function judge(returned: unknown): Fault | undefined {
  if (returned === undefined || returned === true) return undefined;
  if (returned === false) return RETURNED_FALSE;
  if (typeof returned === "object" && returned !== null) {
    // Tested first, because merely reading `ok` on a chai chain asserts.
    if ("__flags" in returned) return undefined;
    if (returned instanceof Error || Object.prototype.toString.call(returned) === "[object Error]") {
      return { kind: "threw", thrown: returned };
    }
    const { ok } = returned as { ok?: unknown };
    if (ok === true) return undefined;
    if (ok === false) return { kind: "returned", message: `The property returned ${show(returned)}.` };
  }
  throw new UsageError(
    `The body returned ${show(returned).slice(0, 200)}, which neither passes nor fails. ` +
      "Return nothing, a boolean, a claim, an Error or { ok }.",
  );
}
