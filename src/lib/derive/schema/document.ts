import { suggest, UsageError } from "../../base/usage.js";
import { show } from "../../value/show.js";
import { FORMATS } from "../format-tests.js";
import { LIMITS_OF, type Limits, limitOf, merge } from "../limits.js";

export const TYPES = ["null", "boolean", "integer", "number", "string", "array", "object"] as const;
export type JsonType = (typeof TYPES)[number];

/** One schema, checked, with both drafts' spellings made one and its references followed. */
export interface Rule {
  id: number;
  /** Where it stands, as a JSON pointer. */
  at: string;
  types?: readonly JsonType[];
  /** The types that its keywords are about. */
  hints: Set<JsonType>;
  values?: readonly unknown[];
  limits: Limits;
  prefix: Rule[];
  items?: Rule;
  contains?: { rule: Rule; min: number; max: number };
  properties: Map<string, Rule>;
  patterns: Map<string, Rule>;
  additional?: Rule;
  names?: Rule;
  required: string[];
  all: Rule[];
  /** From each list, at least one holds. Conditions and dependencies are written this way too. */
  any: Rule[][];
  /** Exactly one holds. */
  one?: Rule[];
  not?: Rule;
}

type Raw = Record<string, unknown>;

const ANNOTATIONS =
  "$schema $id $anchor $comment $defs definitions title description default examples example deprecated readOnly writeOnly contentMediaType contentEncoding contentSchema";
const ABOUT: [JsonType, string][] = [
  ["number", LIMITS_OF.number.join(" ")],
  ["string", "minLength maxLength pattern"],
  ["array", `${LIMITS_OF.array.join(" ")} items prefixItems additionalItems contains minContains maxContains`],
  [
    "object",
    `${LIMITS_OF.object.join(" ")} properties patternProperties additionalProperties propertyNames required dependencies dependentRequired dependentSchemas`,
  ],
];
const GENERAL = "$ref type nullable enum const format allOf anyOf oneOf not if then else";
const KEYWORDS = [ANNOTATIONS, GENERAL, ...ABOUT.map(([, words]) => words)].join(" ").split(" ");
const UNSUPPORTED = /^(unevaluated(Items|Properties)|\$(dynamic|recursive)(Ref|Anchor)|\$vocabulary)$/;
const DATA = ["const", "enum", "default", "examples", "example"];
const NAMED = /^(properties|patternProperties|\$defs|definitions|dependencies|dependentSchemas)$/;
const NO_BASE = "schema://document/";

/** Reads a schema document into rules. */
export class Document {
  readonly root: Rule;
  private count = 0;
  private readonly rules = new Map<object, Rule>();
  private readonly bases = new Map<object, string>();
  private readonly addresses = new Map<string, unknown>();

  /** `isJudged`: a validator checks each value, so keywords and formats of its own invention can be left to it. */
  constructor(
    schema: unknown,
    private readonly isJudged: boolean,
  ) {
    this.addresses.set(NO_BASE, schema);
    this.index(schema, NO_BASE);
    this.root = this.read(schema, "#");
    const sound = new Set<Rule>();
    for (const rule of this.rules.values()) refuseLoops(rule, [], sound);
  }

  /** A rule that asks only for `parts`. */
  make(at: string, parts: Partial<Rule> = {}): Rule {
    const lists = { prefix: [], required: [], all: [], any: [] };
    return {
      id: this.count++,
      at,
      hints: new Set(),
      limits: {},
      properties: new Map(),
      patterns: new Map(),
      ...lists,
      ...parts,
    };
  }

  private index(node: unknown, outer: string): void {
    if (typeof node !== "object" || node === null || this.bases.has(node)) return;
    const { $id, $anchor } = node as Raw;
    const own =
      typeof $id === "string" && URL.canParse($id, outer) ? new URL($id, outer).href.replace(/#$/, "") : undefined;
    const base = own?.replace(/#.*/, "") ?? outer;
    if (own) this.addresses.set(own, node);
    if (typeof $anchor === "string") this.addresses.set(`${base}#${$anchor}`, node);
    this.bases.set(node, base);
    for (const [key, value] of Object.entries(node)) {
      if (DATA.includes(key)) continue;
      for (const each of NAMED.test(key) ? Object.values(value ?? {}) : [value]) this.index(each, base);
    }
  }

  private read(schema: unknown, at: string): Rule {
    if (typeof schema === "boolean") return this.make(at, schema ? {} : { types: [] });
    if (!isRaw(schema)) throw problem(at, `a schema must be an object or a boolean, not ${show(schema)}`);
    const known = this.rules.get(schema);
    if (known) return known;
    const rule = this.make(at);
    this.rules.set(schema, rule);
    const given = Object.fromEntries(Object.entries(schema).filter(([, value]) => value !== undefined));
    this.readKeywords(given, rule);
    this.readParts(given, rule);
    if ("$ref" in given) rule.all.push(this.follow(given.$ref, this.bases.get(schema) ?? NO_BASE, at));
    return rule;
  }

  private readKeywords(schema: Raw, rule: Rule): void {
    const { at } = rule;
    for (const [keyword, value] of Object.entries(schema)) {
      if (!KEYWORDS.includes(keyword) && (!this.isJudged || UNSUPPORTED.test(keyword))) {
        const hint = UNSUPPORTED.test(keyword) ? "" : suggest(keyword, KEYWORDS);
        throw new UsageError(`gen.fromSchema: the keyword "${keyword}" (at ${at}) is not supported.${hint}`);
      }
      for (const [type, words] of ABOUT) if (words.split(" ").includes(keyword)) rule.hints.add(type);
      // A validator that gives a pattern goes by that, and its format is only a name for it.
      if (keyword === "format" && this.isJudged && ("pattern" in schema || "allOf" in schema)) continue;
      const limits = limitOf(keyword, value);
      if (typeof limits === "string") throw invalid(at, keyword, limits, value);
      rule.limits = merge(rule.limits, limits);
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
    if ("const" in schema) rule.all.push(this.make(at, { values: [schema.const] }));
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
    rule.names = one("propertyNames");
    for (const keyword of ["dependencies", "dependentRequired", "dependentSchemas"]) {
      for (const [name, each] of entries(keyword)) {
        const isNames = Array.isArray(each) || keyword === "dependentRequired";
        const then = isNames
          ? this.make(at, { required: namesOf(each, keyword, at) })
          : this.read(each, `${at}/${keyword}/${name}`);
        const absent = this.make(at, { properties: new Map([[name, this.read(false, at)]]) });
        rule.any.push([absent, this.make(at, { types: ["object"], required: [name], all: [then] })]);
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
    const [then, otherwise] = [one("then") ?? this.make(at), one("else") ?? this.make(at)];
    rule.any.push([this.make(at, { all: [otherwise], not: condition }), this.make(at, { all: [condition, then] })]);
  }

  private follow(reference: unknown, base: string, at: string): Rule {
    if (typeof reference !== "string") throw invalid(at, "$ref", "a string", reference);
    const address = URL.canParse(reference, base) ? new URL(reference, base).href : reference;
    const [document, fragment = ""] = address.split("#");
    let target = this.addresses.get(fragment === "" || fragment.startsWith("/") ? document : address);
    for (const step of fragment.startsWith("/") ? fragment.split("/").slice(1) : []) {
      const key = decodeURIComponent(step).replaceAll("~1", "/").replaceAll("~0", "~");
      target =
        typeof target === "object" && target !== null && Object.hasOwn(target, key)
          ? Reflect.get(target, key)
          : undefined;
    }
    if (target !== undefined) return this.read(target, reference);
    throw problem(
      at,
      `$ref "${reference}" leads to nothing in this schema. Other documents are not fetched: put them in $defs`,
    );
  }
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

export function problem(at: string, text: string): UsageError {
  return new UsageError(`gen.fromSchema: at ${at}, ${text}.`);
}
