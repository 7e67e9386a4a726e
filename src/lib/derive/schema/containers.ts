import { type Limits, merge } from "../limits.js";
import type { Field, Id, Index, Shape } from "../shape.js";
import { type Conjunction, typesOf } from "./conjunction.js";
import { expand, type Rule, reach, ruleAt } from "./rule.js";
import { evaluatesItem, evaluatesProperty, type Scope, scopesOf } from "./unevaluated.js";
import { isValid, rulesFor } from "./validate.js";

/** Where the shapes of items and properties are made. */
export interface Parts {
  describe(rules: readonly Rule[]): Id;
  add(shape: Shape): Id;
  filtered(of: Id, test: (value: unknown) => boolean, wants: string): Shape;
}

const TEXT = ruleAt("#", { types: ["string"] });
const keyRules = new Map<string, Rule>();

export function arrayShape(table: Parts, rules: readonly Rule[], given: Limits, unenforced: Set<Rule>): Shape {
  const containers = rules.filter((rule) => rule.contains);
  for (const rule of containers) unenforced.add(rule);
  const wanted = containers.flatMap(({ contains }) => contains ?? []);
  const limits = merge(given, ...wanted.map(({ min }) => ({ minItems: min })));
  const scopes = scopesOf(rules, "unevaluatedItems");
  const item = (index: number): Id => {
    const own = rules.flatMap(({ prefix, items }) => prefix[index] ?? items ?? []);
    const left = (container?: Rule): Rule[] =>
      scopes.flatMap((scope) =>
        evaluatesItem(scope, index) || scope.includes(container as Rule) ? [] : (scope[0].unevaluatedItems ?? []),
      );
    const contained = containers.map((each, i) => [wanted[i].rule, ...left(each)]);
    const options = [left(), ...contained].map((more) => table.describe([...own, ...more]));
    const of = options.length === 1 ? options[0] : table.add({ kind: "union", options });
    const isCompared = limits.uniqueItems && typesOf(expand(own)).some((type) => type === "object" || type === "array");
    return isCompared ? table.add(table.filtered(of, isComparable, "can be compared")) : of;
  };
  const length = Math.max(...rules.map(({ prefix }) => prefix.length));
  const hasRest =
    length === 0 ||
    rules.some((rule) => rule.items ?? rule.contains ?? rule.unevaluatedItems) ||
    (limits.minItems ?? 0) > length;
  return {
    kind: "array",
    head: Array.from({ length }, (_, i) => item(i)),
    rest: hasRest ? item(length) : undefined,
    limits,
  };
}

export function objectShape(table: Parts, all: Conjunction, limits: Limits, unenforced: Set<Rule>): Shape {
  const { rules } = all;
  const required = new Set(rules.flatMap((rule) => rule.required));
  const names = new Set([...rules.flatMap(({ properties }) => [...properties.keys()]), ...required]);
  const nameRules = rules.flatMap((rule) => rule.names ?? []);
  const scopes = scopesOf(rules, "unevaluatedProperties");
  const left = (isEvaluated: (scope: Scope) => boolean): Rule[] =>
    scopes.flatMap((scope) => (isEvaluated(scope) ? [] : (scope[0].unevaluatedProperties ?? [])));
  const leftFor = (name: string): Rule[] =>
    scopes.flatMap((scope) => {
      if (evaluatesProperty(scope, name)) return [];
      // A further member of an `anyOf` may hold too, and evaluate it.
      const others = required.has(name) ? scope.flatMap((rule) => rule.any.flat()) : [];
      const [other] = rulesFor(name, expand(others));
      if (other) unenforced.add(scope[0]);
      return other ?? scope[0].unevaluatedProperties ?? [];
    });
  const rare = completingRivals(all, required, names);
  const fields = [...names].map((name): Field => {
    const isAllowed = nameRules.every((rule) => isValid(name, rule));
    const shape = isAllowed
      ? table.describe(all.rulesFor(name).concat(leftFor(name)))
      : table.add({ kind: "never", why: "propertyNames does not allow it" });
    return { name, shape, optional: !required.has(name), isRare: rare.has(name) };
  });

  const indexes: Index[] = [];
  for (const rule of rules) {
    for (const pattern of rule.patterns.keys()) {
      unenforced.add(rule);
      const key = table.describe([TEXT, keysLike(pattern), ...nameRules]);
      const own = rules.flatMap((each) => each.patterns.get(pattern) ?? each.additional ?? []);
      const more = left((scope) => evaluatesProperty(scope) || scope.some(({ patterns }) => patterns.has(pattern)));
      indexes.push({ key, value: table.describe([...own, ...more]) });
    }
  }
  const additional = [...rules.flatMap((rule) => rule.additional ?? []), ...left(evaluatesProperty)];
  // Properties that the schema merely does not forbid are made only where nothing else would be.
  const isShort = (limits.minProperties ?? 0) > names.size && indexes.length === 0;
  const isBare = names.size === 0 && indexes.length === 0;
  if (additional.length > 0 || (nameRules.length > 0 && indexes.length === 0) || isShort || isBare) {
    indexes.push({ key: table.describe([TEXT, ...nameRules]), value: table.describe(additional) });
  }
  const { minProperties = 0, maxProperties = Number.POSITIVE_INFINITY } = limits;
  if (Math.max(minProperties, required.size) > maxProperties) return { kind: "never", why: "maxProperties is too low" };
  return { kind: "object", fields, indexes, limits };
}

/** The optional properties whose mere presence would meet a `not`, or a second member of a `oneOf`. */
function completingRivals(all: Conjunction, required: ReadonlySet<string>, names: ReadonlySet<string>): Set<string> {
  const rivals = all.rules.flatMap(({ not, one = [] }) => (not ? [...one, ...reach([not])] : one));
  const completing = rivals.flatMap((rival) => {
    const missing = rival.required.filter((name) => !required.has(name));
    const isEnough = missing.length === 1 && names.has(missing[0]) && !rival.properties.has(missing[0]);
    return isEnough && !all.with(rival, Boolean) ? missing : [];
  });
  return new Set(completing);
}

function keysLike(pattern: string): Rule {
  if (!keyRules.has(pattern)) keyRules.set(pattern, ruleAt("#", { limits: { pattern: [pattern] } }));
  return keyRules.get(pattern) as Rule;
}

/** Ajv throws when it compares two items, if one has data under the name of a method that it calls. */
function isComparable(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return true;
  const hides = (name: string): boolean => Object.hasOwn(value, name);
  return !hides("valueOf") && !hides("toString") && Object.values(value).every(isComparable);
}
