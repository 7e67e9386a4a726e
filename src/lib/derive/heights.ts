import type { Field, Id, Shape } from "./shape.js";

const ENDLESS = Number.POSITIVE_INFINITY;

/** For each shape, how many levels its shallowest value has. Infinity if it has no value that ends. */
export function heightsOf(shapes: readonly Shape[]): number[] {
  return settle(shapes, ENDLESS, 1);
}

/** For each shape, whether it has no value at all, not even one that holds itself. */
export function emptinessOf(shapes: readonly Shape[]): boolean[] {
  return settle(shapes, 0, 0).map((height) => height === ENDLESS);
}

function settle(shapes: readonly Shape[], start: number, step: number): number[] {
  const heights = shapes.map(() => start);
  for (let isChanging = true; isChanging; ) {
    isChanging = false;
    for (let id = shapes.length - 1; id >= 0; id--) {
      const height = heightOf(shapes[id], heights, step);
      isChanging ||= height !== heights[id];
      heights[id] = height;
    }
  }
  return heights;
}

function heightOf(shape: Shape, heights: readonly number[], step: number): number {
  const over = (parts: readonly (Id | undefined)[]): number =>
    step + parts.reduce<number>((most, part) => Math.max(most, part === undefined ? 0 : heights[part]), 0);
  const required = (fields: readonly Field[]): Id[] => fields.flatMap((field) => (field.optional ? [] : field.shape));
  switch (shape.kind) {
    case "never":
      return ENDLESS;
    case "union":
      return shape.options.reduce((least, option) => Math.min(least, heights[option]), ENDLESS);
    case "filtered":
      return heights[shape.of];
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
