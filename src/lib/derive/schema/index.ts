import { isThenable } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import type { Gen } from "../../gen/gen.js";
import { Builder } from "../build.js";
import { Describer } from "./describe.js";
import { Document } from "./document.js";
import type { SchemaValue } from "./infer.js";

/** A validator that follows Standard Schema and Standard JSON Schema, such as one from Zod 4 or ArkType. */
export interface StandardValidator<Input> {
  readonly "~standard": {
    readonly types?: { readonly input: Input } | undefined;
    readonly jsonSchema: { input(options: { target: "draft-2020-12" }): unknown };
  };
}

interface Standard {
  vendor?: string;
  jsonSchema?: { input(options: { target: string; libraryOptions?: object }): unknown };
  validate?(value: unknown): { issues?: unknown };
}

/** An input that a validator accepts. It is made from the validator's JSON Schema, and its refinements act as a filter. */
export function fromSchema<Input>(validator: StandardValidator<Input>): Gen<Input>;
/** A value that a JSON Schema (draft 7 or 2020-12) allows. A keyword that is not supported is an error. */
export function fromSchema<const S extends object | boolean>(schema: S & { "~standard"?: never }): Gen<SchemaValue<S>>;
export function fromSchema(schema: unknown): Gen<unknown> {
  const standard = (schema as { "~standard"?: Standard } | undefined)?.["~standard"];
  if (!standard) return build(schema, false);
  const { validate } = standard;
  const values = build(jsonSchemaOf(standard), Boolean(validate));
  if (!validate) return values;
  return values.filter((value) => {
    const result = validate.call(standard, value);
    if (!isThenable(result)) return !result.issues;
    // Zod also answers with a promise when a refinement throws.
    Promise.resolve(result).catch(() => {});
    throw new UsageError(
      "gen.fromSchema: the validator has a refinement that is async or that throws, so it cannot filter.",
    );
  });
}

function jsonSchemaOf({ vendor = "the validator", jsonSchema }: Standard): unknown {
  if (!jsonSchema) {
    throw new UsageError(
      `gen.fromSchema: this schema from ${vendor} offers no Standard JSON Schema. Convert it to JSON Schema first.`,
    );
  }
  try {
    return jsonSchema.input({ target: "draft-2020-12", libraryOptions: LIBRARY_OPTIONS[vendor] });
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new UsageError(`gen.fromSchema: ${vendor} cannot write this as JSON Schema: ${reason}`, { cause });
  }
}

/** ArkType refuses to convert a refinement unless it is told to leave it out, and the filter makes up for that. */
const LIBRARY_OPTIONS: Record<string, object | undefined> = {
  arktype: { fallback: { predicate: ({ base }: { base: unknown }) => base } },
};

function build(schema: unknown, isJudged: boolean): Gen<unknown> {
  const document = new Document(schema, isJudged);
  const describer = new Describer(document);
  const root = describer.describe([document.root]);
  const complain = (path: string, why: string): string => `gen.fromSchema cannot make ${path}: ${why}.`;
  return new Builder(describer.shapes, describer.links, complain).root(root, "value");
}
