import { emptinessOf } from "../../../lib/derive/heights.js";
import { fits, type Limits, merge } from "../../../lib/derive/limits.js";
import type { ArrayShape, Field, Id, Link, ObjectShape, Shape } from "../../../lib/derive/shape.js";
import type { Comparison, ParameterShape, Side } from "../../worker/diff/comparison.js";

/** A shape of one version. */
interface Ref {
  side: Side;
  id: Id;
}

type ShapeOf<K> = Extract<ParameterShape, { kind: K }>;

const DISJOINT = { kind: "never", why: "the two versions have no value of it in common" } as const;

/** Writes the shapes of the values that both versions accept. Where that is hard to tell, it leaves values out. */
export class CommonShapes {
  readonly shapes: ParameterShape[] = [];
  readonly links: Comparison["links"] = [];
  /** Why some values cannot be made. Their shapes are empty, so that the others of a union can still be tried. */
  readonly refusals = new Set<string>();
  /** Whether the type of a callback gained or lost parameters. */
  hasChangedCallback = false;
  private readonly known = new Map<string, Id>();

  constructor(private readonly tables: Record<Side, readonly ParameterShape[]>) {}

  of(before: Id, after: Id): Id {
    return this.meet({ side: "before", id: before }, { side: "after", id: after });
  }

  /** For each shape, whether the change of a type is what leaves it without values. */
  disjointness(): boolean[] {
    const isRefused = (shape: Shape): boolean => shape.kind === "never" && shape !== DISJOINT;
    const shapes = this.shapes.map((shape): Shape => (isRefused(shape) ? { kind: "undefined" } : shape));
    return emptinessOf(shapes).map((emptiness) => emptiness > 0);
  }

  private meet(a: Ref, b: Ref): Id {
    const key = `${a.side} ${a.id} ${b.side} ${b.id}`;
    let id = this.known.get(key);
    if (id === undefined) {
      id = this.shapes.push({ kind: "undefined" }) - 1;
      this.known.set(key, id);
      this.shapes[id] = this.shapeOf(a, b);
    }
    return id;
  }

  private shapeOf(a: Ref, b: Ref): ParameterShape {
    const [x, y] = [a, b].map(({ side, id }) => this.tables[side][id]);
    const both = (first: Id, second: Id): Id => this.meet({ ...a, id: first }, { ...b, id: second });
    const link = (first: Link, second: Link): Link =>
      this.links.push({ before: [a.side, first], after: [b.side, second] }) - 1;
    const only = (one: Ref): Shape => ({ kind: "union", options: [this.meet(one, one)] });

    if (x.kind === "registered" && y.kind === "registered" && x.name === y.name)
      return { ...y, link: link(x.link, y.link), otherwise: this.shapes.push(DISJOINT) - 1, limits: limitsOf(x, y) };
    if (y.kind === "registered" || (x.kind === "unknown" && y.kind !== "unknown")) return only(b);
    if (x.kind === "registered" || (y.kind === "unknown" && x.kind !== "unknown")) return only(a);
    if (x.kind === "union" || y.kind === "union") {
      const [firsts, seconds] = [x.kind === "union" ? x.options : [a.id], y.kind === "union" ? y.options : [b.id]];
      const options = firsts.flatMap((first) => seconds.map((second) => both(first, second)));
      const kept = options.filter((option) => this.shapes[option] !== DISJOINT);
      return kept.length > 0 ? { kind: "union", options: kept } : DISJOINT;
    }
    for (const shape of [y, x]) {
      if (shape.kind === "refused") this.refusals.add(shape.why);
      if (shape.kind === "refused" || shape.kind === "never") return { kind: "never", why: shape.why };
    }
    if (x.kind !== y.kind) return isWithin(x, y) ? only(a) : isWithin(y, x) ? only(b) : DISJOINT;

    const other = x as never;
    switch (y.kind) {
      case "number":
      case "bigint":
      case "string":
        return { kind: y.kind, limits: limitsOf(other, y) };
      case "array":
        return commonArray(other, y, both);
      case "object":
        return commonObject(other, y, both, link, (side, id) =>
          this.meet({ ...[a, b][side], id }, { ...[a, b][side], id }),
        );
      case "builtIn": {
        const { name, parts, arity = Infinity }: ShapeOf<"builtIn"> = other;
        if (name !== y.name) return DISJOINT;
        this.hasChangedCallback ||= arity !== (y.arity ?? Infinity);
        const common = parts.map((part, i) => both(part, y.parts[i]));
        return { ...y, parts: common, limits: limitsOf(other, y), arity: Math.min(arity, y.arity ?? Infinity) };
      }
      case "template": {
        const { texts, parts }: ShapeOf<"template"> = other;
        if (texts.join("\0") !== y.texts.join("\0")) return DISJOINT;
        return { ...y, parts: parts.map((part, i) => both(part, y.parts[i])), limits: limitsOf(other, y) };
      }
      case "cased": {
        const { name, of }: ShapeOf<"cased"> = other;
        return name === y.name ? { ...y, of: both(of, y.of) } : DISJOINT;
      }
      case "linked": {
        const first: ShapeOf<"linked"> = other;
        return first.name === y.name ? { ...y, link: link(first.link, y.link) } : DISJOINT;
      }
      case "instance": {
        const first: ShapeOf<"instance"> = other;
        const count = Math.min(first.parameters.length, y.parameters.length);
        const isShort = [first, y].some(({ parameters }) => parameters.slice(count).some(({ optional }) => !optional));
        if (first.name !== y.name || isShort) return DISJOINT;
        const parameters = y.parameters.slice(0, count).map((each, i) => commonField(first.parameters[i], each, both));
        return { ...y, link: link(first.link, y.link), parameters, rest: ifBoth(first.rest, y.rest, both) };
      }
      default:
        return JSON.stringify(x) === JSON.stringify(y) ? y : DISJOINT;
    }
  }
}

type Both = (first: Id, second: Id) => Id;

function ifBoth(first: Id | undefined, second: Id | undefined, both: Both): Id | undefined {
  return first === undefined || second === undefined ? undefined : both(first, second);
}

function limitsOf(x: { limits?: Limits }, y: { limits?: Limits }): Limits | undefined {
  return JSON.stringify(x.limits) === JSON.stringify(y.limits) ? y.limits : merge(x.limits, y.limits);
}

/** For shapes of different kinds. */
function isWithin(inner: Shape, outer: Shape): boolean {
  if (outer.kind !== "string" && outer.kind !== "number" && outer.kind !== "bigint") return false;
  if (inner.kind === "template" || inner.kind === "cased") return outer.kind === "string" && !outer.limits;
  return (
    inner.kind === "constant" &&
    (inner.as ?? typeof inner.value) === outer.kind &&
    fits(inner.value, outer.limits ?? {})
  );
}

function commonArray(x: ArrayShape, y: ArrayShape, both: Both): Shape {
  const [firsts = [], seconds = []] = [x.tail, y.tail];
  if (firsts.length !== seconds.length) return DISJOINT;
  const head: Id[] = [];
  for (let i = 0; i < Math.max(x.head?.length ?? 0, y.head?.length ?? 0); i++) {
    const element = ifBoth(x.head?.[i] ?? x.rest, y.head?.[i] ?? y.rest, both);
    if (element === undefined) break;
    head.push(element);
  }
  const tail = firsts.map((first, i) => both(first, seconds[i]));
  return { kind: "array", head, rest: ifBoth(x.rest, y.rest, both), tail, limits: limitsOf(x, y) };
}

function commonField(x: Field, y: Field, both: Both): Field {
  return { name: y.name, shape: both(x.shape, y.shape), optional: x.optional && y.optional };
}

/** A field that only one version knows is left out if it may be. If each requires one, a field has been renamed. */
function commonObject(
  x: ObjectShape,
  y: ObjectShape,
  both: Both,
  link: Both,
  only: (side: number, id: Id) => Id,
): Shape {
  const named = ({ fields }: ObjectShape, { name }: Field): Field | undefined =>
    fields.find((each) => each.name === name);
  const extras = [x, y].map(({ fields }, side) =>
    fields.filter((each) => !each.optional && !named([y, x][side], each)),
  );
  const isKeyed = extras.flat().some((each) => each.link !== undefined);
  if (extras.every(({ length }) => length > 0) || isKeyed || (x.base === undefined) !== (y.base === undefined))
    return DISJOINT;
  const shared = y.fields.flatMap((second) => {
    const first = named(x, second);
    return first ? { ...commonField(first, second, both), link: ifBoth(first.link, second.link, link) } : [];
  });
  const indexes = (y.indexes ?? []).slice(0, x.indexes?.length ?? 0).map(({ key, value }, i) => {
    const first = (x.indexes ?? [])[i];
    return { key: both(first.key, key), value: both(first.value, value) };
  });
  return {
    kind: "object",
    fields: [
      ...shared,
      ...extras.flatMap((fields, side) => fields.map((each) => ({ ...each, shape: only(side, each.shape) }))),
    ],
    indexes,
    reserved: [...(x.reserved ?? []), ...(y.reserved ?? [])],
    base: ifBoth(x.base, y.base, both),
    limits: limitsOf(x, y),
  };
}
