// A scope is a rule that has `unevaluatedProperties` or `unevaluatedItems`, then those within it that hold.
import { matches } from "../patterns.js";
import { type Rule, reach } from "./rule.js";

export type Scope = readonly Rule[];

/** The scope of each of `rules` that has the keyword, where they all hold. */
export function scopesOf(rules: readonly Rule[], keyword: "unevaluatedProperties" | "unevaluatedItems"): Scope[] {
  return rules.filter((rule) => rule[keyword]).map((rule) => reach([rule], (option) => rules.includes(option)));
}

/** Whether a property is none of the keyword's business. Without a name, whether that holds for all. */
export function evaluatesProperty(scope: Scope, name?: string): boolean {
  const lists = ({ properties, patterns }: Rule): boolean =>
    name !== undefined && (properties.has(name) || [...patterns.keys()].some((each) => matches(each, name)));
  return scope.some((rule, i) => rule.additional || (i > 0 && rule.unevaluatedProperties) || lists(rule));
}

/** Whether the item at `index` is none of the keyword's business, whatever it holds. */
export function evaluatesItem(scope: Scope, index: number): boolean {
  return scope.some((rule, i) => rule.items || (i > 0 && rule.unevaluatedItems) || index < rule.prefix.length);
}
