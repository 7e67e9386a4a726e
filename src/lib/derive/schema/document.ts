import { suggest, UsageError } from "../../base/usage.js";
import { show } from "../../value/show.js";
import { FORMATS } from "../format-tests.js";
import { limitOf, merge } from "../limits.js";
import type { Addresses } from "./addresses.js";
import { intendedBy, KEYWORDS, UNSUPPORTED } from "./keywords.js";
import { type JsonType, problem, type Rule, ruleAt, TYPES, warn } from "./rule.js";
import { adviceOn, type Converter, NATIVE, standardOf } from "./validators.js";

type Raw = Record<string, unknown>;

/** Reads a schema document into rules. */
export class Document {
  readonly root: Rule;
  /** How many schemas and listed values it has. */
  size = 0;
  private readonly rules = new Map<object, Rule>();
  private readonly unknown = new Set<string>();

  /** With a `converter`, a validator checks each value, so keywords and formats of its own can be left to it. */
  constructor(
    schema: unknown,
    private readonly addresses: Addresses,
    private readonly converter?: Converter,
  ) {
    this.root = this.read(schema, "#");
    const keys = Object.keys(schema as object).filter((key) => !key.startsWith("x-"));
    if (keys.length > 0 && !keys.some((key) => KEYWORDS.has(key) || intendedBy(key)))
      this.warn("#", 'no keyword is known, so any value is allowed. Do the fields belong under "properties"?');
    const sound = new Set<Rule>();
    for (const rule of this.rules.values()) refuseLoops(rule, [], sound);
  }

  private read(schema: unknown, at: string): Rule {
    if (typeof schema === "boolean") return ruleAt(at, schema ? {} : { types: [] });
    const advice = adviceOn(schema);
    if (advice) throw problem(at, advice);
    if (!isRaw(schema)) throw problem(at, `a schema must be an object or a boolean, not ${show(schema)}`);
    const known = this.rules.get(schema);
    if (known) return Object.assign(known, { isShared: true });
    const rule = ruleAt(at);
    this.rules.set(schema, rule);
    const given = modernized(Object.fromEntries(Object.entries(schema).filter(([, value]) => value !== undefined)));
    for (const keyword of Object.keys(given)) if (!KEYWORDS.has(keyword)) this.ignore(keyword, schema, at);
    this.readKeywords(given, rule);
    this.readParts(given, rule);
    this.readNative(given, rule);
    this.size += 1 + (rule.values?.length ?? 0);
    if (!("$ref" in given)) return rule;
    if (typeof given.$ref !== "string") throw invalid(at, "$ref", "a string", given.$ref);
    rule.all.push(this.read(...this.addresses.follow(schema, given.$ref, at)));
    return rule;
  }

  /** Whether some schema has keywords about a type, and no `type`. */
  get hasUntyped(): boolean {
    return [...this.rules.values()].some(({ types, hints }) => !types && hints.size > 0);
  }

  private ignore(keyword: string, schema: Raw, at: string): void {
    if (UNSUPPORTED.includes(keyword))
      throw new UsageError(`gen.fromSchema: the keyword "${keyword}" (at ${at}) is not supported.`);
    if (this.converter || keyword.startsWith("x-")) return;
    // Some library's own kind of schema would otherwise pass for one that allows anything.
    const isInstance = Object.getPrototypeOf(Object.getPrototypeOf(schema) ?? Object.prototype) !== null;
    if (isInstance || typeof schema[keyword] === "function" || standardOf(schema[keyword]))
      throw problem(at, `this is not plain JSON Schema (it has "${keyword}"). Convert it to JSON Schema first`);
    const intended = this.isNew(keyword) && intendedBy(keyword);
    if (intended) this.warn(at, `the unknown keyword "${keyword}" is ignored. Did you mean "${intended}"?`);
  }

  private isNew(word: string): boolean {
    return !this.unknown.has(word) && Boolean(this.unknown.add(word));
  }

  private warn(at: string, text: string): void {
    if (!this.converter) warn(`gen.fromSchema: at ${at}, ${text}`);
  }

  private readNative(schema: Raw, rule: Rule): void {
    const { converter } = this;
    const native = converter?.natives[schema[NATIVE] as number];
    if (!converter || !native) return;
    const read = (part: unknown): Rule => {
      const document = converter.convert(part);
      this.addresses.add(document);
      return this.read(document, rule.at);
    };
    rule.native = "parts" in native ? { ...native, parts: native.parts.map(read) } : native;
  }

  private readKeywords(schema: Raw, rule: Rule): void {
    const { at } = rule;
    for (const [keyword, value] of Object.entries(schema)) {
      const type = KEYWORDS.get(keyword);
      if (type) rule.hints.add(type);
      // A validator that gives a pattern goes by that, and its format is only a name for it.
      if (keyword === "format" && this.converter && ("pattern" in schema || "allOf" in schema)) continue;
      const limits = limitOf(keyword, value);
      if (typeof limits !== "string") rule.limits = merge(rule.limits, limits);
      else if (keyword !== "format" || typeof value !== "string") throw invalid(at, keyword, limits, value);
      else if (this.isNew(`format ${value}`))
        this.warn(at, `the unknown format "${value}" is ignored.${suggest(value, Object.keys(FORMATS))}`);
    }
    if (Object.hasOwn(FORMATS, schema.format as string)) rule.hints.add("string");
    if (schema.contentEncoding === "base64" && !("pattern" in schema))
      rule.limits = merge(rule.limits, { format: ["base64"] });
    if ("type" in schema) {
      const types = [schema.type, schema.nullable === true ? "null" : []].flat() as JsonType[];
      if (!types.every((type) => TYPES.includes(type)))
        throw invalid(at, "type", `among ${TYPES.join(", ")}`, schema.type);
      rule.types = types;
    }
    if ("enum" in schema) rule.values = listOf(schema, "enum", at);
    if ("const" in schema) rule.all.push(ruleAt(at, { values: [schema.const] }));
    if ("required" in schema) rule.required = namesOf(schema.required, "required", at);
  }

  private readParts(schema: Raw, rule: Rule): void {
    const { at } = rule;
    const one = (keyword: string): Rule | undefined =>
      keyword in schema ? this.read(schema[keyword], `${at}/${keyword}`) : undefined;
    const list = (keyword: string): Rule[] | undefined =>
      keyword in schema
        ? listOf(schema, keyword, at).map((each, i) => this.read(each, `${at}/${keyword}/${i}`))
        : undefined;
    const entries = (keyword: string): [string, unknown][] => {
      const { [keyword]: value = {} } = schema;
      if (!isRaw(value)) throw invalid(at, keyword, "an object", value);
      return Object.entries(value);
    };
    const named = (keyword: string): Map<string, Rule> =>
      new Map(entries(keyword).map(([name, each]) => [name, this.read(each, `${at}/${keyword}/${name}`)]));

    const isOldTuple = Array.isArray(schema.items);
    rule.prefix = list(isOldTuple ? "items" : "prefixItems") ?? [];
    rule.items = one(isOldTuple ? "additionalItems" : "items");
    rule.unevaluatedItems = one("unevaluatedItems");
    const contained = one("contains");
    const { minContains: min = 1, maxContains: max = Number.MAX_SAFE_INTEGER } = schema as Record<string, number>;
    for (const [keyword, count] of [
      ["minContains", min],
      ["maxContains", max],
    ] as const) {
      if (!Number.isInteger(count) || count < 0) throw invalid(at, keyword, "a whole number, 0 or more", count);
    }
    rule.contains = contained && { rule: contained, min, max };

    rule.properties = named("properties");
    rule.patterns = named("patternProperties");
    for (const pattern of rule.patterns.keys()) {
      if (typeof limitOf("pattern", pattern) === "string")
        throw invalid(at, "patternProperties", "keyed by regular expressions", pattern);
    }
    rule.additional = one("additionalProperties");
    rule.unevaluatedProperties = one("unevaluatedProperties");
    rule.names = one("propertyNames");
    for (const keyword of ["dependencies", "dependentRequired", "dependentSchemas"]) {
      for (const [name, each] of entries(keyword)) {
        const isNames = Array.isArray(each) || keyword === "dependentRequired";
        const then = isNames
          ? ruleAt(at, { required: namesOf(each, keyword, at) })
          : this.read(each, `${at}/${keyword}/${name}`);
        const absent = ruleAt(at, { properties: new Map([[name, this.read(false, at)]]) });
        rule.any.push([absent, ruleAt(at, { types: ["object"], required: [name], all: [then] })]);
      }
    }

    rule.all.push(...(list("allOf") ?? []));
    if ("anyOf" in schema) rule.any.push(list("anyOf") as Rule[]);
    rule.one = list("oneOf");
    rule.not = one("not");
    // The usual way to write "never".
    if (schema.not === true || (isRaw(schema.not) && Object.keys(schema.not).length === 0)) rule.types = [];
    const condition = one("if");
    if (!condition) return;
    const [then, otherwise] = [one("then") ?? ruleAt(at), one("else") ?? ruleAt(at)];
    rule.any.push([ruleAt(at, { all: [otherwise], not: condition }), ruleAt(at, { all: [condition, then] })]);
  }
}

/** Draft 4 makes a bound exclusive with a flag beside it. */
function modernized(schema: Raw): Raw {
  for (const [bound, flag] of [
    ["minimum", "exclusiveMinimum"],
    ["maximum", "exclusiveMaximum"],
  ]) {
    if (schema[flag] === false) delete schema[flag];
    else if (schema[flag] === true && bound in schema) schema[flag] = schema[bound];
  }
  return schema;
}

/** No validator could ever finish checking such a schema. */
function refuseLoops(rule: Rule, open: readonly Rule[], sound: Set<Rule>): void {
  if (open.includes(rule))
    throw problem(rule.at, "the schema refers to itself without going into a property or an item");
  if (sound.has(rule)) return;
  for (const each of [rule.all, ...rule.any, rule.one ?? [], rule.not ?? []].flat())
    refuseLoops(each, [...open, rule], sound);
  sound.add(rule);
}

function isRaw(value: unknown): value is Raw {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function listOf(schema: Raw, keyword: string, at: string): unknown[] {
  const list = schema[keyword];
  if (Array.isArray(list)) return list;
  throw invalid(at, keyword, "a list", list);
}

function namesOf(names: unknown, keyword: string, at: string): string[] {
  if (Array.isArray(names) && names.every((name) => typeof name === "string")) return names;
  throw invalid(at, keyword, "a list of names", names);
}

function invalid(at: string, keyword: string, expected: string, value: unknown): UsageError {
  return problem(at, `"${keyword}" must be ${expected}, not ${show(value)}`);
}
