import type { Field, Id, Shape } from "./shape.js";

const ENDLESS = Number.POSITIVE_INFINITY;

/** For each shape, how many levels its shallowest value has. Infinity if it has no value that ends. */
export function heightsOf(shapes: readonly Shape[], known: readonly number[] = []): number[] {
  return settle(shapes, known, ENDLESS, (shape, heights) => heightOf(shape, heights, 1));
}

/** For each shape, Infinity if it has no value at all, not even one that holds itself, and else 0. */
export function emptinessOf(shapes: readonly Shape[], known: readonly number[] = []): number[] {
  return settle(shapes, known, 0, (shape, heights) => heightOf(shape, heights, 0));
}

/** Measures each shape from its parts until nothing changes. The first ones are `known`. */
export function settle(
  shapes: readonly Shape[],
  known: readonly number[],
  start: number,
  measure: (shape: Shape, all: readonly number[]) => number,
): number[] {
  const order = Array.from({ length: shapes.length - known.length }, (_, i) => known.length + i);
  const all = known.concat(order.map(() => start));
  for (let isChanging = true; isChanging; ) {
    isChanging = false;
    // A part may come before its whole or after it, so the passes go both ways.
    for (const id of order.reverse()) {
      const value = measure(shapes[id], all);
      isChanging ||= value !== all[id];
      all[id] = value;
    }
  }
  return all;
}

function heightOf(shape: Shape, heights: readonly number[], step: number): number {
  const over = (parts: readonly (Id | undefined)[]): number =>
    step + parts.reduce<number>((most, part) => Math.max(most, part === undefined ? 0 : heights[part]), 0);
  const required = (fields: readonly Field[]): Id[] =>
    fields.filter((field) => !field.optional).map((field) => field.shape);
  switch (shape.kind) {
    case "never":
      return ENDLESS;
    case "union":
      return shape.options.reduce((least, option) => Math.min(least, heights[option]), ENDLESS);
    case "filtered":
      return heights[shape.of];
    case "custom":
      return shape.like === undefined ? 0 : heights[shape.like];
    case "object":
      return over([...required(shape.fields), shape.base]);
    case "instance":
      return over(required(shape.parameters));
    case "builtIn":
      return over(shape.limits?.minItems ? shape.parts : []);
    case "array": {
      const { head = [], rest, tail = [], limits: { minItems = 0, maxItems = ENDLESS } = {} } = shape;
      const needsRest = minItems > head.length + tail.length;
      if (minItems > maxItems || (needsRest && rest === undefined)) return ENDLESS;
      return over([...head.slice(0, minItems), ...tail, needsRest ? rest : undefined]);
    }
    default:
      return 0;
  }
}
