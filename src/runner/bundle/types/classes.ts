// Objects that a constructor makes: the platform's own, and instances of classes.
import * as ast from "typescript/ast";
import { ObjectFlags, SymbolFlags, type Type, TypeFlags, type Symbol as TypeSymbol } from "typescript/sync";
import { BUILT_INS, type Id, type Shape } from "../../../lib/derive/shape.js";
import { type Bindings, type Reading, refused, UNBOUND } from "./reading.js";
import { hasModifier, isAmbient } from "./values.js";
import { declarationsOf, isPlatform } from "./written.js";

/** Built-in types that another one satisfies. */
const STAND_INS: Record<string, string | undefined> = {
  ReadonlyMap: "Map",
  ReadonlySet: "Set",
  PromiseLike: "Promise",
  ArrayBufferView: "Uint8Array",
};

const notPublicFlags = (): number => ast.ModifierFlags.Private | ast.ModifierFlags.Protected;

export function isHidden(member: ast.Node): boolean {
  const { name } = member as { name?: ast.Node };
  return hasModifier(member, notPublicFlags()) || Boolean(name && ast.isPrivateIdentifier(name));
}

export function isBuiltIn(type: Type): boolean {
  const isNamed = type.isObjectType() && type.objectFlags & (ObjectFlags.ClassOrInterface | ObjectFlags.Reference);
  return Boolean(isNamed && type.getSymbol()?.declarations.some(({ path }) => isPlatform(path)));
}

/** Whether a platform's interface is a bag of fields, such as `RequestInit`, and has no class behind it. */
export function isDictionary({ name, flags }: TypeSymbol): boolean {
  const isKnown = Object.hasOwn(BUILT_INS, STAND_INS[name] ?? name) || /Array(Like)?$|Iterator|Generator/.test(name);
  return !isKnown && !(flags & SymbolFlags.Value);
}

export function readBuiltIn(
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

export function anyObject(reading: Reading): Shape {
  const index = { key: reading.add({ kind: "string" }), value: reading.add({ kind: "unknown" }) };
  return { kind: "object", fields: [], indexes: [index] };
}

export function readClass(reading: Reading, type: Type, symbol: TypeSymbol, bindings: Bindings): Shape {
  const { checker } = reading;
  const declaration = symbol.valueDeclaration?.resolve();
  const name = (declaration as { name?: ast.Node } | undefined)?.name?.getText() ?? symbol.name;
  const isInstance = type !== checker.getTypeOfSymbol(symbol);
  const signature = checker
    .getTypeOfSymbol(symbol)
    .getConstructSignatures()
    .find((each) => !hasModifier(each.declaration?.resolve(), notPublicFlags()));
  if (isInstance && hasModifier(declaration, ast.ModifierFlags.Abstract))
    return refused(`the class ${name} is abstract`);
  if (isInstance && !signature) return refused(`the class ${name} has a private or protected constructor`);
  const link = reading.linkTo(symbol);
  if (link === undefined) return refused(`the class ${name} cannot be reached from here`, "Export it");
  if (!isInstance || !signature) return { kind: "linked", name, link };

  const inner = bind(reading, type, bindings);
  const parameters = signature.getParameters().map((each) => reading.readField(each, isOptional(each), inner));
  const rest = signature.hasRestParameter ? parameters.pop()?.shape : undefined;
  const instance: Shape = { kind: "instance", name, link, parameters, rest };
  const fields = type
    .getProperties()
    .filter((each) => isLeftUnset(each, signature.declaration !== undefined))
    .map((each) => reading.readField(each, (each.flags & SymbolFlags.Optional) !== 0, bindings));
  return fields.length === 0 ? instance : { kind: "object", fields, base: reading.add(instance) };
}

/** Whether a public field is for others to fill in, as in `class Row { id!: number }`. */
function isLeftUnset(property: TypeSymbol, hasConstructor: boolean): boolean {
  const [field] = declarationsOf(property);
  if (!field || !ast.isPropertyDeclaration(field) || field.initializer || isHidden(field)) return false;
  // A declaration file shows no initialisers.
  if (isAmbient(field) || property.name.startsWith("__@")) return false;
  return !hasConstructor || field.postfixToken?.kind === ast.SyntaxKind.ExclamationToken;
}

function isOptional(parameter: TypeSymbol): boolean {
  const declaration = parameter.valueDeclaration?.resolve();
  return Boolean(
    declaration && ast.isParameterDeclaration(declaration) && (declaration.questionToken ?? declaration.initializer),
  );
}

/** The type arguments of an instance of a generic class or interface, by its type parameters. */
export function bind(reading: Reading, type: Type, outer: Bindings): Bindings {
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
