import { UsageError } from "../../base/usage.js";
import { checkOptions, invalid } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { group, wrap } from "../../value/layout.js";
import { layOut, printers, show } from "../../value/show.js";
import { Arbitrary, type Generators } from "../arbitrary.js";
import { type ArrayConstraints, array } from "./arrays.js";
import { type Flat, type Prototyped, record } from "./objects.js";
import { rankOf, reach } from "./size.js";
import { uniqueArray } from "./unique.js";

/** For each type of entity, an arbitrary for each of its fields. */
export type EntityGraphArbitraries<Fields> = { [Type in keyof Fields]: Generators<Fields[Type]> };

/**
 * A link to entities of `type`. An "exclusive" one has its targets to itself, and a "successor" lies later in the list of
 * its type. An "inverse" lists the entities whose `forwardRelationship` leads here.
 */
export type Relationship<Type> =
  | { arity: "0-1" | "1" | "many"; type: Type; strategy?: "any" | "exclusive" | "successor" }
  | { arity: "inverse"; type: Type; forwardRelationship: string };

/** For each type of entity, its links by name. */
export type EntityGraphRelations<Fields> = { [Type in keyof Fields]: Record<string, Relationship<keyof Fields>> };

type Linked<Link, Entities> = Link extends { arity: infer Arity; type: infer Type extends keyof Entities }
  ? Arity extends "1"
    ? Entities[Type]
    : Arity extends "0-1"
      ? Entities[Type] | undefined
      : Entities[Type][]
  : never;

type Entities<Fields, Relations extends EntityGraphRelations<Fields>> = {
  [Type in keyof Fields]: Flat<
    Fields[Type] & { [Name in keyof Relations[Type]]: Linked<Relations[Type][Name], Entities<Fields, Relations>> }
  >;
};

/** What `entityGraph` gives: a list of entities for each type. */
export type EntityGraphValue<Fields, Relations extends EntityGraphRelations<Fields>> = {
  [Type in keyof Fields]: Entities<Fields, Relations>[Type][];
};

/** The options of `entityGraph`. */
export interface EntityGraphConstraints<Fields> extends Prototyped {
  /** How many entities of each type there are before links add more. */
  initialPoolConstraints?: { [Type in keyof Fields]?: ArrayConstraints };
  /** For each type, gives what no two of its entities may share. */
  unicityConstraints?: { [Type in keyof Fields]?: (entity: Fields[Type]) => unknown };
}

type Entity = Record<string, unknown>;
type Graph = Record<string, Entity[]>;
type Forward = Exclude<Relationship<string>, { arity: "inverse" }>;
type Draw = <T>(gen: Gen<T>) => T;

interface EntityType {
  fields: Gen<Entity>;
  pool: Gen<Entity[]>;
  keyOf?: (entity: Entity) => unknown;
  links: [name: string, link: Relationship<string>][];
}

/** Entities of several types that refer to each other, in cycles too. */
export function entityGraph<Fields, Relations extends EntityGraphRelations<Fields>>(
  arbitraries: EntityGraphArbitraries<Fields>,
  relations: Relations,
  constraints?: EntityGraphConstraints<Fields>,
): Arbitrary<EntityGraphValue<Fields, Relations>>;
export function entityGraph(
  arbitraries: EntityGraphArbitraries<Record<string, Entity>>,
  relations: EntityGraphRelations<Record<string, Entity>>,
  constraints: EntityGraphConstraints<Record<string, Entity>> = {},
): Arbitrary<unknown> {
  checkOptions("fc.entityGraph", constraints, ["initialPoolConstraints", "unicityConstraints", "noNullPrototype"]);
  const { initialPoolConstraints: pools = {}, unicityConstraints: keys = {}, noNullPrototype } = constraints;
  const names = Object.keys(arbitraries);
  for (const byType of [relations, pools, keys]) checkOptions("fc.entityGraph", byType, names);
  const types = new Map(
    names.map((name): [string, EntityType] => {
      const fields = record(arbitraries[name], { noNullPrototype });
      const keyOf = keys[name];
      const pool = keyOf ? uniqueArray(fields, { ...pools[name], selector: keyOf }) : array(fields, pools[name]);
      const links = Object.entries(relations[name] ?? {});
      for (const [, link] of links) checkLink(link, name, names, relations);
      return [name, { fields, pool, keyOf, links }];
    }),
  );
  const spare = reach(0, rankOf("fc.entityGraph", undefined));
  return new Arbitrary(gen.custom((draw) => new GraphBuilder(types, draw, spare).build()));
}

function checkLink(
  link: Relationship<string>,
  from: string,
  types: string[],
  relations: EntityGraphRelations<Graph>,
): void {
  const expect = (name: string, allowed: unknown[], value: unknown): void => {
    if (!allowed.includes(value)) throw invalid("fc.entityGraph", name, `one of ${show(allowed)}`, value);
  };
  checkOptions("fc.entityGraph", link, [
    "arity",
    "type",
    link.arity === "inverse" ? "forwardRelationship" : "strategy",
  ]);
  expect("arity", ["0-1", "1", "many", "inverse"], link.arity);
  expect("type", types, link.type);
  if (link.arity === "inverse") {
    const forward = Object.entries(relations[link.type] ?? {}).filter(
      ([, { arity, type }]) => arity !== "inverse" && type === from,
    );
    expect(
      "forwardRelationship",
      forward.map(([name]) => name),
      link.forwardRelationship,
    );
  } else expect("strategy", ["any", "exclusive", "successor"], link.strategy ?? "any");
}

/** Required links that have added so many entities for each first one will never end. */
const MOST_ADDED = 1000;
const MORE = gen.bool();

class GraphBuilder {
  private readonly graph: Graph = {};
  /** Every entity, in the order in which it gets its links. */
  private readonly all: { entity: Entity; type: string; index: number }[] = [];

  /** `spare` is how many entities links may add beyond those that they need. */
  constructor(
    private readonly types: Map<string, EntityType>,
    private readonly draw: Draw,
    private spare: number,
  ) {}

  build(): Graph {
    for (const [type, { pool }] of this.types) {
      this.graph[type] = [];
      for (const entity of this.draw(pool)) this.add(type, entity);
    }
    const limit = MOST_ADDED * this.all.length;
    for (const { entity, type, index } of this.all) {
      if (this.all.length > limit)
        throw new UsageError('fc.entityGraph: links of arity "1" need new entities without end.');
      for (const [name, link] of this.typeOf(type).links) {
        entity[name] = link.arity === "inverse" ? [] : this.link(link, link.type === type ? index + 1 : 0);
      }
    }
    for (const { entity, type } of this.all) {
      this.fillInverses(entity, type);
      this.printFlat(entity, type);
    }
    return this.graph;
  }

  private typeOf(type: string): EntityType {
    return this.types.get(type) as EntityType;
  }

  private add(type: string, entity: Entity): Entity {
    this.all.push({ entity, type, index: this.graph[type].push(entity) - 1 });
    return entity;
  }

  private link({ arity, type, strategy }: Forward, firstSuccessor: number): Entity | Entity[] | undefined {
    const free = strategy === "exclusive" ? [] : this.graph[type].slice(strategy === "successor" ? firstSuccessor : 0);
    const take = (): Entity => {
      const index = this.draw(gen.int(0, this.spare > 0 ? free.length : Math.max(0, free.length - 1)));
      return index < free.length ? free.splice(index, 1)[0] : this.create(type);
    };
    const wantsMore = (): boolean => (free.length > 0 || this.spare > 0) && this.draw(MORE);
    if (arity !== "many") return arity === "1" || wantsMore() ? take() : undefined;
    const targets: Entity[] = [];
    while (wantsMore()) targets.push(take());
    return targets;
  }

  private create(type: string): Entity {
    const { fields, keyOf } = this.typeOf(type);
    const isNew = (entity: Entity): boolean =>
      !this.graph[type].some((other) => keyOf && Object.is(keyOf(other), keyOf(entity)));
    this.spare--;
    return this.add(type, this.draw(keyOf ? fields.filter(isNew) : fields));
  }

  private fillInverses(entity: Entity, type: string): void {
    for (const [name, link] of this.typeOf(type).links) {
      if (link.arity !== "inverse") continue;
      entity[name] = this.graph[link.type].filter((other) => [other[link.forwardRelationship]].flat().includes(entity));
    }
  }

  /** Prints links as `<type#index>`. Following them would print every path through the graph. */
  private printFlat(entity: Entity, type: string): void {
    const links = new Map(this.typeOf(type).links);
    const print = (value: unknown, target: string): string =>
      Array.isArray(value)
        ? `[${value.map((each) => print(each, target)).join(", ")}]`
        : value
          ? `<${target}#${this.graph[target].indexOf(value as Entity)}>`
          : show(value);
    printers.set(entity, () => {
      const fields = Object.entries(entity).map(([name, value]) => {
        const link = links.get(name);
        return wrap(`${name}: `, link ? print(value, link.type) : layOut(value));
      });
      return group("{ ", fields, " }");
    });
  }
}
