import { byName, type Id, type Shape } from "../../../lib/derive/shape.js";

type Key = (string | number)[];

/** Simplest first. Saved failures depend on this order, so a new kind goes at the end. */
const KINDS: Shape["kind"][] = [
  "undefined",
  "constant",
  "number",
  "bigint",
  "string",
  "template",
  "cased",
  "symbol",
  "linked",
  "registered",
  "array",
  "object",
  "builtIn",
  "instance",
  "union",
  "unknown",
];

/**
 * Sorts the members of every union by what they hold. A saved failure says "the third member", and the compiler's own
 * order follows names, paths and positions, so renaming a type or moving it to another file would change its meaning.
 */
export function sortUnions(shapes: Shape[]): void {
  // Each round looks one level deeper, and only ever splits ties, so it ends even where shapes hold each other.
  let ranks = rank(shapes.map(ownKey));
  for (let distinct = 0; distinct < new Set(ranks).size; ) {
    distinct = new Set(ranks).size;
    const known = ranks;
    ranks = rank(
      shapes.map((shape, id) => {
        const parts = partsOf(shape).map((part) => known[part]);
        return [known[id], ...(shape.kind === "union" ? parts.sort((a, b) => a - b) : parts)];
      }),
    );
  }
  for (const shape of shapes) if (shape.kind === "union") shape.options.sort((a, b) => ranks[a] - ranks[b]);
}

function ownKey(shape: Shape): Key {
  const key: Key = [KINDS.indexOf(shape.kind)];
  if (shape.kind === "constant") key.push(...constantKey(shape.value, shape.as));
  if (shape.kind === "template") key.push(...shape.texts);
  if (shape.kind === "array") key.push(shape.head?.length ?? 0, shape.tail?.length ?? 0);
  if (shape.kind === "object") {
    key.push(
      shape.fields.length,
      ...shape.fields.toSorted(byName).map(({ name, optional }) => name + (optional ? "?" : "")),
    );
  }
  if ("name" in shape) key.push(shape.name);
  if ("limits" in shape) key.push(JSON.stringify(Object.entries(shape.limits ?? {}).sort()));
  return key;
}

function constantKey(value: unknown, as?: string): Key {
  if (value === null) return [0];
  if (typeof value === "boolean") return [1, Number(value)];
  if (typeof value === "string" && !as) return [4, value];
  return [as === "bigint" ? 3 : 2, Math.abs(Number(value)), Number(Number(value) < 0), String(value)];
}

function partsOf(shape: Shape): Id[] {
  switch (shape.kind) {
    case "union":
      return shape.options;
    case "template":
    case "builtIn":
      return shape.parts;
    case "cased":
      return [shape.of];
    case "array":
      return [shape.head ?? [], shape.rest ?? [], shape.tail ?? []].flat();
    case "instance":
      return [shape.parameters.map((each) => each.shape), shape.rest ?? []].flat();
    case "object": {
      const indexes = shape.indexes?.flatMap(({ key, value }) => [key, value]) ?? [];
      return [shape.fields.toSorted(byName).map((each) => each.shape), indexes, shape.base ?? []].flat();
    }
    default:
      return [];
  }
}

/** Each key's place among them all. Equal keys share one. */
function rank(keys: Key[]): number[] {
  const order = keys.map((_, id) => id).sort((a, b) => compare(keys[a], keys[b]));
  const ranks: number[] = new Array(keys.length);
  for (const [place, id] of order.entries()) {
    ranks[id] = place > 0 && compare(keys[id], keys[order[place - 1]]) === 0 ? ranks[order[place - 1]] : place;
  }
  return ranks;
}

function compare(a: Key, b: Key): number {
  for (let i = 0; i < Math.min(a.length, b.length); i++) if (a[i] !== b[i]) return a[i] < b[i] ? -1 : 1;
  return a.length - b.length;
}
