import { brandOf } from "../base/brand.js";
import { UsageError } from "../base/usage.js";
import type { Claim } from "../logic/claim.js";
import { formatExplanation } from "../value/explanation.js";
import { PLAIN } from "../value/palette.js";
import { show } from "../value/show.js";
import { tagOf } from "../value/tag.js";
import type { Fault } from "./fault.js";

/** What a body may return. `ok` is an object on the chain that a chai-style `expect` returns. */
// biome-ignore lint/suspicious/noConfusingVoidType: a body may end with a call that returns nothing
export type Verdict = void | boolean | Error | { readonly ok: boolean | object };

export function checksAreOff(): UsageError {
  return new UsageError(
    'In production, "proptest/runtime" checks nothing, so this property could not fail. ' +
      'Import prop and claim from "proptest", or run without NODE_ENV=production and the production condition.',
  );
}

/** Explained at once, before a cleanup can change what the claim is about. */
function judgeClaim(claim: Claim, by: string | undefined): Fault | undefined {
  if (claim.ok) return undefined;
  const diagnosis = claim.diagnose();
  return { kind: "returned", message: formatExplanation(diagnosis.explanation, PLAIN), by, diagnosis };
}

/** The fault that a return value stands for, if any. `by` names the action or invariant, if it was not the body's. */
export function judge(returned: unknown, by?: string): Fault | undefined {
  if (returned === undefined || returned === true) return undefined;
  const refusal = (text = show(returned)): Fault => ({
    kind: "returned",
    message: `${by ?? "The property"} returned ${text}.`,
    by,
  });
  if (returned === false) return refusal();
  if (typeof returned === "object" && returned !== null) {
    // Tested first, because merely reading `ok` on a chai chain asserts.
    if ("__flags" in returned) return undefined;
    const brand = brandOf(returned);
    if (brand === "claim") return judgeClaim(returned as Claim, by);
    if (brand === "prop")
      throw new UsageError("The body returned a Prop. Return its check(value), or make it the body.");
    if (brand === "off") throw checksAreOff();
    if (returned instanceof Error || tagOf(returned) === "Error") {
      return { kind: "threw", thrown: returned };
    }
    if (Array.isArray(returned) && brandOf(returned[0]) === "claim") {
      throw new UsageError("The body returned a list of claims. Return claim.all(claims).");
    }
    const { ok } = returned as { ok?: unknown };
    if (ok === true) return undefined;
    if (ok === false) return refusal(describeResponse(returned));
  }
  throw new UsageError(
    `The body returned ${show(returned).slice(0, 200)}, which neither passes nor fails. ` +
      "Return nothing, a boolean, a claim, an Error or { ok }.",
  );
}

/** A body may end with `request(app).get("/").expect(404)` and not mean a verdict. Its print would reach the socket. */
function describeResponse({ status, headers }: { status?: unknown; headers?: unknown }): string | undefined {
  if (typeof status !== "number" || !headers) return undefined;
  return `a response of status ${status}, whose ok is false. If that is expected, await it and return nothing`;
}
