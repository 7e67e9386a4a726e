import * as ast from "typescript/ast";
import {
  ElementFlags,
  type IntersectionType,
  ObjectFlags,
  SymbolFlags,
  type TupleTypeReference,
  type Type,
  TypeFlags,
  type Symbol as TypeSymbol,
} from "typescript/sync";
import { BUILT_INS, type Field, type Id, type Shape } from "../../lib/derive/shape.js";
import { type Bindings, type Reading, refused, UNBOUND } from "./reading.js";
import { isAmong } from "./registrations.js";
import { hasModifier, isAmbient } from "./values.js";
import { annotationOf, declarationsOf, isPlatform, membersOf } from "./written.js";

/** Built-in types that another one satisfies. */
const STAND_INS: Record<string, string | undefined> = {
  ReadonlyMap: "Map",
  ReadonlySet: "Set",
  PromiseLike: "Promise",
  ArrayBufferView: "Uint8Array",
};

const NOT_PUBLIC = ast.ModifierFlags.Private | ast.ModifierFlags.Protected;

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
  return readStructure(reading, type, bindings, nodes, baseOf(reading, type, bindings));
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
  const only = (part: Type): Shape => ({
    kind: "union",
    options: [reading.read(part, bindings, written.find(part, nodes))],
  });
  const registered = reading.registrations.find(
    (each) => !each.alias && isAmong(each.type, members) && !checker.isTypeAssignableTo(each.type, type),
  )?.type;
  // Beside a primitive, an object type is a brand: it exists only for the compiler.
  const primitives = members.filter((member) => !(member.flags & (TypeFlags.Object | TypeFlags.NonPrimitive)));
  if (primitives.length === 1) return only(registered ?? primitives[0]);
  const bases = members.flatMap((member) => baseAt(reading, member, bindings) ?? []);
  if (primitives.length > 1 || bases.length > 1) {
    return refused(`no one value can be made for all of ${checker.typeToString(type)}`);
  }
  const missing = members.map((member) => written.missingBase(member.getSymbol())).find(Boolean);
  if (missing) return reading.unresolved(missing);
  return readStructure(reading, type, bindings, [], registered ? { type: registered, bindings } : bases[0], nodes);
}

/** The part of an object that fields alone cannot make: an array, a built-in object or an instance of a class. */
interface Base {
  type: Type;
  bindings: Bindings;
}

function baseAt(reading: Reading, type: Type, bindings: Bindings): Base | undefined {
  const symbol = type.getSymbol();
  const isClass = symbol && symbol.flags & SymbolFlags.Class;
  const isSpecial = type.isTupleType() || isClass || (symbol && isBuiltIn(type) && !isDictionary(symbol));
  return isSpecial ? { type, bindings } : baseOf(reading, type, bindings);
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
  base: Base | undefined,
  baseNodes: readonly ast.TypeNode[] = [],
): Shape {
  const { checker, written } = reading;
  if (type.getConstructSignatures().length > 0) return refused(`${checker.typeToString(type)} is a constructor`);
  const inherited = new Map(base?.type.getProperties().map((each) => [each.name, each.declarations[0]]));
  const isInherited = ({ name, declarations }: TypeSymbol): boolean => {
    const original = inherited.get(name);
    return (
      inherited.has(name) &&
      declarations.every(
        (each) => isPlatform(each.path) || (each.path === original?.path && each.index === original.index),
      )
    );
  };
  const properties = type.getProperties().filter((property) => !isInherited(property));
  const fields = properties.flatMap((property) => readProperty(reading, property, bindings, argumentNodes) ?? []);
  const indexes = (base ? [] : type.getIndexInfos()).map(({ keyType, valueType, declaration }) => {
    const annotation = declaration && !isPlatform(declaration.path) ? annotationOf(declaration.resolve()) : undefined;
    return {
      key: reading.read(keyType, bindings, written.find(keyType, argumentNodes.slice(0, -1))),
      value: reading.read(valueType, bindings, written.find(valueType, [annotation ?? argumentNodes.at(-1)])),
    };
  });
  const callable = readFunction(reading, type, bindings);
  if (callable && fields.length === 0) return callable;
  if (type.isMappedType() && type.getConstraintType().flags & (TypeFlags.InstantiableNonPrimitive | TypeFlags.Index)) {
    // Such a type shows no fields, which would pass for an empty object.
    const keys = type.getConstraintType();
    if (!keys.isIndexType() || keys.getTarget().flags & TypeFlags.Instantiable) {
      return { kind: "union", options: [reading.read(keys, UNBOUND)] };
    }
  }
  const baseId = base
    ? reading.read(base.type, base.bindings, written.find(base.type, baseNodes))
    : callable && reading.add(callable);
  return { kind: "object", fields, ...(indexes.length > 0 && { indexes }), base: baseId };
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

function isBuiltIn(type: Type): boolean {
  const isNamed = type.isObjectType() && type.objectFlags & (ObjectFlags.ClassOrInterface | ObjectFlags.Reference);
  return Boolean(isNamed && type.getSymbol()?.declarations.some(({ path }) => isPlatform(path)));
}

/** Whether a platform's interface is a bag of fields, such as `RequestInit`, and has no class behind it. */
function isDictionary({ name, flags }: TypeSymbol): boolean {
  const isKnown = Object.hasOwn(BUILT_INS, STAND_INS[name] ?? name) || /Array(Like)?$|Iterator|Generator/.test(name);
  return !isKnown && !(flags & SymbolFlags.Value);
}

function readBuiltIn(
  reading: Reading,
  type: Type,
  symbol: TypeSymbol,
  bindings: Bindings,
  nodes: readonly ast.TypeNode[],
): Shape | undefined {
  if (isDictionary(symbol)) return undefined;
  const name = STAND_INS[symbol.name] ?? symbol.name;
  const types = type.isTypeReference() ? reading.checker.getTypeArguments(type) : [];
  const part = (i: number): Id => reading.read(types[i], bindings, reading.written.find(types[i], [nodes[i]]));
  if (/^(Readonly)?Array(Like)?$/.test(name)) return { kind: "array", rest: part(0) };
  if (name === "Object") return anyObject(reading);
  if (name === "Function") return { kind: "builtIn", name, parts: [reading.add({ kind: "unknown" })] };
  if (!Object.hasOwn(BUILT_INS, name))
    return refused(`${name} is made by the platform, and no generator is known for it`);
  if (types[0]?.getSymbol()?.name === "SharedArrayBuffer" && BUILT_INS[name as keyof typeof BUILT_INS] === 0) {
    return refused(`no generator is known for a ${name} in shared memory`);
  }
  return {
    kind: "builtIn",
    name,
    parts: Array.from({ length: BUILT_INS[name as keyof typeof BUILT_INS] }, (_, i) => part(i)),
  };
}

function anyObject(reading: Reading): Shape {
  const index = { key: reading.add({ kind: "string" }), value: reading.add({ kind: "unknown" }) };
  return { kind: "object", fields: [], indexes: [index] };
}

function readClass(reading: Reading, type: Type, symbol: TypeSymbol, bindings: Bindings): Shape {
  const { checker } = reading;
  const declaration = symbol.valueDeclaration?.resolve();
  const name = (declaration as { name?: ast.Node } | undefined)?.name?.getText() ?? symbol.name;
  const isInstance = type !== checker.getTypeOfSymbol(symbol);
  const signature = checker
    .getTypeOfSymbol(symbol)
    .getConstructSignatures()
    .find((each) => !hasModifier(each.declaration?.resolve(), NOT_PUBLIC));
  if (isInstance && hasModifier(declaration, ast.ModifierFlags.Abstract))
    return refused(`the class ${name} is abstract`);
  if (isInstance && !signature) return refused(`the class ${name} has a private or protected constructor`);
  const link = reading.linkTo(symbol);
  if (link === undefined) return refused(`the class ${name} cannot be reached from here`, "Export it");
  if (!isInstance || !signature) return { kind: "linked", name, link };

  const inner = bind(reading, type, bindings);
  const parameters = signature.getParameters().map((each) => reading.readField(each, isOptional(each), inner));
  const rest = signature.hasRestParameter ? parameters.pop()?.shape : undefined;
  return { kind: "instance", name, link, parameters, rest };
}

function isOptional(parameter: TypeSymbol): boolean {
  const declaration = parameter.valueDeclaration?.resolve();
  return Boolean(
    declaration && ast.isParameterDeclaration(declaration) && (declaration.questionToken ?? declaration.initializer),
  );
}

/** The type arguments of an instance of a generic class or interface, by its type parameters. */
function bind(reading: Reading, type: Type, outer: Bindings): Bindings {
  if (!type.isTypeReference()) return UNBOUND;
  const parameters = type.getTarget().getTypeParameters();
  const types = reading.checker.getTypeArguments(type);
  const bound = parameters.flatMap((parameter, i) => {
    const argument = types[i];
    const isClosed = argument.flags & (TypeFlags.Intrinsic | TypeFlags.Literal | TypeFlags.Boolean);
    const binding = outer.types.get(argument) ?? { type: argument, bindings: isClosed ? UNBOUND : outer };
    return binding.type === parameter ? [] : [[parameter, binding] as const];
  });
  const key = bound.map(([parameter, each]) => `${parameter.id}=${each.type.id}(${each.bindings.key})`).join();
  return { key, types: new Map(bound) };
}
