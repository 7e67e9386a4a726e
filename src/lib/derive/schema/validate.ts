import { expressionOf, fits, isBetween, jsonKey } from "../limits.js";
import type { JsonType, Rule } from "./document.js";

/** Whether a value meets a rule. It judges what cannot be had by construction, such as `not`. */
export function isValid(value: unknown, rule: Rule): boolean {
  const holds = (other: Rule): boolean => isValid(value, other);
  return (
    (rule.types?.some((type) => hasType(value, type)) ?? true) &&
    (rule.values?.some((each) => each === value || (typeof each === "object" && jsonKey(each) === jsonKey(value))) ??
      true) &&
    fits(value, rule.limits) &&
    (!Array.isArray(value) || hasValidItems(value, rule)) &&
    (!hasType(value, "object") || hasValidProperties(value as object, rule)) &&
    rule.all.every(holds) &&
    rule.any.every((options) => options.some(holds)) &&
    (!rule.one || rule.one.filter(holds).length === 1) &&
    !(rule.not && holds(rule.not))
  );
}

function hasType(value: unknown, type: JsonType): boolean {
  if (type === "integer") return Number.isInteger(value);
  return type === (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);
}

function hasValidItems(items: readonly unknown[], { prefix, items: rest, contains }: Rule): boolean {
  const isAllowed = (item: unknown, i: number): boolean => {
    const rule = prefix[i] ?? rest;
    return !rule || isValid(item, rule);
  };
  if (!items.every(isAllowed)) return false;
  return (
    !contains || isBetween(items.filter((item) => isValid(item, contains.rule)).length, contains.min, contains.max)
  );
}

function hasValidProperties(object: object, rule: Rule): boolean {
  const isAllowed = ([name, value]: [string, unknown]): boolean =>
    (!rule.names || isValid(name, rule.names)) && rulesFor(name, rule).every((each) => isValid(value, each));
  return rule.required.every((name) => Object.hasOwn(object, name)) && Object.entries(object).every(isAllowed);
}

/** What a rule asks of the property with this name. */
export function rulesFor(name: string, { properties, patterns, additional }: Rule): Rule[] {
  const matching = [...patterns].flatMap(([pattern, rule]) => (expressionOf(pattern).test(name) ? [rule] : []));
  const rules = [properties.get(name) ?? [], matching].flat();
  return rules.length === 0 && additional ? [additional] : rules;
}
