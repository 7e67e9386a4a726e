import { isThenable } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import type { Native } from "./rule.js";
import { zodOptions } from "./zod.js";

/** What Standard Schema and Standard JSON Schema put under `~standard`. */
export interface Standard {
  vendor?: string;
  jsonSchema?: { input(options: { target: string; libraryOptions?: object }): unknown };
  validate?(value: unknown): { issues?: unknown };
}

/** The keyword that stands for a native part of a validator. Its value is a place in `Converter.natives`. */
export const NATIVE = "x-proptest-native";

/** How to get a schema that can be read, for the libraries that do not offer one themselves. */
const CONVERTERS: Record<string, string | undefined> = {
  "Zod 3": 'Use Zod 4, or pass zodToJsonSchema(schema) from "zod-to-json-schema" and filter by safeParse',
  zod: 'Import z from "zod" 4.2 or later, or pass z.toJSONSchema(schema, { io: "input" })',
  valibot: 'Pass toStandardJsonSchema(schema) from "@valibot/to-json-schema"',
  effect: 'Pass JSONSchema.make(schema) from "effect"',
};

export function standardOf(schema: unknown): Standard | undefined {
  return (schema as { "~standard"?: Standard } | undefined)?.["~standard"];
}

/** What to do with a validator that offers no JSON Schema. Nothing if `schema` is not known to be one. */
export function adviceOn(schema: unknown): string | undefined {
  const { _def, _zod, ast, safeParse } = Object(schema);
  const standard = standardOf(schema);
  const isEffect = typeof schema === "function" && ast;
  const vendor =
    _def && safeParse && !_zod ? "Zod 3" : isEffect ? "effect" : standard && (standard.vendor ?? "a validator");
  if (!vendor || standard?.jsonSchema) return undefined;
  const way = CONVERTERS[vendor] ?? "Convert it to JSON Schema first";
  return `this schema from ${vendor} offers no Standard JSON Schema. ${way}, or derive its type with gen.of`;
}

export function accepts(standard: Standard, value: unknown): boolean {
  const result = standard.validate?.(value);
  if (!isThenable(result)) return !result?.issues;
  // Zod also answers with a promise when a refinement throws.
  Promise.resolve(result).catch(() => {});
  throw new UsageError(
    "gen.fromSchema: the validator has a refinement that is async or that throws, so it cannot filter.",
  );
}

/** Has a validator write itself as JSON Schema, and keeps the parts that JSON cannot hold. */
export class Converter {
  /** The `parts` of each are validators. */
  readonly natives: Native<unknown>[] = [];
  private readonly converted = new Map<unknown, unknown>();

  /** The same object for the same validator, so that one may hold itself. */
  convert(validator: unknown): unknown {
    const advice = adviceOn(validator);
    if (advice) throw new UsageError(`gen.fromSchema: ${advice}.`);
    if (!this.converted.has(validator)) this.converted.set(validator, this.write(standardOf(validator) as Standard));
    return this.converted.get(validator);
  }

  private write({ vendor = "the validator", jsonSchema }: Standard): unknown {
    try {
      return jsonSchema?.input({ target: "draft-2020-12", libraryOptions: this.optionsFor(vendor) });
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new UsageError(`gen.fromSchema: ${vendor} cannot write this as JSON Schema: ${reason}`, { cause });
    }
  }

  private optionsFor(vendor: string): object | undefined {
    if (vendor === "zod") return zodOptions((native) => ({ [NATIVE]: this.natives.push(native) - 1 }));
    // ArkType refuses to convert a refinement unless it is told to leave it out, and the filter makes up for that.
    return vendor === "arktype" ? { fallback: { predicate: ({ base }: { base: unknown }) => base } } : undefined;
  }
}
