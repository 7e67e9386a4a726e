import { fits, isBetween, jsonKey } from "../limits.js";
import { matches } from "../patterns.js";
import { type JsonType, type Rule, reach } from "./rule.js";
import { evaluatesItem, evaluatesProperty } from "./unevaluated.js";

/** The verdicts so far on rules that several places lead to. Without them, the work could double at each level. */
type Verdicts = Map<Rule, Map<unknown, boolean>>;

/** Whether a value meets a rule. It judges what cannot be had by construction, such as `not`. */
export function isValid(value: unknown, rule: Rule, verdicts: Verdicts = new Map()): boolean {
  if (!rule.isShared) return judge(value, rule, verdicts);
  const known = verdicts.get(rule) ?? new Map<unknown, boolean>();
  verdicts.set(rule, known);
  if (!known.has(value)) known.set(value, judge(value, rule, verdicts));
  return known.get(value) as boolean;
}

function judge(value: unknown, rule: Rule, verdicts: Verdicts): boolean {
  const holds = (other: Rule): boolean => isValid(value, other, verdicts);
  return (
    (rule.types?.some((type) => hasType(value, type)) ?? true) &&
    (rule.values?.some((each) => each === value || (typeof each === "object" && jsonKey(each) === jsonKey(value))) ??
      true) &&
    (rule.native?.accepts(value) ?? true) &&
    fits(value, rule.limits) &&
    (!Array.isArray(value) || hasValidItems(value, rule, verdicts)) &&
    (!hasType(value, "object") || hasValidProperties(value as object, rule, verdicts)) &&
    rule.all.every(holds) &&
    rule.any.every((options) => options.some(holds)) &&
    (!rule.one || rule.one.filter(holds).length === 1) &&
    !(rule.not && holds(rule.not))
  );
}

export function hasType(value: unknown, type: JsonType): boolean {
  if (type === "integer") return Number.isInteger(value);
  return type === (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);
}

function hasValidItems(items: readonly unknown[], rule: Rule, verdicts: Verdicts): boolean {
  const { prefix, contains, unevaluatedItems } = rule;
  const meets = (item: unknown, other: Rule | undefined): boolean => !other || isValid(item, other, verdicts);
  if (!items.every((item, i) => meets(item, prefix[i] ?? rule.items))) return false;
  if (contains && !isBetween(items.filter((item) => meets(item, contains.rule)).length, contains.min, contains.max))
    return false;
  if (!unevaluatedItems) return true;
  const scope = reach([rule], (option) => meets(items, option));
  const isContained = (item: unknown): boolean =>
    scope.some((each) => each.contains && meets(item, each.contains.rule));
  return items.every((item, i) => evaluatesItem(scope, i) || isContained(item) || meets(item, unevaluatedItems));
}

function hasValidProperties(object: object, rule: Rule, verdicts: Verdicts): boolean {
  const { required, properties, patterns, additional, names, unevaluatedProperties: rest } = rule;
  const meets = (name: string, other: Rule): boolean => isValid(Reflect.get(object, name), other, verdicts);
  if (!required.every((name) => Object.hasOwn(object, name))) return false;
  // Many rules are about one or two properties of a large object.
  const isNarrow = properties.size < 8 && patterns.size === 0 && !additional && !names && !rest;
  const keys = isNarrow ? [...properties.keys()].filter((name) => Object.hasOwn(object, name)) : Object.keys(object);
  const isAllowed = (name: string): boolean =>
    (!names || isValid(name, names, verdicts)) && rulesFor(name, [rule]).every((each) => meets(name, each));
  if (!keys.every(isAllowed)) return false;
  if (!rest) return true;
  const scope = reach([rule], (option) => isValid(object, option, verdicts));
  return keys.every((name) => evaluatesProperty(scope, name) || meets(name, rest));
}

/** What the rules ask of the property with this name. */
export function rulesFor(name: string, rules: readonly Rule[]): Rule[] {
  const found: Rule[] = [];
  for (const { properties, patterns, additional } of rules) {
    const before = found.length;
    const listed = properties.get(name);
    if (listed) found.push(listed);
    if (patterns.size > 0) for (const [pattern, rule] of patterns) if (matches(pattern, name)) found.push(rule);
    if (additional && found.length === before) found.push(additional);
  }
  return found;
}
