import type { Id, Shape } from "./shape.js";

export const CASINGS: Record<string, (text: string) => string> = {
  Uppercase: (text) => text.toUpperCase(),
  Lowercase: (text) => text.toLowerCase(),
  Capitalize: (text) => text.charAt(0).toUpperCase() + text.slice(1),
  Uncapitalize: (text) => text.charAt(0).toLowerCase() + text.slice(1),
};

const NUMBER = "(?:[+-]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?|0[xXoObB][\\da-fA-F]+)";

/** Whether an index signature with keys of this shape applies to a property's name. A branded key applies to none. */
export function coversKey(shapes: readonly Shape[], id: Id, name: string): boolean {
  const shape = shapes[id];
  switch (shape.kind) {
    case "string":
      return true;
    case "number":
      return isNumeric(name);
    case "template": {
      const parts = shape.parts.map((part) => (/^(number|bigint)$/.test(shapes[part].kind) ? NUMBER : "[^]*"));
      const texts = shape.texts.map((text) => text.replace(/[^\w\s]/g, "\\$&"));
      return new RegExp(`^${texts.map((text, i) => text + (parts[i] ?? "")).join("")}$`).test(name);
    }
    case "cased":
      return CASINGS[shape.name](name) === name && coversKey(shapes, shape.of, name);
    case "registered":
      return coversKey(shapes, shape.otherwise, name);
    default:
      return false;
  }
}

export function isNumeric(key: unknown): boolean {
  return typeof key === "string" && key === String(Number(key));
}
