import type { Json } from "../../gen/json.js";

/** The type of the values that a JSON Schema literal allows, as far as its plain keywords tell. */
export type SchemaValue<S> = S extends { const: infer Value }
  ? Value
  : S extends { enum: readonly (infer Value)[] }
    ? Value
    : S extends { type: infer Type }
      ? OfType<Type extends readonly (infer Each)[] ? Each : Type, S> | (S extends { nullable: true } ? null : never)
      : S extends { anyOf: readonly (infer Option)[] } | { oneOf: readonly (infer Option)[] }
        ? SchemaValue<Option>
        : Json;

type OfType<Type, S> = Type extends "null"
  ? null
  : Type extends "boolean"
    ? boolean
    : Type extends "integer" | "number"
      ? number
      : Type extends "string"
        ? string
        : Type extends "array"
          ? ArrayOf<S>
          : Type extends "object"
            ? ObjectOf<S>
            : Json;

type ArrayOf<S> = S extends { prefixItems: unknown } | { items: readonly unknown[] }
  ? Json[]
  : S extends { items: infer Item }
    ? SchemaValue<Item>[]
    : Json[];

type RequiredOf<S> = S extends { required: readonly (infer Name)[] } ? (string extends Name ? never : Name) : never;

type Merged<T> = { [K in keyof T]: T[K] } & {};

type ObjectOf<S> = S extends { properties: infer P }
  ? Merged<
      { -readonly [K in keyof P & RequiredOf<S>]: SchemaValue<P[K]> } & {
        -readonly [K in Exclude<keyof P, RequiredOf<S>>]?: SchemaValue<P[K]>;
      }
    >
  : S extends { additionalProperties: infer Value extends object; patternProperties?: never }
    ? Record<string, SchemaValue<Value>>
    : Record<string, Json>;
