import { jsonKey, type Limits, limitsFor, merge } from "../limits.js";
import { hasNumbers } from "../numbers.js";
import type { Field, Id, Shape } from "../shape.js";
import { type Document, type JsonType, problem, type Rule, TYPES } from "./document.js";
import { isValid, rulesFor } from "./validate.js";

const MAX_SHAPES = 50_000;

/**
 * Turns rules into shapes. Each shape stands for several rules that hold at once: `allOf` adds to them, and `anyOf`
 * makes a union with one more in each member. What is left, such as `not`, becomes a filter.
 */
export class Describer {
  readonly shapes: Shape[] = [];
  readonly links: (() => unknown)[] = [];
  private readonly known = new Map<string, Id>();
  private readonly keyRules = new Map<string, Rule>();
  private readonly text: Rule;

  constructor(private readonly document: Document) {
    this.text = document.make("#", { types: ["string"] });
  }

  describe(given: readonly Rule[]): Id {
    const rules = expand(given);
    const key = rules
      .map(({ id }) => id)
      .sort()
      .join();
    const known = this.known.get(key);
    if (known !== undefined) return known;
    const id = this.add({ kind: "json" });
    this.known.set(key, id);
    const doubts = new Set<Rule>();
    const shape = this.choose(rules, [], doubts);
    // One filter around all the members lets another be tried when one has few valid values.
    const test = (value: unknown): boolean => given.every((rule) => isValid(value, rule));
    this.shapes[id] =
      doubts.size === 0 ? shape : { kind: "filtered", link: this.links.push(() => test) - 1, of: this.add(shape) };
    return id;
  }

  private add(shape: Shape): Id {
    if (this.shapes.length > MAX_SHAPES) throw problem("#", "its anyOf, oneOf and if combine in too many ways");
    return this.shapes.push(shape) - 1;
  }

  /** `doubts` gains the rules that the shape does not meet by construction. */
  private choose(rules: readonly Rule[], settled: readonly Rule[][], doubts: Set<Rule>): Shape {
    const clash = clashOf(rules);
    if (clash) return { kind: "never", why: clash };
    const values = valuesOf(rules);
    if (values) return this.union(values.map((value) => ({ kind: "constant", value })));
    const options = rules
      .flatMap(({ any, one }) => (one ? [...any, one] : any))
      .find((each) => !settled.includes(each));
    if (options)
      return this.union(
        options.map((option) => this.choose(expand([...rules, option]), [...settled, options], doubts)),
      );

    for (const rule of rules) if (rule.not || rule.one) doubts.add(rule);
    const types = typesOf(rules);
    const hinted = types.filter((type) => rules.some(({ hints }) => hints.has(type)));
    const limits = merge(...rules.map((rule) => rule.limits));
    const isOpen = rules.every((rule) => !rule.types);
    if (isOpen && hinted.length === 0 && Object.keys(limits).length === 0) return { kind: "json" };
    // A schema that has `properties` and no `type` allows any number too, but is not about numbers.
    const wanted = isOpen && hinted.length > 0 ? hinted : types;
    const distinct = wanted.filter((type) => type !== "integer" || !wanted.includes("number"));
    return this.union(distinct.map((type) => this.ofType(type, rules, limits, doubts)));
  }

  private union(members: Shape[]): Shape {
    return members.length === 1 ? members[0] : { kind: "union", options: members.map((member) => this.add(member)) };
  }

  private ofType(type: JsonType, rules: readonly Rule[], limits: Limits, doubts: Set<Rule>): Shape {
    switch (type) {
      case "null":
        return { kind: "constant", value: null };
      case "boolean":
        return this.union([false, true].map((value) => ({ kind: "constant", value })));
      case "integer":
      case "number": {
        const own = merge(limitsFor("number", limits), type === "integer" ? { multipleOf: [1] } : {});
        return hasNumbers(own)
          ? { kind: "number", limits: own }
          : { kind: "never", why: "no number lies within its limits" };
      }
      case "string":
        if ((limits.minLength ?? 0) <= (limits.maxLength ?? Number.POSITIVE_INFINITY)) {
          return { kind: "string", limits: limitsFor("string", limits) };
        }
        return { kind: "never", why: "minLength is above maxLength" };
      case "array":
        return this.array(rules, limitsFor("array", limits), doubts);
      case "object":
        return this.object(rules, limitsFor("object", limits), doubts);
    }
  }

  private array(rules: readonly Rule[], given: Limits, doubts: Set<Rule>): Shape {
    const containers = rules.filter((rule) => rule.contains);
    for (const rule of containers) doubts.add(rule);
    const wanted = containers.flatMap(({ contains }) => contains ?? []);
    const limits = merge(given, ...wanted.map(({ min }) => ({ minItems: min })));
    const item = (index: number): Id => {
      const own = rules.flatMap(({ prefix, items }) => prefix[index] ?? items ?? []);
      const options = [own, ...wanted.map(({ rule }) => [...own, rule])].map((each) => this.describe(each));
      const of = options.length === 1 ? options[0] : this.add({ kind: "union", options });
      const isCompared =
        limits.uniqueItems && typesOf(expand(own)).some((type) => type === "object" || type === "array");
      return isCompared ? this.add({ kind: "filtered", link: this.links.push(() => isComparable) - 1, of }) : of;
    };
    const length = Math.max(...rules.map(({ prefix }) => prefix.length));
    const hasRest =
      length === 0 || rules.some((rule) => rule.items ?? rule.contains) || (limits.minItems ?? 0) > length;
    return {
      kind: "array",
      head: Array.from({ length }, (_, i) => item(i)),
      rest: hasRest ? item(length) : undefined,
      limits,
    };
  }

  private object(rules: readonly Rule[], limits: Limits, doubts: Set<Rule>): Shape {
    const required = new Set(rules.flatMap((rule) => rule.required));
    const names = new Set([...rules.flatMap(({ properties }) => [...properties.keys()]), ...required]);
    const nameRules = rules.flatMap((rule) => rule.names ?? []);
    const fields = [...names].map((name): Field => {
      const isAllowed = nameRules.every((rule) => isValid(name, rule));
      const shape = isAllowed
        ? this.describe(rules.flatMap((rule) => rulesFor(name, rule)))
        : this.add({ kind: "never", why: "propertyNames does not allow it" });
      return { name, shape, optional: !required.has(name) };
    });

    const indexes: { key: Id; value: Id }[] = [];
    for (const rule of rules) {
      for (const pattern of rule.patterns.keys()) {
        doubts.add(rule);
        const key = this.describe([this.text, this.keysLike(pattern), ...nameRules]);
        indexes.push({
          key,
          value: this.describe(rules.flatMap((each) => each.patterns.get(pattern) ?? each.additional ?? [])),
        });
      }
    }
    const additional = rules.flatMap((rule) => rule.additional ?? []);
    // Properties that the schema merely does not forbid are made only where nothing else would be.
    const isShort = (limits.minProperties ?? 0) > names.size && indexes.length === 0;
    const isBare = names.size === 0 && indexes.length === 0;
    if (additional.length > 0 || (nameRules.length > 0 && indexes.length === 0) || isShort || isBare) {
      indexes.push({ key: this.describe([this.text, ...nameRules]), value: this.describe(additional) });
    }
    const { minProperties = 0, maxProperties = Number.POSITIVE_INFINITY } = limits;
    if (Math.max(minProperties, required.size) > maxProperties)
      return { kind: "never", why: "maxProperties is too low" };
    return { kind: "object", fields, indexes, limits };
  }

  private keysLike(pattern: string): Rule {
    if (!this.keyRules.has(pattern))
      this.keyRules.set(pattern, this.document.make("#", { limits: { pattern: [pattern] } }));
    return this.keyRules.get(pattern) as Rule;
  }
}

/** Ajv throws when it compares two items, if one has data under the name of a method that it calls. */
function isComparable(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return true;
  const hides = (name: string): boolean => Object.hasOwn(value, name);
  return !hides("valueOf") && !hides("toString") && Object.values(value).every(isComparable);
}

/** The rules, and all that they bring with them through `allOf` and `$ref`. */
function expand(given: readonly Rule[]): Rule[] {
  const rules = new Set(given);
  for (const rule of rules) for (const each of rule.all) rules.add(each);
  return [...rules];
}

function typesOf(rules: readonly Rule[]): JsonType[] {
  const allows = ({ types }: Rule, type: JsonType): boolean =>
    !types || types.includes(type) || (type === "integer" && types.includes("number"));
  return TYPES.filter((type) => rules.every((rule) => allows(rule, type)));
}

/** Every valid value, if one of the rules lists its values. */
function valuesOf(rules: readonly Rule[]): unknown[] | undefined {
  const valid = rules
    .find((rule) => rule.values)
    ?.values?.filter((value) => rules.every((rule) => isValid(value, rule)));
  return valid && [...new Map(valid.map((value) => [jsonKey(value), value])).values()];
}

/** Why the rules cannot hold together, where that is plain at once. It keeps a row of conditions from multiplying. */
function clashOf(rules: readonly Rule[]): string | undefined {
  const types = typesOf(rules);
  if (types.length === 0) return "its schema allows no value";
  if (valuesOf(rules)?.length === 0) return "none of its listed values meets the rest of its schema";
  if (types.length > 1 || types[0] !== "object") return undefined;
  for (const name of rules.flatMap((rule) => rule.required)) {
    const own = expand(rules.flatMap((rule) => rulesFor(name, rule)));
    if (typesOf(own).length === 0 || valuesOf(own)?.length === 0)
      return `no value suits its required property "${name}"`;
  }
  return undefined;
}
