import { BRAND } from "../base/brand.js";
import type * as checks from "./checks.js";

// What `proptest/runtime` is in production: everything holds, and no function that it is given is called.

const off: Record<PropertyKey, unknown> = { ok: true, report: "", [BRAND]: "off" };
const makers = "test atom equal distinct whitelist blacklist allPresent acyclic all any";
for (const method of `${makers} forAll exists and andThen or not implies iff rename on check`.split(" ")) {
  off[method] = () => off;
}

export const prop = off as unknown as typeof checks.prop;
export const claim = off as unknown as typeof checks.claim;
export const assertSatisfies: typeof checks.assertSatisfies = () => {};
