import { Gen } from "../gen/gen.js";
import type { Id, Shape } from "./shape.js";

type Whole =
  | string
  | number
  | bigint
  | boolean
  | symbol
  | null
  | undefined
  | Date
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | PromiseLike<unknown>
  | ArrayBufferView
  | ((...args: never[]) => unknown);

/** For some fields of `T`: a generator, or overrides for that field's own fields. On an array they reach each element. */
export type Overrides<T> = T extends Whole
  ? never
  : T extends readonly (infer Element)[]
    ? number extends T["length"]
      ? Overrides<Element>
      : never
    : { [K in keyof T]?: Gen<T[K]> | Overrides<T[K]> };

/** Overrides as the builder meets them, unchecked. */
export type Changes = Record<string, unknown>;

export function isChanges(value: unknown): value is Changes {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Gen);
}

/** The fields that overrides can name in a shape, once for each member that has them. `*` stands for any other. */
export function targetsOf(shapes: readonly Shape[], id: Id, seen = new Set<Id>()): { name: string; shape: Id }[] {
  if (seen.has(id)) return [];
  seen.add(id);
  const shape = shapes[id];
  const within = (part: Id | undefined) => (part === undefined ? [] : targetsOf(shapes, part, seen));
  switch (shape.kind) {
    case "object":
      return [
        ...shape.fields,
        ...(shape.indexes ?? []).map(({ value }) => ({ name: "*", shape: value })),
        ...within(shape.base),
      ];
    case "instance":
      return shape.parameters;
    case "union":
      return shape.options.flatMap(within);
    case "array":
      return shape.head?.length || shape.tail?.length ? [] : within(shape.rest);
    case "registered":
      return within(shape.otherwise);
    default:
      return [];
  }
}
