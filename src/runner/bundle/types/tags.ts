import type { Node } from "typescript/ast";
import { fits, LIMITS_OF, type Limits, limitOf, limitsFor, merge } from "../../../lib/derive/limits.js";
import type { Id, Shape } from "../../../lib/derive/shape.js";

/** One JSDoc tag that narrows a value, such as `@minimum 0`. */
export interface Tag {
  text: string;
  /** Or what its value should have been. */
  limits: Limits | string;
}

const NAMES = ["integer", ...Object.values(LIMITS_OF).flat()].join("|");
/** A value runs to the end of its line or to the next tag, so a pattern may hold spaces and `@`. */
const TAG = new RegExp(`(?<=^|[\\s*])@(${NAMES})\\b[ \\t]*(.*?)(?=[ \\t]*$|[ \\t]+@[a-zA-Z]+(?:\\s|$))`, "gm");

/** Read from the text, since the compiler overlooks a comment that follows other code on its line. */
export function tagsOf(declaration: Node): Tag[] {
  const before = declaration.getSourceFile().text.slice(declaration.pos, declaration.getStart());
  // A comment that ends the line above belongs to what it follows.
  const own = declaration.pos === 0 ? before : before.replace(/^[ \t]*\/\*(?:(?!\*\/).)*\*\/[ \t]*\r?\n/, "");
  const comment = [...own.matchAll(/\/\/.*|\/\*([\s\S]*?)\*\//g)].findLast(([, text]) => text?.startsWith("*"))?.[1];
  const spaced = comment?.replace(/(@(?:integer|uniqueItems))(?=[ \t]+@)/g, "$1\n") ?? "";
  return [...spaced.matchAll(TAG)].map(([, name, value]) => tag(name, value));
}

function tag(name: string, rest: string): Tag {
  if (name === "integer") return { text: "@integer", limits: { multipleOf: [1] } };
  // Words after the value are a remark.
  const word = name === "pattern" ? rest : rest.split(/\s/)[0];
  const text = `@${name} ${word}`.trim();
  if (name === "uniqueItems") return { text, limits: { uniqueItems: word !== "false" } };
  const isText = name === "pattern" || name === "format";
  const value = word === "" ? undefined : isText ? word.replace(/^"(.*)"$/, "$1") : Number(word.replaceAll("_", ""));
  return { text, limits: limitOf(name, value) as Limits | string };
}

/** Adds a shape for those values of `id` that meet the tags. A tag that could narrow nothing is an error. */
export function narrow(shapes: Shape[], id: Id, tags: readonly Tag[]): Id {
  return tags.reduce((current, { text, limits }) => {
    const remedy = "Mend the tag";
    if (typeof limits === "string") return shapes.push({ kind: "refused", why: `${text} needs ${limits}`, remedy }) - 1;
    if (Object.keys(limits).length === 0) return current;
    const narrowed = limit(shapes, current, limits, []);
    return narrowed ?? shapes.push({ kind: "refused", why: `${text} does not apply to its type`, remedy }) - 1;
  }, id);
}

/** Nothing if the limits are not about any part of the shape. */
function limit(shapes: Shape[], id: Id, limits: Limits, open: Id[]): Id | undefined {
  if (open.includes(id)) return undefined;
  const shape = shapes[id];
  const add = (narrowed: Shape): Id => shapes.push(narrowed) - 1;
  const inner = (part: Id): Id | undefined => limit(shapes, part, limits, [...open, id]);
  const isAbout = (type: keyof typeof LIMITS_OF): boolean => Object.keys(limitsFor(type, limits)).length > 0;
  const lengths = merge(limitsFor("array", limits), itemLimits(limits));
  const hasLengths = Object.keys(lengths).length > 0;
  switch (shape.kind) {
    case "refused":
      return id;
    case "number":
    case "bigint":
    case "string":
      if (!isAbout(shape.kind === "string" ? "string" : "number")) return undefined;
      return add({ ...shape, limits: merge(shape.limits, limits) });
    case "registered":
      return add({ ...shape, limits: merge(shape.limits, limits, lengths) });
    case "template":
      return isAbout("string") ? add({ ...shape, limits: merge(shape.limits, limits) }) : undefined;
    case "constant": {
      const value = shape.as ? Number(shape.value) : shape.value;
      const type = typeof value;
      if ((type !== "number" && type !== "string") || !isAbout(type)) return undefined;
      return fits(value, limits) ? id : add({ kind: "never", why: "its tags leave no value" });
    }
    case "union": {
      const options = shape.options.map(inner);
      if (options.every((option) => option === undefined)) return undefined;
      return add({ kind: "union", options: options.map((option, i) => option ?? shape.options[i]) });
    }
    case "array": {
      if (hasLengths) return add({ ...shape, limits: merge(shape.limits, lengths) });
      const rest = shape.rest === undefined || shape.head?.length ? undefined : inner(shape.rest);
      return rest === undefined ? undefined : add({ ...shape, rest });
    }
    case "builtIn":
      // Types made from an API's schema put this on their dates.
      if (shape.name === "Date") return limits.format?.[0].startsWith("date") ? id : undefined;
      if (!hasLengths || !/^(Set|Map|Buffer|ArrayBuffer|\w+Array)$/.test(shape.name)) return undefined;
      return add({ ...shape, limits: merge(shape.limits, lengths) });
    case "object":
      return isAbout("object") ? add({ ...shape, limits: merge(shape.limits, limits) }) : undefined;
    default:
      return undefined;
  }
}

/** On a collection, `@minLength` and `@maxLength` count its elements. */
function itemLimits({ minLength, maxLength }: Limits): Limits {
  return {
    ...(minLength !== undefined && { minItems: minLength }),
    ...(maxLength !== undefined && { maxItems: maxLength }),
  };
}
