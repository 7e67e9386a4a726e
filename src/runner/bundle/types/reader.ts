import * as ast from "typescript/ast";
import { type Checker, type Type, TypeFlags, type Symbol as TypeSymbol } from "typescript/sync";
import { coversKey } from "../../../lib/derive/keys.js";
import type { Limits } from "../../../lib/derive/limits.js";
import type { Field, Id, Link, Shape } from "../../../lib/derive/shape.js";
import { Intersector } from "./intersect.js";
import { readIntersection, readObject } from "./objects.js";
import { sortUnions } from "./order.js";
import { type Bindings, type Reading, refused } from "./reading.js";
import { findRegistration, isAmong, type Registration } from "./registrations.js";
import { narrow, type Tag, tagsOf } from "./tags.js";
import type { Values } from "./values.js";
import { annotationOf, declarationsOf, membersOf, type Spelling, type Written } from "./written.js";

/** A generic type can make a new type at every level, as `Nest<T> = { inner?: Nest<T[]> }` does. */
const MAX_NESTED_INSTANCES = 24;
const MAX_DEPTH = 400;
const MAX_SHAPES = 50_000;

const simpleShapes = (): [TypeFlags, Shape][] => [
  [TypeFlags.AnyOrUnknown, { kind: "unknown" }],
  [TypeFlags.VoidLike, { kind: "undefined" }],
  [TypeFlags.Null, { kind: "constant", value: null }],
  [TypeFlags.String, { kind: "string" }],
  [TypeFlags.Number, { kind: "number" }],
  [TypeFlags.BigInt, { kind: "bigint" }],
  [TypeFlags.ESSymbol, { kind: "symbol" }],
  [TypeFlags.Never, { kind: "never", why: "its type is never, which has no values" }],
];

/** Turns the types of one call into shapes. */
export class TypeReader implements Reading {
  /** Code for each thing that the shapes link to. */
  readonly links: string[] = [];
  /** Whether a type may have come out as it did for want of a declaration. */
  isInDoubt = false;
  private readonly shapes: Shape[] = [];
  private readonly known = new Map<ast.Node | undefined, Map<string, Id>>();
  private readonly intersector = new Intersector(this.shapes);
  private readonly deferred: (() => unknown)[] = [];
  private readonly open: (TypeSymbol | undefined)[] = [];

  constructor(
    readonly checker: Checker,
    readonly written: Written,
    readonly registrations: readonly Registration[],
    private readonly values: Values,
    private readonly site: ast.Node,
  ) {}

  /** Tags and intersections wait until now, because a recursive type is not whole before. */
  finish(): Shape[] {
    const { shapes } = this;
    for (const fill of this.deferred) fill();
    sortUnions(shapes);
    return shapes;
  }

  add(shape: Shape): Id {
    return this.shapes.push(shape) - 1;
  }

  meet(members: readonly Id[]): Id {
    if (members.length === 1) return members[0];
    const [id, fill] = this.intersector.defer(members);
    this.deferred.push(fill);
    return id;
  }

  limited(id: Id, limits: Limits): Id {
    return this.withTags(id, [{ text: "the length that its intersection asks for", limits }]);
  }

  covers(key: Id, name: string): boolean {
    return coversKey(this.shapes, key, name);
  }

  link(code: string): Link {
    return this.links.includes(code) ? this.links.indexOf(code) : this.links.push(code) - 1;
  }

  linkTo(symbol: TypeSymbol): Link | undefined {
    const code = this.values.reach(symbol, this.site);
    return code === undefined ? undefined : this.link(code);
  }

  unresolved(name: ast.Node | undefined): Shape {
    this.isInDoubt = true;
    return refused(`${name ? `the type ${name.getText()}` : "its type"} does not resolve`, "Import or declare it");
  }

  read(type: Type, bindings: Bindings, node?: ast.TypeNode): Id {
    const bound = bindings.types.get(type);
    if (bound) return this.read(bound.type, bound.bindings);
    const spelling = this.written.spell(node);
    if (spelling.missing) return this.add(this.unresolved(spelling.missing));
    const plain = this.withTags(this.readOnce(type, bindings, spelling), spelling.aliases.flatMap(tagsOf));
    const registration = findRegistration(this.registrations, type, spelling.aliases);
    if (!registration) return plain;
    return this.add({
      kind: "registered",
      name: registration.name,
      link: this.link(registration.key()),
      otherwise: plain,
    });
  }

  readField(
    symbol: TypeSymbol,
    optional: boolean,
    bindings: Bindings,
    argumentNodes: readonly ast.TypeNode[] = [],
  ): Field {
    const declarations = declarationsOf(symbol);
    const type = this.checker.getTypeOfSymbol(symbol);
    const members = membersOf(type);
    // The `undefined` that the compiler adds to an optional field stands for its absence.
    const present = members.filter((member) => !optional || !(member.flags & TypeFlags.Undefined));
    const annotation = annotationOf(declarations[0]);
    const candidates = annotation ? [annotation, argumentFor(annotation, argumentNodes)] : argumentNodes.slice(-1);
    const node = candidates.find((each) => {
      const spelt = each && membersOf(this.written.typeOf(each));
      return spelt?.every((member) => members.includes(member)) && present.every((member) => spelt.includes(member));
    });
    const missing = type.isErrorType() && annotation && this.written.spell(annotation).missing;
    let shape: Id;
    if (missing) shape = this.add(this.unresolved(missing));
    else if (node) shape = this.read(this.written.typeOf(node), bindings, node);
    else shape = optional ? this.readMembers(present, bindings) : this.read(type, bindings);
    return {
      name: symbol.name,
      shape: this.withTags(shape, declarations.flatMap(tagsOf)),
      ...(optional && { optional }),
    };
  }

  readMembers(members: readonly Type[], bindings: Bindings): Id {
    if (members.length === 1) return this.read(members[0], bindings);
    return this.add({ kind: "union", options: this.optionsOf(members, bindings, [], members.length + 1) });
  }

  private withTags(inner: Id, tags: Tag[]): Id {
    if (tags.length === 0) return inner;
    const id = this.add({ kind: "union", options: [inner] });
    this.deferred.push(() => {
      this.shapes[id] = this.shapes[narrow(this.shapes, inner, tags)];
    });
    return id;
  }

  private readOnce(type: Type, bindings: Bindings, spelling: Spelling): Id {
    const place = spelling.parts.length > 0 ? spelling.node : undefined;
    const known = this.known.get(place) ?? new Map<string, Id>();
    this.known.set(place, known);
    const key = `${type.id} ${bindings.key}`;
    const earlier = known.get(key);
    if (earlier !== undefined) return earlier;

    const isArray = type.isTypeReference() && this.checker.isArrayType(type);
    const isNamed = type.flags & TypeFlags.StructuredType && !isArray;
    const generic = isNamed ? (type.getAliasSymbol() ?? type.getSymbol()) : undefined;
    const id = this.add(refused("its type grows without end, or is too large"));
    const isEndless = generic && this.open.filter((each) => each === generic).length >= MAX_NESTED_INSTANCES;
    if (isEndless || id > MAX_SHAPES || this.open.length > MAX_DEPTH) return id;
    known.set(key, id);
    this.open.push(generic);
    this.shapes[id] = this.shapeOf(type, bindings, spelling);
    this.open.pop();
    return id;
  }

  private shapeOf(type: Type, bindings: Bindings, { node, parts }: Spelling): Shape {
    if (type.isErrorType()) return this.unresolved(undefined);
    if (type.flags & TypeFlags.Any && node?.kind !== ast.SyntaxKind.AnyKeyword) this.isInDoubt = true;
    const spelt = node && ast.isUnionTypeNode(node) ? this.leavesOf(parts) : [];
    if (type.isUnionType() || spelt.some((leaf) => this.isSpecial(leaf))) {
      return { kind: "union", options: this.optionsOf(membersOf(type), bindings, spelt, membersOf(type).length) };
    }
    const simple = simpleShapes().find(([flags]) => type.flags & flags);
    if (simple) return simple[1];
    if (type.isLiteralType()) return constantOf(type.value);
    if (type.isTemplateLiteralType()) {
      const read = (part: Type, i: number): Id => this.read(part, bindings, this.written.find(part, [parts[i]]));
      return { kind: "template", texts: [...type.texts], parts: type.getTypes().map(read) };
    }
    const symbol = type.getSymbol();
    if (type.isStringMappingType() && symbol) {
      return { kind: "cased", name: symbol.name, of: this.read(type.getTarget(), bindings) };
    }
    if (type.flags & (TypeFlags.UniqueESSymbol | TypeFlags.Enum) && symbol) {
      const link = this.linkTo(symbol);
      if (link !== undefined) return { kind: "linked", name: symbol.name, link };
      return refused(`the value of ${symbol.name} cannot be reached from here`, "Export it");
    }
    if (type.isIntersectionType()) return readIntersection(this, type, bindings, parts);
    if (type.flags & (TypeFlags.Object | TypeFlags.NonPrimitive)) return readObject(this, type, bindings, parts);
    const how = type.isTypeParameter() ? "is" : "depends on";
    return refused(
      `${this.checker.typeToString(type)} ${how} an open type parameter`,
      "Derive it where the type is known, and pass the generator in",
    );
  }

  /**
   * The compiler flattens a union, and with it the members that have a generator or tags of their own.
   * `whole` is how many members the union itself has, so that it is not taken for a part of itself.
   */
  private optionsOf(members: readonly Type[], bindings: Bindings, spelt: readonly ast.TypeNode[], whole: number): Id[] {
    const { written } = this;
    const special = spelt.filter((leaf) => this.isSpecial(leaf));
    const plain = spelt.filter((leaf) => !special.includes(leaf));
    const options = special.map((leaf) => this.read(written.typeOf(leaf), bindings, leaf));
    let left = members;
    if (special.length > 0) left = [...new Set(plain.flatMap((leaf) => membersOf(written.typeOf(leaf))))];
    for (const { type, alias } of this.registrations) {
      if (alias || !type.isUnionType() || type.getTypes().length >= whole || !isAmong(type, left)) continue;
      options.push(this.read(type, bindings));
      left = left.filter((member) => !type.getTypes().includes(member));
    }
    return [...options, ...left.map((member) => this.read(member, bindings, written.find(member, plain)))];
  }

  private leavesOf(nodes: readonly ast.TypeNode[]): ast.TypeNode[] {
    return nodes.flatMap((each) => {
      const { node, parts } = this.written.spell(each);
      return node && ast.isUnionTypeNode(node) && !this.isSpecial(each) ? this.leavesOf(parts) : [each];
    });
  }

  private isSpecial(node: ast.TypeNode): boolean {
    const { aliases } = this.written.spell(node);
    return aliases.some((alias) => tagsOf(alias).length > 0 || this.registrations.some((each) => each.alias === alias));
  }
}

function constantOf(value: string | number | boolean | bigint): Shape {
  if (typeof value === "bigint") return { kind: "constant", value: String(value), as: "bigint" };
  if (typeof value === "number" && !Number.isFinite(value))
    return { kind: "constant", value: String(value), as: "number" };
  return { kind: "constant", value };
}

/** For the `T` of `interface Box<T> { value: T }`, the `Email` of `Box<Email>`. */
function argumentFor(annotation: ast.TypeNode, argumentNodes: readonly ast.TypeNode[]): ast.TypeNode | undefined {
  if (argumentNodes.length === 0 || !ast.isTypeReferenceNode(annotation)) return undefined;
  const holder = annotation.parent.parent;
  const owner = ast.isTypeLiteralNode(holder) ? holder.parent : holder;
  const { typeParameters = [] } = owner as { typeParameters?: readonly ast.TypeParameterDeclaration[] };
  return argumentNodes[typeParameters.findIndex(({ name }) => name.text === annotation.getText())];
}
