// The compiler intersects the fields of objects, but not the elements of collections, nor a field with an index signature.
import { coversKey, isNumeric } from "../../../lib/derive/keys.js";
import { fits, merge } from "../../../lib/derive/limits.js";
import type { ArrayShape, Field, Id, ObjectShape, Shape } from "../../../lib/derive/shape.js";
import { refused } from "./reading.js";

const MAX_SHAPES = 100_000;
const UNKNOWN_WAY = "no one value can be made for all the members of its intersection";

/** Adds shapes for the values that several shapes have in common. */
export class Intersector {
  /** What each intersection is of. A recursive type meets one that is not finished. */
  private readonly operands = new Map<Id, readonly Id[]>();
  private readonly known = new Map<string, Id>();
  private none: Id | undefined;

  constructor(private readonly shapes: Shape[]) {}

  /** An id for the intersection, and a function that fills it in once the members are whole. */
  defer(members: readonly Id[]): [Id, () => void] {
    const id = this.add({ kind: "union", options: [members[0]] });
    this.operands.set(id, members);
    return [id, () => Object.assign(this.shapes[id], { options: [this.meet(members)] })];
  }

  private meet(given: readonly Id[]): Id {
    const { shapes } = this;
    const ids = [...new Set(given.flatMap((id) => this.flatten(id)))].filter((id) => shapes[id].kind !== "unknown");
    const ofKind = (kind: Shape["kind"]): Id | undefined => ids.find((id) => shapes[id].kind === kind);
    const final = ids.length <= 1 ? (ids[0] ?? given[0]) : (ofKind("never") ?? ofKind("refused"));
    if (final !== undefined) return final;
    const [union, registered] = [ofKind("union"), ofKind("registered")];
    if (union === undefined && registered !== undefined) return this.registered(registered, ids);
    if (union === undefined && ids.some((id) => familyOf(shapes[id]))) return this.primitive(ids);

    const key = ids.toSorted().join();
    const known = this.known.get(key);
    if (known !== undefined) return known;
    const id = this.add(refused("its intersection is too large"));
    if (id > MAX_SHAPES) return id;
    this.known.set(key, id);
    this.operands.set(id, ids);
    shapes[id] = union === undefined ? this.structure(ids) : this.distribute(union, ids);
    return id;
  }

  private flatten(id: Id): readonly Id[] {
    const shape = this.shapes[id];
    const parts = this.operands.get(id) ?? (shape.kind === "union" && shape.options.length === 1 && shape.options);
    return parts ? parts.flatMap((part) => this.flatten(part)) : [id];
  }

  private add(shape: Shape): Id {
    return this.shapes.push(shape) - 1;
  }

  private never(): Id {
    this.none ??= this.add({ kind: "never", why: "no value meets all the types that its intersection gives it" });
    return this.none;
  }

  private distribute(union: Id, ids: readonly Id[]): Shape {
    const { options } = this.shapes[union] as Extract<Shape, { kind: "union" }>;
    const met = options.map((option) => this.meet(ids.map((id) => (id === union ? option : id))));
    return { kind: "union", options: [...new Set(met)] };
  }

  /** A registered generator serves only where the other members ask nothing more of its type. */
  private registered(id: Id, ids: readonly Id[]): Id {
    const { otherwise } = this.shapes[id] as Extract<Shape, { kind: "registered" }>;
    const met = this.meet([otherwise, ...ids.filter((each) => each !== id)]);
    return met === this.meet([otherwise]) ? id : met === this.none ? met : this.add(refused(UNKNOWN_WAY));
  }

  private primitive(ids: readonly Id[]): Id {
    const { shapes } = this;
    const isNullish = ids.some((id) => /^(null|undefined)$/.test(familyOf(shapes[id]) ?? ""));
    const asksNothing = (shape: Shape): boolean =>
      shape.kind === "object" &&
      !shape.indexes &&
      shape.base === undefined &&
      shape.fields.every((each) => each.optional);
    const left = ids.filter((id) => isNullish || !asksNothing(shapes[id]));
    if (new Set(left.map((id) => familyOf(shapes[id]))).size > 1) return this.never();
    const narrow = left.filter((id) => !/^(string|number|bigint|symbol|undefined)$/.test(shapes[id].kind));
    const id = narrow.find((each) => shapes[each].kind === "constant") ?? narrow[0] ?? left[0];
    const shape = shapes[id];
    const more = merge(...left.map((each) => (each !== id && "limits" in shapes[each] ? shapes[each].limits : {})));
    if (shape.kind === "constant") {
      const admits = (other: Id): boolean =>
        JSON.stringify(shapes[other]) === JSON.stringify(shape) || coversKey(shapes, other, String(shape.value));
      return narrow.every(admits) && fits(shape.as ? Number(shape.value) : shape.value, more) ? id : this.never();
    }
    if (narrow.length <= 1 && Object.keys(more).length === 0) return id;
    if (narrow.length > 1 || shape.kind === "cased" || shape.kind === "linked") return this.add(refused(UNKNOWN_WAY));
    return this.add({ ...shape, limits: merge("limits" in shape ? shape.limits : {}, more) } as Shape);
  }

  private structure(ids: readonly Id[]): Shape {
    const members = ids.map((id) => this.shapes[id]);
    const objects = members.filter((shape) => shape.kind === "object");
    const others = ids.filter((id) => this.shapes[id].kind !== "object");
    if (objects.length > 0) return this.object(objects, [...others, ...objects.flatMap(({ base }) => base ?? [])]);
    if (members.some(({ kind }) => kind !== "array" && kind !== "builtIn")) return refused(UNKNOWN_WAY);

    const arrays = members.filter((shape) => shape.kind === "array");
    const builtIns = members.filter((shape) => shape.kind === "builtIn");
    const names = new Set(builtIns.map(({ name }) => name));
    if (arrays.length > 0 || names.has("Set")) names.delete("Iterable");
    if (names.size > 1) names.delete("Error");
    if (names.size > (arrays.length > 0 ? 0 : 1)) return { kind: "never", why: UNKNOWN_WAY };
    if (arrays.length > 0)
      return this.array([...arrays, ...builtIns.map(({ parts }): ArrayShape => ({ kind: "array", rest: parts[0] }))]);
    const parts = builtIns[0].parts.map((_, i) => this.meet(builtIns.map((each) => each.parts[i])));
    return { kind: "builtIn", name: [...names][0], parts, limits: merge(...builtIns.map((each) => each.limits)) };
  }

  private array(arrays: readonly ArrayShape[]): Shape {
    const tuples = arrays.filter(({ head, tail }) => head?.length || tail?.length);
    const ending = tuples.find(({ tail }) => tail?.length);
    if (ending && tuples.length > 1) return refused(UNKNOWN_WAY);
    const element = (own: (array: ArrayShape) => Id | undefined): Id =>
      this.meet(arrays.map((each) => own(each) ?? each.rest ?? this.never()));
    const length = Math.max(...arrays.map(({ head = [] }) => head.length));
    return {
      kind: "array",
      head: Array.from({ length }, (_, i) => element(({ head }) => head?.[i])),
      rest: element(() => undefined),
      tail: ending?.tail?.map((_, i) => element(({ tail }) => tail?.[i])),
      limits: merge(...arrays.map(({ limits }) => limits)),
    };
  }

  private object(objects: readonly ObjectShape[], bases: readonly Id[]): Shape {
    const { shapes } = this;
    const all = objects.flatMap(({ fields }) => fields);
    const indexes = objects.flatMap((object) => object.indexes ?? []);
    const isSymbol = (key: Id): boolean => shapes[key].kind === "symbol";
    const fields = [...new Set(all.map(({ name }) => name))].map((name): Field => {
      const same = all.filter((field) => field.name === name);
      const applies = (key: Id): boolean => (same[0].link === undefined ? coversKey(shapes, key, name) : isSymbol(key));
      const values = indexes.filter(({ key }) => applies(key)).map(({ value }) => value);
      const shape = this.meet([...same.map((field) => field.shape), ...values]);
      return { ...same[0], shape, optional: same.every((field) => field.optional) };
    });
    const limits = merge(...objects.map((object) => object.limits));
    if (bases.length > 0) {
      const touchesBase = all.some(({ name }) => isNumeric(name) || name === "length" || name === "size");
      // No array, function or instance passes for a dictionary.
      if (indexes.some(({ value }) => shapes[value].kind !== "unknown")) return { kind: "never", why: UNKNOWN_WAY };
      return touchesBase ? refused(UNKNOWN_WAY) : { kind: "object", fields, base: this.meet(bases), limits };
    }
    // Two signatures may share keys, so each one's values suit the others too.
    const met = [...new Set(indexes.map(({ key }) => key))].map((key) => {
      const overlapping = indexes.filter((other) => isSymbol(other.key) === isSymbol(key));
      return { key, value: this.meet(overlapping.map(({ value }) => value)) };
    });
    return { kind: "object", fields, indexes: met, reserved: objects.flatMap(({ reserved = [] }) => reserved), limits };
  }
}

/** What `typeof` gives for the values of a primitive shape, or "null". */
function familyOf(shape: Shape): string | undefined {
  if (shape.kind === "constant") return shape.as ?? (shape.value === null ? "null" : typeof shape.value);
  if (shape.kind === "template" || shape.kind === "cased") return "string";
  return /^(string|number|bigint|symbol|undefined)$/.test(shape.kind) ? shape.kind : undefined;
}
