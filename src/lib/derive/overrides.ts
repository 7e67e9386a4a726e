import { suggest } from "../base/usage.js";
import type { Gen } from "../gen/gen.js";
import { show } from "../value/show.js";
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

/** What is wrong with an override that is not a generator, if anything is. */
export function mistakeIn(override: unknown, shapes: readonly Shape[], id: Id, path: string): string | undefined {
  if (typeof override !== "object" || override === null || Array.isArray(override)) {
    const hint = typeof override === "function" ? "Did you forget to call it?" : "For one value, use gen.constant.";
    return `the override for ${path} must be a generator, not ${show(override)}. ${hint}`;
  }
  const targets = targetsOf(shapes, id);
  const names = targets.map(({ name }) => name);
  for (const key of Object.keys(override)) {
    if (!names.includes(key) && !names.includes("*"))
      return `${path} has no field "${key}" to override.${suggest(key, names)}`;
    const literals = targets.flatMap(({ name, shape }) => (name === key ? literalsOf(shapes, shape) : []));
    if (new Set(literals).size > 1)
      return `${path}.${key} tells the members of a union apart. Derive the members that you want.`;
  }
  return undefined;
}

function literalsOf(shapes: readonly Shape[], id: Id): string[] {
  const shape = shapes[id];
  const options = shape.kind === "union" ? shape.options.map((option) => shapes[option]) : [shape];
  return options.every(({ kind }) => kind === "constant") ? [JSON.stringify(options)] : [];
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
