import { inspect } from "node:util";
import Ajv7 from "ajv";
import Ajv2020 from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { type } from "arktype";
import { gen, runProperty } from "proptest";
import { afterEach, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { z as zm } from "zod/mini";
import { z as z3 } from "zod/v3";
import { FORMATS } from "../../src/lib/derive/format-tests.js";

const int = { type: "integer" };
const text = { type: "string" };
const bool = { type: "boolean" };
const object = (properties, more) => ({ type: "object", properties, required: Object.keys(properties), ...more });
const when = (condition, then, otherwise) => ({ if: condition, then, ...(otherwise && { else: otherwise }) });
const distinct = (values) => new Set(values.map((value) => inspect(value, { depth: null }))).size;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const fields = (count, schema) => Object.fromEntries(times(count, (i) => [`k${i}`, schema]));
const choices = (count) => ({
  type: "object",
  allOf: times(count, (i) => ({ oneOf: [object({ [`k${i}`]: { type: "null" } }), object({ [`k${i}`]: bool })] })),
});
/** `length` definitions, each made from a reference to the next. */
const chain = (length, make) => ({
  $ref: "#/$defs/0",
  $defs: { ...times(length, (i) => make({ $ref: `#/$defs/${i + 1}` })), [length]: int },
});

afterEach(() => vi.restoreAllMocks());

function warningsOf(schema) {
  const warn = vi
    .spyOn(console, "warn")
    .mockImplementation(() => {})
    .mockClear();
  gen.fromSchema(schema);
  return warn.mock.calls.flat();
}

// Each instance compiles its meta-schema, which takes longer than most of these tests.
const [ajv7, ajv2020] = [Ajv7, Ajv2020].map((Ajv) => addFormats(new Ajv({ strict: false, ownProperties: true })));

/** Samples a schema, checks each value with Ajv, and returns the values. */
function checked(schema, ajv = ajv2020) {
  const validate = ajv.compile(schema);
  const values = gen.fromSchema(schema).sample(60, 1);
  expect(values.filter((value) => !validate(value))).toEqual([]);
  expect(JSON.parse(JSON.stringify(values))).toEqual(values);
  return values;
}

const BOTH_DRAFTS = {
  anything: true,
  "several types": { type: ["string", "null", "integer", "boolean"] },
  "exclusive bounds": { type: "number", exclusiveMinimum: 0, exclusiveMaximum: 1e-3 },
  "fractional bounds on an integer": { ...int, minimum: -20.5, exclusiveMaximum: 20 },
  "integers beyond the safe range": { ...int, minimum: 1e17, maximum: 1e20 },
  multiples: { allOf: [{ multipleOf: 4 }, { multipleOf: 6 }], ...int, minimum: 5 },
  cents: { type: "number", multipleOf: 0.01, minimum: 0.07, maximum: 100 },
  lengths: { ...text, minLength: 2, maxLength: 4 },
  "a pattern with lengths": { ...text, pattern: "^\\p{Lu}[a-z]+$", minLength: 5, maxLength: 6 },
  "two patterns": { ...text, allOf: [{ pattern: "^ab" }, { pattern: "\\d{3}$" }] },
  "a format and a pattern": { ...text, format: "email", pattern: "^[a-z]{3,9}@example\\.com$" },
  "a short email": { ...text, format: "email", maxLength: 12 },
  "a long uri": { ...text, format: "uri", minLength: 200 },
  "unique items": { type: "array", items: { ...int, minimum: 0, maximum: 9 }, uniqueItems: true, minItems: 8 },
  "unique objects": { type: "array", items: { type: "object", additionalProperties: bool }, uniqueItems: true },
  contains: { type: "array", items: int, contains: { const: 42 }, maxItems: 5 },
  "optional properties": { properties: { a: int, b: text, c: false }, required: ["a", "z"] },
  "pattern properties": {
    ...object({ id: int }),
    patternProperties: { "^x-": text, d$: { minimum: 3 } },
    additionalProperties: false,
  },
  "property names": { type: "object", propertyNames: { pattern: "^[a-z]{2}$" }, minProperties: 2, maxProperties: 3 },
  "counted properties": { properties: { a: int, b: int, c: int }, additionalProperties: false, minProperties: 2 },
  allOf: { allOf: [object({ a: { ...int, minimum: 3 } }), object({ a: { maximum: 9 }, b: text })] },
  "allOf with a closed member": {
    allOf: [{ properties: { a: int }, additionalProperties: false }, { properties: { b: int } }],
  },
  "anyOf with an impossible member": { ...int, anyOf: [{ minimum: 5, maximum: 4 }, text, { maximum: -100 }] },
  "overlapping oneOf": {
    oneOf: [
      { ...int, multipleOf: 3 },
      { ...int, multipleOf: 5 },
    ],
  },
  "oneOf by what is required": { properties: { a: int, b: int }, oneOf: [{ required: ["a"] }, { required: ["b"] }] },
  not: { ...int, minimum: 0, maximum: 40, not: { multipleOf: 2 } },
  conditions: {
    ...object({ country: { enum: ["US", "NL", "other"] }, zip: text }),
    ...when(
      { properties: { country: { const: "US" } } },
      { properties: { zip: { pattern: "^\\d{5}$" } } },
      { required: ["x"] },
    ),
  },
  "a row of conditions": {
    ...object({ kind: { enum: Array.from({ length: 25 }, (_, i) => i) } }),
    allOf: Array.from({ length: 25 }, (_, i) =>
      when({ properties: { kind: { const: i } } }, object({ [`f${i}`]: int })),
    ),
  },
  dependencies: { properties: { a: int, b: int, c: int }, dependencies: { a: ["b"], c: object({ d: bool }) } },
  "recursion through the root": object({ value: int, children: { type: "array", items: { $ref: "#" } } }),
  "mutual recursion": {
    $ref: "#/definitions/a~1b",
    definitions: {
      "a/b": { anyOf: [object({ l: { $ref: "#/definitions/c" }, r: { $ref: "#/definitions/c" } }), int] },
      c: { allOf: [{ $ref: "#/definitions/a~1b" }, { minimum: 0 }] },
    },
  },
  "a reference by $id": {
    $id: "https://example.com/root.json",
    ...object({ a: { $ref: "item.json" } }),
    definitions: { item: { $id: "item.json", items: { $ref: "#/definitions/n" }, definitions: { n: int } } },
  },
  nullable: { ...text, nullable: true },
  "a uri and a pattern": { ...text, format: "uri", pattern: "^https?://[#[\\]a-z:@]+$" },
  "a uri whose host may be in brackets": { ...text, format: "uri", pattern: "^https?://\\[[1:.]{2,5}\\]$" },
  "a uri template and a pattern": { ...text, format: "uri-template", pattern: "^\\{[a1,:*]{1,4}\\}$" },
  "unevaluated properties": {
    properties: { a: int },
    allOf: [{ patternProperties: { "^x": bool } }],
    oneOf: [object({ b: int }), object({ c: int })],
    ...when({ required: ["a"] }, object({ d: text })),
    unevaluatedProperties: { type: "null" },
  },
  "a closed member beside an open one": {
    allOf: [{ properties: { a: int }, unevaluatedProperties: false }, { properties: { b: int } }],
  },
  "properties that two members evaluate": {
    anyOf: [{ properties: { a: int } }, { properties: { b: text } }],
    required: ["a", "b"],
    unevaluatedProperties: false,
  },
  "unevaluated properties under not": {
    properties: { a: int, b: int },
    not: { anyOf: [{ properties: { a: int } }], unevaluatedProperties: false },
  },
  "unevaluated items": { allOf: [{ prefixItems: [int, text] }], unevaluatedItems: bool, minItems: 3 },
  "a closed tuple in a list": { items: int, allOf: [{ prefixItems: [true, true], unevaluatedItems: false }] },
  "exactly one of many properties": { properties: fields(16, int), oneOf: times(16, (i) => ({ required: [`k${i}`] })) },
  "many independent choices": choices(20),
  "many exclusive pairs": {
    properties: fields(40, int),
    allOf: times(20, (i) => ({ oneOf: [{ required: [`k${i}`] }, { required: [`k${i + 20}`] }] })),
  },
  "many independent conditions": {
    properties: fields(20, int),
    allOf: times(20, (i) =>
      when(object({ [`k${i}`]: { minimum: 0 } }), { required: [`b${i}`] }, { not: { required: [`b${i}`] } }),
    ),
  },
  "a long row of dependencies": {
    properties: fields(30, int),
    dependentRequired: Object.fromEntries(times(29, (i) => [`k${i}`, [`k${i + 1}`]])),
  },
};

describe("values are valid for Ajv, and vary", () => {
  test.each(Object.entries(BOTH_DRAFTS))("%s", (name, schema) => {
    const ajv = name === "dependencies" ? ajv7 : ajv2020;
    expect(distinct(checked(schema, ajv))).toBeGreaterThan(6);
  });

  test("the keywords of one draft alone", () => {
    const old = checked({ type: "array", items: [int, text], additionalItems: bool, minItems: 1 }, ajv7);
    expect(new Set(old.map((items) => Math.min(items.length, 3)))).toEqual(new Set([1, 2, 3]));
    checked({ type: "array", prefixItems: [int, int, int], items: false, maxItems: 2, uniqueItems: true });
    checked({ type: "array", contains: text, minContains: 2, maxContains: 3 });
    checked({ properties: { a: int }, dependentRequired: { a: ["b"] }, dependentSchemas: { b: { required: ["c"] } } });
    checked({ $ref: "#word", maxLength: 3, $defs: { word: { $anchor: "word", ...text } } });
    const dynamic = { $ref: "#one", $defs: { one: { $dynamicAnchor: "one", const: 1 } } };
    expect([...gen.fromSchema(dynamic).values()]).toEqual([1]);
  });

  const strictAjv = addFormats(new Ajv2020({ strictTypes: false }));
  test.each([...Object.keys(FORMATS), "int32"])("the format %s", (format) => {
    const known =
      { base64: "byte", iri: "uri", "iri-reference": "uri-reference" }[format] ?? format.replace("idn-", "");
    const values = gen.fromSchema({ format, type: format === "int32" ? "number" : "string" }).sample(60, 1);
    const validate = strictAjv.compile({ format: known });
    expect(values.filter((value) => !validate(value) || FORMATS[format]?.(value) === false)).toEqual([]);
    expect(distinct(values)).toBeGreaterThan(20);
  });

  test("schemas that are themselves generated", () => {
    const small = gen.int(0, 4);
    const leaf = gen.oneOf(
      gen.record({ type: gen.pick(["integer", "string", "boolean", "null", "number", "array", "object"]) }),
      gen.record(
        { minimum: small, maximum: small, multipleOf: gen.pick([0.5, 2]) },
        { optional: ["maximum", "multipleOf"] },
      ),
      gen.record({ minLength: small, pattern: gen.pick(["^a", "b$"]) }, { optional: ["pattern"] }),
      gen.record({ enum: gen.subset([0, 1, "a", null, [], { a: 1 }], { min: 1 }) }),
      gen.record({ required: gen.subset(["a", "b"]) }),
    );
    const schemas = gen.recursive(
      leaf,
      (self) => {
        const list = gen.array(self, { min: 1, max: 3 });
        const parts = {
          allOf: list,
          anyOf: list,
          oneOf: list,
          not: self,
          items: gen.oneOf(self, list),
          contains: self,
          additionalItems: self,
        };
        Object.assign(parts, { additionalProperties: self, properties: gen.record({ a: self }), minProperties: small });
        Object.assign(parts, { patternProperties: gen.record({ "^a": self }), maxItems: small });
        const part = gen.oneOf(...Object.entries(parts).map(([name, values]) => gen.record({ [name]: values })));
        return gen.combine(part, part, leaf, (...all) => Object.assign({}, ...all));
      },
      { maxDepth: 2 },
    );
    const ajv = new Ajv7({ strict: false, ownProperties: true, validateSchema: false });
    let satisfied = 0;
    const { report } = runProperty({ seed: 1, runs: 60 }, schemas, (schema) => {
      let values;
      try {
        values = gen.fromSchema(schema).sample(5, 1);
      } catch (error) {
        return /cannot make|Could not make a value|min is/.test(error.message);
      }
      satisfied++;
      return values.every((value) => ajv.validate(schema, value));
    });
    expect(report).toBe("");
    expect(satisfied).toBeGreaterThan(35);
  });
});

describe("validators", () => {
  const Category = z.object({
    name: z.string().min(1).max(5),
    get children() {
      return z.array(Category);
    },
  });
  const Node = z.object({
    id: z.bigint(),
    get children() {
      return z.set(Node);
    },
  });
  test.each(
    Object.entries({
      fields: z.strictObject({
        a: z.int().positive().optional(),
        b: z.number().lt(3).nullable(),
        c: z.enum(["x", "y"]).default("x"),
      }),
      formats: z.tuple([
        z.email(),
        z.url(),
        z.uuid(),
        z.uuidv7(),
        z.ipv4(),
        z.ipv6(),
        z.base64(),
        z.nanoid(),
        z.e164(),
        z.cidrv4(),
      ]),
      times: z.tuple([
        z.iso.datetime(),
        z.iso.datetime({ offset: true }),
        z.iso.date(),
        z.iso.time(),
        z.iso.duration(),
      ]),
      affixes: z.string().startsWith("a.").endsWith("!").includes("-").max(12),
      refinements: z.object({ low: z.int(), high: z.int() }).refine(({ low, high }) => low < high),
      unions: z.discriminatedUnion("k", [z.object({ k: z.literal(1), v: z.string() }), z.object({ k: z.literal(2) })]),
      records: z.tuple([z.record(z.string().max(2), z.boolean()), z.record(z.enum(["a", "b"]), z.int())], z.null()),
      intersections: z.object({ a: z.int() }).and(z.object({ b: z.string().meta({ mine: 1 }) })),
      transforms: z.string().transform((each) => each.length),
      templates: z.templateLiteral([z.int(), z.enum(["px", "em"])]),
      recursion: Category,
      dates: z.object({ a: z.date().min(new Date(5)).max(new Date(9)), b: z.coerce.date().nullable().optional() }),
      bigints: z.tuple([
        z
          .bigint()
          .gt(2n ** 70n)
          .lt(2n ** 70n + 99n)
          .multipleOf(7n),
        z.uint64(),
        z.literal([1n, "a"]),
      ]),
      collections: z.map(z.date(), z.set(z.int().min(0).max(9)).min(2).max(3)).min(1),
      "recursion through a set": Node,
      "tagged dates": z.discriminatedUnion("k", [
        z.object({ k: z.literal(1), at: z.date() }),
        z.object({ k: z.literal(2n) }),
      ]),
      "other values that JSON lacks": z.tuple([z.undefined(), z.nan(), z.symbol(), z.bigint().default(1n)]),
      ArkType: type({
        name: "string.email",
        "age?": "0 <= number.integer < 120",
        tags: "('a' | 'b')[] <= 3",
        id: "string.uuid",
      }),
      "ArkType's refinements": type("number.integer").narrow((n) => n % 3 === 1),
    }),
  )("%s", (_, schema) => {
    const values = gen.fromSchema(schema).sample(60, 1);
    const accepts = (value) => (schema.safeParse ? schema.safeParse(value).success : schema.allows(value));
    expect(values.filter((value) => !accepts(value))).toEqual([]);
    expect(distinct(values)).toBeGreaterThan(20);
  });

  test("values are valid before the validator filters them", () => {
    const schema = z.object({ id: z.uuid(), mail: z.email(), n: z.int().min(3).max(5), tree: Category });
    const values = gen.fromSchema(z.toJSONSchema(schema)).sample(60, 1);
    expect(values.filter((value) => !schema.safeParse(value).success)).toEqual([]);
  });
});

test("Zod's bounds hold by construction, so a small domain is proved", () => {
  const huge = 2n ** 70n;
  expect([
    ...gen
      .fromSchema(
        z
          .bigint()
          .gt(huge)
          .lte(huge + 2n),
      )
      .values(),
  ]).toEqual([huge + 1n, huge + 2n]);
  expect([...gen.fromSchema(z.date().min(new Date(1)).max(new Date(2))).values()]).toEqual([new Date(1), new Date(2)]);
  expect(runProperty(gen.fromSchema(z.set(z.boolean()).size(2)), (set) => set.size === 2).status).toBe("proved");
});

test("unknown keywords are ignored, and a likely mistake warns once", () => {
  const foreign = { ...int, "x-minimum": 1, markdownDescription: "", name: "", id: "", tsType: "" };
  expect(warningsOf(foreign)).toEqual([]);
  expect(gen.fromSchema(foreign).sample(9, 1)).toEqual(gen.fromSchema(int).sample(9, 1));
  const mistaken = object({ a: { ...text, minLenght: 1 }, b: { tpye: "string" }, c: { ...text, format: "e-mail" } });
  expect(warningsOf(mistaken)).toEqual([
    expect.stringMatching(/#\/properties\/a, .*"minLenght".*Did you mean "minLength"/),
    expect.stringMatching(/"tpye".*Did you mean "type"/),
    expect.stringMatching(/format "e-mail" is ignored.*Did you mean "email"/),
  ]);
  expect(warningsOf(mistaken)).toEqual([]);
  expect(warningsOf({ age: int })).toEqual([expect.stringContaining('under "properties"')]);
});

test("a schema without a type gives other types when its own has no value, and says so", () => {
  expect(warningsOf({ contains: false })).toEqual([expect.stringContaining("values of other types")]);
  expect(distinct(checked({ contains: false }))).toBeGreaterThan(6);
});

test("draft 4 has its own ids and exclusive bounds", () => {
  const schema = {
    $schema: "http://json-schema.org/draft-04/schema#",
    $ref: "#small",
    definitions: {
      n: { id: "#small", ...int, minimum: 1, exclusiveMinimum: true, maximum: 3, exclusiveMaximum: false },
    },
  };
  expect([...gen.fromSchema(schema).values()]).toEqual([2, 3]);
});

test("a $ref leads into the documents that are handed in", () => {
  const values = (schema, documents) => [...gen.fromSchema(schema, { documents }).values()];
  const a = { $id: "https://example.com/x/a.json", $ref: "b.json#/$defs/n", $defs: { n: { const: "wrong" } } };
  const b = { $id: "https://example.com/x/b.json", $defs: { n: { $ref: "#/$defs/m" }, m: { enum: [1, 2] } } };
  expect(values({ $ref: a.$id }, [a, b])).toEqual([1, 2]);
  expect(values(a, { "b.json": { $defs: b.$defs } })).toEqual([1, 2]);
  expect(values({ $ref: "./b.json#/$defs/m" }, { "b.json": b })).toEqual([1, 2]);
  expect(() => values(a, [])).toThrow('{ documents: { "https://example.com/x/b.json": schema } }');
  expect(() => values({ $ref: "c.json" }, { "c.json": { items: 1 } })).toThrow("at c.json#/items");
  expect(() => values(a, [int])).toThrow("index 0 has none");
  expect(() => gen.fromSchema(a, { document: [] })).toThrow(/"documents"/);
});

test("choices too many to list still shrink one by one, depend on no earlier case, and are never proved", () => {
  const values = gen.fromSchema(choices(20));
  const { failure } = runProperty({ seed: 1 }, values, ({ k3, k17 }) => !(k3 === true && k17 === false));
  expect(failure.inputs).toEqual([{ ...fields(20, null), k3: true, k17: false }]);
  expect(values.sample(20, 2)).toEqual(gen.fromSchema(choices(20)).sample(20, 2));
  expect(() => values.exhaustive()).toThrow("infinitely many");
});

test("work does not double with each level of a schema", () => {
  const optional = chain(40, (next) => ({ type: "object", properties: fields(4, next) }));
  expect(JSON.stringify(gen.fromSchema(optional).sample(10, 1)).length).toBeLessThan(1e6);
  const shared = { ...chain(40, (next) => ({ allOf: [next, { ...next }] })), not: { const: 0 } };
  expect(gen.fromSchema(shared).sample(20, 1)).not.toContain(0);
});

test("a pattern that backtracks hangs no schema, where it judges strings that were made for something else", () => {
  const pattern = "^([a-z]+-?)*!$";
  const long = { ...text, pattern: "^[a-z]{60}!?$" };
  const endings = (schema) =>
    new Set(
      gen
        .fromSchema(schema)
        .sample(20, 1)
        .map((each) => each.endsWith("!")),
    );
  expect(endings({ ...long, not: { pattern } })).toEqual(new Set([false]));
  expect(endings({ ...long, not: { not: { pattern } } })).toEqual(new Set([true]));
  const name = "a".repeat(60);
  const keyed = object({ [name]: { const: 1 } }, { patternProperties: { [pattern]: text } });
  expect(gen.fromSchema(keyed).example(1)[name]).toBe(1);
});

test("a finite schema is proved, and each value comes once", () => {
  const schema = {
    properties: { on: bool, size: { enum: ["s", "m"] }, n: { ...int, minimum: 1, maximum: 3 } },
    required: ["on", "n"],
  };
  const values = [...gen.fromSchema(schema).values()];
  expect([values.length, distinct(values)]).toEqual([18, 18]);
  expect(runProperty(gen.fromSchema(schema), () => true).status).toBe("proved");
});

test("values shrink within their schema", () => {
  const schema = object({ name: { ...text, minLength: 2 }, scores: { type: "array", items: { ...int, minimum: 3 } } });
  const { failure } = runProperty({ seed: 1 }, gen.fromSchema(schema), ({ scores }) => scores.every((n) => n < 50));
  expect(failure.inputs).toEqual([{ name: "aa", scores: [50] }]);
});

test("a constant is copied, so that a body cannot change the schema", () => {
  const [first, second] = gen.fromSchema({ const: { list: [] } }).sample(2);
  first.list.push(1);
  expect(second).toEqual({ list: [] });
});

test.each([
  [{ $dynamicRef: "#x" }, /"\$dynamicRef"/],
  [{ ...text, format: 1 }, /"format" must be one of/],
  [{ type: "text" }, /"type" must be among/],
  [{ minimum: "1" }, /"minimum" must be a number/],
  [{ exclusiveMinimum: true }, /"exclusiveMinimum" must be a number/],
  [{ pattern: "(" }, /"pattern" must be a regular expression/],
  [{ $ref: "other.json" }, /\$ref "other.json" leads to nothing/],
  [{ $ref: "#" }, /refers to itself/],
  [{ anyOf: [{ $ref: "#" }, int] }, /refers to itself/],
  [false, /allows no value/],
  [object({ a: object({ b: { ...int, minimum: 1.2, maximum: 1.8 } }) }), /value\.a\.b: no number/],
  [object({ next: { $ref: "#" } }), /value\.next.*each value would have to hold another/],
  [{ type: "array", items: bool, uniqueItems: true, minItems: 3 }, /only 2 distinct values/],
  ["string", /must be an object or a boolean/],
  [undefined, /must be an object or a boolean/],
  [z.object({ at: z.instanceof(URL) }), /zod cannot write this as JSON Schema: .*z.custom\(\) at #\/properties\/at/],
  [z.object({ at: z.date().min(new Date(2)).max(new Date(1)) }), /value\.at: min/],
  [z3.object({}), /Zod 3 .*zod-to-json-schema/],
  [object({ a: z3.string() }), /at #\/properties\/a, .*Zod 3/],
  [zm.string(), /z\.toJSONSchema/],
  [{ "~standard": { vendor: "valibot" } }, /toStandardJsonSchema.*@valibot\/to-json-schema/],
  [Object.assign(() => {}, { ast: {} }), /JSONSchema\.make/],
  [object({ a: gen.int() }), /at #\/properties\/a, this is not plain JSON Schema/],
  [{ name: z.string() }, /not plain JSON Schema/],
  [object({ a: { oneOf: [int, int] } }), /value\.a: no value was found that meets the oneOf at #\/properties\/a/],
  [{ ...text, format: "uuid", maxLength: 5 }, /no value was found that meets its maxLength and format/],
  [object({ a: { type: "array", minItems: 1e9 } }), /value\.a: its smallest value has more than/],
  [chain(40, (next) => object({ a: next, b: next })), /its smallest value has more than/],
  [chain(20_000, (next) => ({ items: next })), /nest too deeply/],
  [{ ...choices(20), properties: { k19: int } }, /no way was found to meet #\/allOf\/19\/oneOf/],
  [{ "~standard": { vendor: "other", validate: () => ({}) } }, /offers no Standard JSON Schema/],
  [z.string().refine(async () => true), /async/],
])("what cannot be honoured is an error: case %#", (schema, message) => {
  expect(() => gen.fromSchema(schema).example(1)).toThrow(message);
});
