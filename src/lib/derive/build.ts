import { UsageError } from "../base/usage.js";
import { branching, CONSTANT, constant, pick } from "../gen/choice.js";
import { tuple } from "../gen/collections.js";
import { Gen } from "../gen/gen.js";
import { int } from "../gen/integers.js";
import { anything, json } from "../gen/json.js";
import { dictionary } from "../gen/keyed.js";
import { lazy } from "../gen/lazy.js";
import { string } from "../gen/text.js";
import { show } from "../value/show.js";
import { builtIn } from "./built-ins.js";
import { emptinessOf, heightsOf } from "./heights.js";
import { coversKey, isNumeric } from "./keys.js";
import { fits, type Limits } from "./limits.js";
import { bigints, numbers } from "./numbers.js";
import { type Changes, mistakeIn, targetsOf } from "./overrides.js";
import { registered } from "./registry.js";
import type { ArrayShape, Field, Id, ObjectShape, Shape } from "./shape.js";
import { cased, placeholder, strings } from "./strings.js";
import { ABSENT, arrays, instances, objects, type Slot, sometimes } from "./structures.js";

type Values = Gen<unknown>;
type ShapeOf<K> = Extract<Shape, { kind: K }>;

/** Words the error for a part that cannot be made. `path` is like `User.address.zip`. */
export type RefusalWording = (path: string, why: string, remedy?: string) => string;

/** An error that says already where it is. */
class Refusal extends UsageError {}

/** Turns shapes into ordinary generators, which shrink, replay and prove like any other. */
export class Builder {
  private readonly heights: number[];
  private readonly emptiness: number[];
  /** A shape gets a stand-in when one of its parts leads back to it while it is open. */
  private readonly built = new Map<Id, { path: string; isOpen: boolean; values?: Values; standIn?: Values }>();

  constructor(
    private readonly shapes: readonly Shape[],
    private readonly links: readonly (() => unknown)[],
    private readonly wording: RefusalWording,
    private readonly outer?: Builder,
  ) {
    this.heights = heightsOf(shapes, outer?.heights);
    this.emptiness = emptinessOf(shapes, outer?.emptiness);
  }

  /** A builder for a longer table, which shares the generators of this one. */
  extended(shapes: readonly Shape[], links: readonly (() => unknown)[]): Builder {
    return new Builder(shapes, links, this.wording, this);
  }

  /** Each generator that has been built, with its shape and the first path that led to it. */
  origins(): Map<unknown, { path: string; shape: Shape }> {
    const origins = new Map();
    for (const [id, { path, values, standIn }] of this.built) {
      for (const each of [values, standIn]) origins.set(each, { path, shape: this.shapes[id] });
    }
    return origins;
  }

  root(id: Id, path: string, overrides?: unknown): Values {
    const shape = this.shapes[id];
    if (overrides instanceof Gen)
      throw new UsageError("gen.of takes overrides, as { field: generator }, not a generator.");
    if (overrides !== undefined || shape.kind !== "registered") return this.overridden(id, path, overrides);
    return this.registered(shape, () => this.build(shape.otherwise, path));
  }

  private overridden(id: Id, path: string, override: unknown): Values {
    if (override instanceof Gen) return override;
    const mistake = override === undefined ? undefined : mistakeIn(override, this.shapes, id, path);
    if (mistake) throw new Refusal(`gen.of: ${mistake}`);
    return Object.keys(override ?? {}).length === 0 ? this.build(id, path) : this.make(id, path, override as Changes);
  }

  private has(id: Id): boolean {
    return this.built.has(id) || Boolean(this.outer?.has(id));
  }

  private isEmpty(id: Id): boolean {
    return this.emptiness[id] > 0;
  }

  private build(id: Id, path: string): Values {
    if (this.outer?.has(id)) return this.outer.build(id, path);
    const known = this.built.get(id);
    if (known?.isOpen) {
      if (this.heights[id] === Number.POSITIVE_INFINITY)
        throw this.refuse(path, "each value would have to hold another");
      known.standIn ??= lazy(() => known.values as Values);
    }
    const entry = known ?? { path, isOpen: true };
    if (!known) {
      this.built.set(id, entry);
      entry.values = this.make(id, path);
      entry.isOpen = false;
    }
    return entry.standIn ?? (entry.values as Values);
  }

  refuse(path: string, why: string, remedy?: string): Refusal {
    return new Refusal(this.wording(path, why, remedy));
  }

  private make(id: Id, path: string, changes?: Changes): Values {
    try {
      return this.makeShape(this.shapes[id], path, changes);
    } catch (thrown) {
      if (!(thrown instanceof UsageError) || thrown.constructor === Refusal) throw thrown;
      throw this.refuse(path, thrown.message.replace(/^gen\.\w+:? |\.$/g, ""));
    }
  }

  /** Hands down those of the changes that a member has fields for. */
  private part(id: Id, path: string, changes: Changes = {}): Values {
    if (Object.keys(changes).length === 0) return this.build(id, path);
    const names = targetsOf(this.shapes, id).map(({ name }) => name);
    const own = Object.entries(changes).filter(([key]) => names.includes(key) || names.includes("*"));
    return own.length > 0 ? this.make(id, path, Object.fromEntries(own)) : this.build(id, path);
  }

  private makeShape(shape: Shape, path: string, changes?: Changes): Values {
    switch (shape.kind) {
      case "never":
        throw this.refuse(path, shape.why);
      case "refused":
        throw this.refuse(path, shape.why, shape.remedy);
      case "undefined":
        return constant(undefined);
      case "constant": {
        const value = constantOf(shape);
        // The body may change what it is given.
        return Object(value) === value ? constant(value).map((each) => structuredClone(each)) : constant(value);
      }
      case "linked":
        return new Gen(CONSTANT, 1, () => this.links[shape.link]());
      case "symbol":
        return string().map(Symbol);
      case "json":
        return json();
      case "unknown":
        return anything();
      case "number":
        return numbers(shape.limits);
      case "bigint":
        return bigints(shape.limits);
      case "string":
        return strings(shape.limits);
      case "template":
        return limited(this.template(shape, path), shape.limits);
      case "cased":
        return cased(shape.name, this.build(shape.of, path));
      case "union":
        return this.union(shape.options, path, changes);
      case "array":
        return this.array(shape, path, changes);
      case "object":
        return this.object(shape, path, changes);
      case "builtIn":
        return this.builtIn(shape, path);
      case "instance":
        return this.instance(shape, path, changes);
      case "registered":
        return changes ? this.part(shape.otherwise, path, changes) : this.registered(shape);
      case "filtered":
        return this.build(shape.of, path).filter(this.links[shape.link]() as (value: unknown) => boolean);
      case "custom":
        if (shape.like !== undefined) this.build(shape.like, path);
        return (this.links[shape.link]() as (builder: Builder, path: string) => Values)(this, path);
    }
  }

  private registered({ link, name, limits }: ShapeOf<"registered">, otherwise?: () => Values): Values {
    return limited(registered(this.links[link]() as object, name, otherwise), limits);
  }

  private template({ texts, parts }: ShapeOf<"template">, path: string): Values {
    const fillers = parts.map((part, i) => {
      const next = i < parts.length - 1 ? texts[i + 1] : undefined;
      return placeholder(this.shapes[part], () => this.build(part, path), next);
    });
    return tuple(...fillers).map((filled) => texts.reduce((text, after, i) => text + filled[i - 1] + after));
  }

  private union(all: readonly Id[], path: string, changes?: Changes): Values {
    const { heights, shapes } = this;
    // The shallowest come first, so that shrinking leads out of a recursive type.
    const options = all.filter((id) => !this.isEmpty(id)).sort((a, b) => heights[a] - heights[b] || 0);
    if (all.length === 0) throw this.refuse(path, "it has no values");
    if (options.length <= 1) return this.part(options[0] ?? all[0], path, changes);
    const members = options.map((id) => shapes[id]);
    if (members.every(isLiteral))
      return pick(members.map((member) => (member.kind === "constant" ? constantOf(member) : undefined)));
    const weights = members.map((member) => (isLiteral(member) ? 1 : 3));
    return branching(
      options.map((id) => this.part(id, path, changes)),
      weights,
    );
  }

  private array({ head = [], rest, tail = [], limits = {} }: ArrayShape, path: string, changes?: Changes): Values {
    const { minItems = 0 } = limits;
    // An optional element that has no value ends the array.
    const end = head.findIndex((id, i) => i >= minItems && this.isEmpty(id));
    const first = (end < 0 ? head : head.slice(0, end)).map((id, i) => this.build(id, `${path}[${i}]`));
    const hasRest = rest !== undefined && end < 0 && (!this.isEmpty(rest) || minItems > head.length + tail.length);
    const last = tail.map((id, i) => this.build(id, `${path}[${i - tail.length}]`));
    return arrays(first, hasRest ? this.part(rest, `${path}[]`, changes) : undefined, last, limits);
  }

  private field({ name, shape, optional, isRare }: Field, path: string, changes: Changes = {}): Values {
    const override = Object.hasOwn(changes, name) ? changes[name] : undefined;
    if (optional && override instanceof Gen) return override.map((value) => (value === undefined ? ABSENT : value));
    if (optional && this.isEmpty(shape)) return constant(ABSENT);
    const step = /^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : name.startsWith("[") ? name : `[${show(name)}]`;
    const values = this.overridden(shape, path + step, override);
    return optional ? sometimes(values, isRare) : values;
  }

  private object(
    { fields, indexes = [], reserved = [], base, limits }: ObjectShape,
    path: string,
    changes: Changes = {},
  ): Values {
    const others = Object.entries(changes).filter(([key]) => !fields.some(({ name }) => name === key));
    const added = base === undefined ? others.map(([key]) => key) : [];
    const all = [...fields, ...added.map((name): Field => ({ name, shape: indexes[0].value }))];
    const slots = all.map((field): Slot => {
      const { name, link } = field;
      const key = () => (link === undefined ? name : (this.links[link]() as symbol));
      return { name, key, values: this.field(field, path, changes) };
    });
    const taken = new Set<unknown>([...all.map(({ name }) => name), ...reserved]);
    const hasNumbers = indexes.some(({ key }) => this.shapes[key].kind === "number");
    const { minProperties = 0, maxProperties = Number.POSITIVE_INFINITY } = limits ?? {};
    const required = all.filter((field) => !field.optional).length;
    if (required > maxProperties) throw this.refuse(path, `it requires more than ${maxProperties} properties`);
    const open = indexes.filter(({ key, value }) => !this.isEmpty(key) && !this.isEmpty(value));
    const extras = open.map(({ key, value, except = [] }, i) => {
      const shape = this.shapes[key];
      const keys = shape.kind === "number" && !shape.limits ? int() : this.build(key, `keyof ${path}`);
      // A key such as "1" belongs to the number index, where there is one.
      const isFree = (each: unknown): boolean =>
        typeof each === "symbol" ||
        !(
          taken.has(String(each)) ||
          (hasNumbers && isNumeric(each)) ||
          except.some((other) => coversKey(this.shapes, other, String(each)))
        );
      const free = (taken.size + except.length > 0 || hasNumbers ? keys.filter(isFree) : keys) as Gen<PropertyKey>;
      const min = i === open.length - 1 ? Math.max(0, minProperties - required) : 0;
      return dictionary(free, this.build(value, `${path}[key]`), { min, max: maxProperties - required });
    });
    const isDictionary = slots.length === 0 && extras.length === 1 && base === undefined;
    const values = isDictionary
      ? extras[0]
      : objects(slots, extras, base === undefined ? base : this.part(base, path, Object.fromEntries(others)));
    return limited(values, limits);
  }

  private builtIn({ name, parts, limits = {} }: ShapeOf<"builtIn">, path: string): Values {
    const isCollection = name !== "Function" && name !== "Promise";
    if ((name === "Map" || name === "Set") && !limits.minItems && parts.some((id) => this.isEmpty(id))) {
      return builtIn(name, [constant(0), constant(0)], { max: 0 });
    }
    const paths =
      name === "Map"
        ? [`keyof ${path}`, `${path}[key]`]
        : [isCollection ? `${path}[]` : name === "Function" ? `${path}()` : path];
    const gens = parts.map((id, i) => this.build(id, paths[i]));
    return builtIn(name, gens, { min: limits.minItems, max: limits.maxItems });
  }

  private instance({ name, link, parameters, rest }: ShapeOf<"instance">, path: string, changes?: Changes): Values {
    const listed = tuple(...parameters.map((parameter) => this.field(parameter, path, changes)));
    const more = rest === undefined ? tuple() : (this.build(rest, `${path}(...)`) as Gen<unknown[]>);
    const lists = tuple(listed, more).map(([first, others]) => {
      const args = [...first, ...others];
      while (args.at(-1) === ABSENT) args.pop();
      return args.map((arg) => (arg === ABSENT ? undefined : arg));
    });
    return instances(name, this.links[link], lists);
  }
}

function constantOf({ value, as }: ShapeOf<"constant">): unknown {
  return as === "bigint" ? BigInt(value as string) : as === "number" ? Number(value) : value;
}

function isLiteral(shape: Shape): boolean {
  return shape.kind === "undefined" || (shape.kind === "constant" && Object(shape.value) !== shape.value);
}

function limited(values: Values, limits: Limits | undefined): Values {
  return limits && Object.keys(limits).length > 0 ? values.filter((value) => fits(value, limits)) : values;
}
