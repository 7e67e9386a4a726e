import { UsageError } from "../../base/usage.js";
import { checkOptions, invalid } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import { isStackOverflow } from "../../value/error.js";
import { Builder } from "../build.js";
import { Addresses } from "./addresses.js";
import { describe, type Table } from "./describe.js";
import { Document } from "./document.js";
import type { SchemaValue } from "./infer.js";
import { refuseIfHuge, refuseIfNoneFound } from "./refusals.js";
import { problem, warn } from "./rule.js";
import { accepts, adviceOn, Converter, standardOf } from "./validators.js";

/** A validator that follows Standard Schema and Standard JSON Schema, such as one from Zod 4 or ArkType. */
export interface StandardValidator<Input> {
  readonly "~standard": {
    readonly types?: { readonly input: Input } | undefined;
    readonly jsonSchema: { input(options: { target: "draft-2020-12" }): unknown };
  };
}

/** The options of `gen.fromSchema`. */
export interface SchemaOptions {
  /** The other schemas that a `$ref` may lead to: by their addresses, or as a list if each has an `$id`. */
  documents?: Readonly<Record<string, object | boolean>> | readonly object[];
}

/** An input that a validator accepts. It is made from the validator's JSON Schema, and its refinements act as a filter. */
export function fromSchema<Input>(validator: StandardValidator<Input>): Gen<Input>;
/** A value that a JSON Schema (drafts 4 to 2020-12) allows. Unknown keywords are ignored. */
export function fromSchema<const S extends object | boolean>(schema: S & { "~standard"?: never }): Gen<SchemaValue<S>>;
/** A value that a JSON Schema allows, which may refer to other `documents`. Nothing is ever fetched. */
export function fromSchema<const S extends object | boolean>(schema: S, options: SchemaOptions): Gen<SchemaValue<S>>;
export function fromSchema(schema: unknown, options: SchemaOptions = {}): Gen<unknown> {
  // `schemas.map(gen.fromSchema)` passes an index.
  const documents = typeof options === "number" ? [] : documentsOf(options);
  const standard = standardOf(schema);
  if (!standard && !adviceOn(schema)) return build(schema, documents);
  const converter = new Converter();
  const values = build(converter.convert(schema), documents, standard?.validate && converter);
  return standard?.validate ? values.filter((value) => accepts(standard, value)) : values;
}

function documentsOf(options: SchemaOptions): [string, unknown][] {
  checkOptions("gen.fromSchema", options, ["documents"]);
  const { documents = [] } = options;
  const expected = "an object of schemas by their addresses, or a list of schemas that each have an $id";
  if (typeof documents !== "object" || documents === null || documents instanceof Map)
    throw invalid("gen.fromSchema", "documents", expected, documents);
  if (!Array.isArray(documents)) return Object.entries(documents);
  return documents.map((document, i) => {
    const address = document?.$id ?? document?.id;
    if (typeof address === "string") return [address, document];
    throw new UsageError(`gen.fromSchema: documents must be ${expected}. The one at index ${i} has none.`);
  });
}

function build(schema: unknown, documents: [string, unknown][], converter?: Converter): Gen<unknown> {
  try {
    const document = new Document(schema, new Addresses(schema, documents), converter);
    return fromDocument(document);
  } catch (thrown) {
    if (isStackOverflow(thrown)) throw problem("#", "its parts nest too deeply");
    throw thrown;
  }
}

/** A schema without `type` is taken to be about the types of its keywords, unless that leaves no value. */
function fromDocument(document: Document): Gen<unknown> {
  const usual = describe(document, false);
  try {
    return fromTable(usual);
  } catch (refusal) {
    if (!(refusal instanceof UsageError) || !document.hasUntyped) throw refusal;
    try {
      const values = fromTable(describe(document, true));
      warn(`${refusal.message} It gives values of other types, which a schema without "type" allows.`);
      return values;
    } catch {
      throw refusal;
    }
  }
}

function fromTable({ shapes, links, root }: Table): Gen<unknown> {
  const builder = new Builder(shapes, links, (path, why) => `gen.fromSchema cannot make ${path}: ${why}.`);
  refuseIfHuge(shapes, root, builder);
  const values = builder.root(root, "value");
  refuseIfNoneFound(values, builder);
  return values;
}
