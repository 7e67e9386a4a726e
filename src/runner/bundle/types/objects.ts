import * as ast from "typescript/ast";
import {
  ElementFlags,
  type IndexInfo,
  type IntersectionType,
  SymbolFlags,
  type TupleTypeReference,
  type Type,
  TypeFlags,
  type Symbol as TypeSymbol,
} from "typescript/sync";
import type { Field, Id, Shape } from "../../../lib/derive/shape.js";
import { anyObject, bind, isBuiltIn, isDictionary, isHidden, readBuiltIn, readClass } from "./classes.js";
import { counted, counterOf, isWithin, reconciled, underIndexes, withoutHoles } from "./members.js";
import { type Bindings, type Reading, refused, UNBOUND } from "./reading.js";
import { isAmong } from "./registrations.js";
import { isAmbient } from "./values.js";
import { annotationOf, declarationsOf, isPlatform, membersOf } from "./written.js";

const wideFlags = (): number =>
  TypeFlags.AnyOrUnknown | TypeFlags.String | TypeFlags.Number | TypeFlags.BigInt | TypeFlags.Boolean;
const brandableFlags = (): number =>
  TypeFlags.StringLike | TypeFlags.NumberLike | TypeFlags.BigIntLike | TypeFlags.BooleanLike | TypeFlags.ESSymbolLike;
const OBJECT_MEMBERS =
  "constructor toString toLocaleString valueOf hasOwnProperty isPrototypeOf propertyIsEnumerable".split(" ");

/** `nodes` are where the type's arguments or elements may be written. */
export function readObject(reading: Reading, type: Type, bindings: Bindings, nodes: readonly ast.TypeNode[]): Shape {
  if (type.isTupleType()) return readTuple(reading, type, bindings, nodes);
  const symbol = type.getSymbol();
  if (type.flags & TypeFlags.NonPrimitive) return anyObject(reading);
  const builtIn = symbol && isBuiltIn(type) ? readBuiltIn(reading, type, symbol, bindings, nodes) : undefined;
  if (builtIn) return builtIn;
  const missing = reading.written.missingBase(symbol);
  if (missing) return reading.unresolved(missing);
  if (symbol && symbol.flags & SymbolFlags.Class) return readClass(reading, type, symbol, bindings);
  const original = type.isMappedType() ? originalOf(reading, type, bindings) : undefined;
  if (original)
    return { kind: "union", options: [reading.read(original, bindings, reading.written.find(original, nodes))] };
  return readStructure(reading, type, bindings, nodes, [baseOf(reading, type, bindings) ?? []].flat());
}

export function readIntersection(
  reading: Reading,
  type: IntersectionType,
  bindings: Bindings,
  nodes: readonly ast.TypeNode[],
): Shape {
  const { checker, written } = reading;
  if (type.getReducedType().flags & TypeFlags.Never) return { kind: "never", why: "its intersection has no values" };
  const members = type.getTypes();
  const read = (part: Type): Id => reading.read(part, bindings, written.find(part, nodes));
  const only = (id: Id): Shape => ({ kind: "union", options: [id] });
  const registered = reading.registrations.find(
    (each) => !each.alias && isAmong(each.type, members) && !checker.isTypeAssignableTo(each.type, type),
  )?.type;
  const primitives = members.filter((member) => !isObject(member));
  const parameter = members.find((member) => bindings.types.has(member));
  if (parameter) {
    const argument = membersOf(bindings.types.get(parameter)?.type as Type);
    const isBranded =
      primitives.length === 1 &&
      argument.every((each) =>
        (each.isIntersectionType() ? each.getTypes() : [each]).some(({ flags }) => flags & brandableFlags()),
      );
    const suffices = isBranded || members.every((member) => isWithin(reading, parameter, member, bindings));
    return only(suffices ? read(parameter) : reading.meet(members.map(read)));
  }
  // Beside a primitive, an object type is a brand: it exists only for the compiler.
  if (primitives.length === 1) {
    const isText = primitives[0].flags & TypeFlags.StringLike;
    const length = isText ? type.getProperties().find(({ name }) => name === "length") : undefined;
    return only(counted(reading, read(registered ?? primitives[0]), length, true));
  }
  if (primitives.length > 1) return refused(`no one value can be made for all of ${checker.typeToString(type)}`);
  const missing = members.map((member) => written.missingBase(member.getSymbol())).find(Boolean);
  if (missing) return reading.unresolved(missing);
  const bases = members.flatMap((member) => baseAt(reading, member, bindings) ?? []);
  const own = registered && bases.length <= 1 ? [{ type: registered, bindings }] : withoutSuperclasses(reading, bases);
  return readStructure(reading, type, bindings, [], own, nodes);
}

function isObject({ flags }: Type): boolean {
  return (flags & (TypeFlags.Object | TypeFlags.NonPrimitive)) !== 0;
}

function withoutSuperclasses({ checker }: Reading, bases: readonly Base[]): Base[] {
  const left = new Set(bases);
  for (const base of bases) {
    const isMet = (other: Base): boolean => other !== base && checker.isTypeAssignableTo(other.type, base.type);
    if (isClass(base.type) && [...left].some(isMet)) left.delete(base);
  }
  return [...left];
}

function isClass(type: Type): boolean {
  return ((type.getSymbol()?.flags ?? 0) & SymbolFlags.Class) !== 0;
}

/** The part of an object that fields alone cannot make: an array, a built-in object or an instance of a class. */
interface Base {
  type: Type;
  bindings: Bindings;
}

function baseAt(reading: Reading, type: Type, bindings: Bindings): Base | undefined {
  const symbol = type.getSymbol();
  const isSpecial = type.isTupleType() || isClass(type) || (symbol && isBuiltIn(type) && !isDictionary(symbol));
  return isSpecial ? { type, bindings } : baseOf(reading, type, bindings);
}

/** The `Date` behind a `Readonly<Date>`, which would otherwise come out as a bag of functions. */
function originalOf(reading: Reading, mapped: Type, bindings: Bindings): Type | undefined {
  const { checker } = reading;
  const properties = mapped.getProperties();
  const owner = properties.length > 0 ? checker.getRootSymbols(properties[0])[0]?.getParent() : undefined;
  const declared =
    owner && owner.flags & (SymbolFlags.Class | SymbolFlags.Interface)
      ? checker.getDeclaredTypeOfSymbol(checker.getMergedSymbol(owner))
      : [];
  const keysOf = (type: Type): string =>
    type
      .getProperties()
      .filter((each) => !each.name.startsWith("__@") && !declarationsOf(each).some(isHidden))
      .map(({ name, flags }) => name + (flags & SymbolFlags.Optional))
      .sort()
      .join();
  return [...mapped.getAliasTypeArguments(), declared]
    .flat()
    .find(
      (type) =>
        baseAt(reading, type, bindings) && keysOf(type) === keysOf(mapped) && checker.isTypeAssignableTo(type, mapped),
    );
}

function baseOf(reading: Reading, type: Type, bindings: Bindings): Base | undefined {
  const target = type.isTypeReference() ? type.getTarget() : type;
  if (!target.isClassOrInterface()) return undefined;
  const inner = bind(reading, type, bindings);
  return (target.getBaseTypes() ?? []).map((base) => baseAt(reading, base, inner)).find(Boolean);
}

function readStructure(
  reading: Reading,
  type: Type,
  bindings: Bindings,
  argumentNodes: readonly ast.TypeNode[],
  bases: readonly Base[],
  baseNodes: readonly ast.TypeNode[] = [],
): Shape {
  const { checker, written } = reading;
  if (type.getConstructSignatures().length > 0) return refused(`${checker.typeToString(type)} is a constructor`);
  const inherited = bases.flatMap((base) => base.type.getProperties());
  const isInherited = ({ name, declarations }: TypeSymbol): boolean => {
    const originals = inherited.filter((each) => each.name === name);
    const isOriginal = ({ path, index }: (typeof declarations)[number]): boolean =>
      originals.some(({ declarations: [first] }) => path === first?.path && index === first.index);
    return originals.length > 0 && declarations.every((each) => isPlatform(each.path) || isOriginal(each));
  };
  const counterName = bases.map((base) => (isClass(base.type) ? undefined : counterOf(base.type))).find(Boolean);
  const added = type.getProperties().filter((property) => !isInherited(property));
  const counter = added.find(({ name }) => name === counterName);
  const infos = type.getIndexInfos();
  const fields = added.flatMap((property) => {
    const field = property === counter ? undefined : readProperty(reading, property, bindings, argumentNodes);
    return field ? underIndexes(reading, field, property, infos, bindings) : [];
  });
  const signatures = (bases.length > 0 ? [] : infos).map(({ keyType, valueType, declaration }) => {
    const annotation = declaration && !isPlatform(declaration.path) ? annotationOf(declaration.resolve()) : undefined;
    return {
      key: reading.read(keyType, bindings, written.find(keyType, argumentNodes.slice(0, -1))),
      value: reading.read(valueType, bindings, written.find(valueType, [annotation ?? argumentNodes.at(-1)])),
    };
  });
  const indexes = reconciled(reading, signatures, infos, bindings);
  const callable = readFunction(reading, type, bindings);
  if (callable && bases.some((base) => !/^(Function|Object)$/.test(base.type.getSymbol()?.name ?? "")))
    return refused(`no function can be made that is a ${checker.typeToString(type)}`);
  if (callable && fields.length === 0) return callable;
  if (type.isMappedType() && type.getConstraintType().flags & (TypeFlags.InstantiableNonPrimitive | TypeFlags.Index)) {
    // Such a type shows no fields, which would pass for an empty object.
    const keys = type.getConstraintType();
    if (!keys.isIndexType() || keys.getTarget().flags & TypeFlags.Instantiable) {
      return { kind: "union", options: [reading.read(keys, UNBOUND)] };
    }
  }
  // The compiler rejects `{ toString: "a" }` as a `Record<string, "a">`, for it expects a method there.
  const isPlain = ({ valueType }: { valueType: Type }): boolean => (valueType.flags & wideFlags()) !== 0;
  const reserved = indexes.length > 0 && !infos.every(isPlain) ? OBJECT_MEMBERS : undefined;
  const parts = callable
    ? [reading.add(callable)]
    : bases.map((base) => reading.read(base.type, base.bindings, written.find(base.type, baseNodes)));
  const isArray = bases.some((base) => base.type.isTupleType() || checker.isArrayType(base.type));
  if (isArray && type.isIntersectionType()) parts.push(...elementsAskedBy(reading, type, bases, bindings));
  const met = parts.length > 0 ? counted(reading, reading.meet(parts), counter) : undefined;
  const baseId = isArray ? withoutHoles(reading, met as Id, fields) : met;
  return { kind: "object", fields, ...(indexes.length > 0 && { indexes }), reserved, base: baseId };
}

/** An array for each index signature, among the members that are no arrays, that the elements do not meet already. */
function elementsAskedBy(reading: Reading, type: IntersectionType, bases: readonly Base[], bindings: Bindings): Id[] {
  const isMet = ({ valueType }: IndexInfo): boolean =>
    bases.some((base) =>
      base.type.getIndexInfos().some((own) => isWithin(reading, own.valueType, valueType, base.bindings)),
    );
  return type
    .getTypes()
    .flatMap((member) => (baseAt(reading, member, bindings) ? [] : member.getIndexInfos()))
    .filter((info) => info.keyType.flags & (TypeFlags.String | TypeFlags.Number) && !isMet(info))
    .map(({ valueType }) => reading.add({ kind: "array", rest: reading.read(valueType, bindings) }));
}

function readProperty(
  reading: Reading,
  property: TypeSymbol,
  bindings: Bindings,
  argumentNodes: readonly ast.TypeNode[],
): Field | undefined {
  const optional = (property.flags & SymbolFlags.Optional) !== 0;
  const read = (): Field => reading.readField(property, optional, bindings, argumentNodes);
  const symbolName = /^__@(.+)@\d+$/.exec(property.escapedName as string)?.[1];
  if (!symbolName) return read();
  const key = (property.declarations[0]?.resolve() as { name?: ast.Node } | undefined)?.name;
  const found =
    key && ast.isComputedPropertyName(key) ? reading.checker.getTypeAtLocation(key.expression).getSymbol() : undefined;
  const isWellKnown = found?.declarations.some(({ path }) => isPlatform(path));
  // A key that is only declared is taken for a brand, which exists for the compiler alone.
  if (found && !isWellKnown && declarationsOf(found).every(isAmbient)) return undefined;
  const link = isWellKnown ? reading.link(`Symbol.${symbolName}`) : found && reading.linkTo(found);
  const name = `[${symbolName}]`;
  if (link !== undefined) return { ...read(), name, link };
  if (optional) return undefined;
  return { name, shape: reading.add(refused(`the symbol ${symbolName} cannot be reached from here`, "Export it")) };
}

function readFunction(reading: Reading, type: Type, bindings: Bindings): Shape | undefined {
  const signatures = type.getCallSignatures();
  if (signatures.length === 0) return undefined;
  const results = signatures.map((signature) => signature.getReturnType());
  // The arguments are not looked at, so one result has to suit every overload.
  const index = results.findIndex((result) =>
    results.every((other) => other.flags & TypeFlags.Void || reading.checker.isTypeAssignableTo(result, other)),
  );
  if (index < 0) return refused("its overloads return different types");
  const { declaration } = signatures[index];
  const annotation = declaration && !isPlatform(declaration.path) ? annotationOf(declaration.resolve()) : undefined;
  const node =
    annotation && !ast.isTypePredicateNode(annotation) ? reading.written.find(results[index], [annotation]) : undefined;
  return { kind: "builtIn", name: "Function", parts: [reading.read(results[index], bindings, node)] };
}

function readTuple(
  reading: Reading,
  type: TupleTypeReference,
  bindings: Bindings,
  nodes: readonly ast.TypeNode[],
): Shape {
  const { elementFlags } = type.getTarget();
  if (elementFlags.some((flags) => flags & ElementFlags.Variadic)) return refused("it spreads an open type parameter");
  const types = reading.checker.getTypeArguments(type);
  const elements = elementFlags.map((flags, i): Id => {
    if (!(flags & ElementFlags.Optional))
      return reading.read(types[i], bindings, reading.written.find(types[i], [nodes[i]]));
    const present = membersOf(types[i]).filter((member) => !(member.flags & TypeFlags.Undefined));
    const node = present.length === 1 ? reading.written.find(present[0], [nodes[i]]) : undefined;
    return node ? reading.read(present[0], bindings, node) : reading.readMembers(present, bindings);
  });
  const limits = { minItems: elementFlags.filter((flags) => flags & ElementFlags.Required).length };
  const rest = elementFlags.findIndex((flags) => flags & ElementFlags.Rest);
  if (rest < 0) return { kind: "array", head: elements, limits };
  return { kind: "array", head: elements.slice(0, rest), rest: elements[rest], tail: elements.slice(rest + 1), limits };
}
