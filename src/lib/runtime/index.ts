import * as checks from "./checks.js";
import * as production from "./production.js";

// The test is written out each time, because that is the form in which a bundler can decide it and drop `checks`.

export type { Claim } from "../logic/claim.js";
export type { Prop } from "../logic/prop.js";

/** Makes propositions: named statements about any value of some type. In production they all hold. */
export const prop: typeof checks.prop = process.env.NODE_ENV === "production" ? production.prop : checks.prop;

/** Makes claims: statements about data that is at hand. In production they all hold. */
export const claim: typeof checks.claim = process.env.NODE_ENV === "production" ? production.claim : checks.claim;

/** Throws an error that holds the full report, unless `value` satisfies `proposition`. Does nothing in production. */
export const assertSatisfies: typeof checks.assertSatisfies =
  process.env.NODE_ENV === "production" ? production.assertSatisfies : checks.assertSatisfies;
