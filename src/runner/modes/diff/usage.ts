import * as ast from "typescript/ast";
import {
  type Checker,
  type Signature,
  SymbolFlags,
  type Type,
  TypeFlags,
  type Symbol as TypeSymbol,
} from "typescript/sync";
import type { ArrayShape, Id, Shape } from "../../../lib/derive/shape.js";
import { isHidden } from "../../bundle/types/classes.js";
import { refused, UNBOUND } from "../../bundle/types/reading.js";
import { declarationsOf } from "../../bundle/types/written.js";
import type { Operation, Usage } from "../../worker/diff/comparison.js";
import type { GenericReader } from "./generics.js";

/** Calls are followed to their results, and to the results of those: `curry(f)(1)(2)`. */
const MAX_LEVEL = 2;

/** An operation of one version. `signature` has the types of its parameters and of its result. */
export interface TypedOperation extends Operation {
  signature: string;
  next: TypedOperation[];
}

export interface TypedUsage extends Usage {
  operations: TypedOperation[];
}

/** Reads from the type of an export all the ways to call it, and to call what it gives. */
export class UsageReader {
  private readonly checker: Checker;
  private readonly known = new Map<string, TypedOperation[]>();

  /** The shape of each list's rest parameter. It is joined to the list once all shapes are whole. */
  private readonly rests = new Map<Id, Id>();

  constructor(private readonly reader: GenericReader) {
    this.checker = reader.checker;
  }

  read(symbol: TypeSymbol): TypedUsage {
    const { reader } = this;
    const operations = this.operationsOf(this.checker.getTypeOfSymbol(symbol), 0);
    const shapes = reader.finish();
    for (const [id, rest] of this.rests) shapes[id] = joined(shapes[id] as ArrayShape, rest, shapes);
    const { arities, isPartial } = reader;
    return { shapes: shapes.map((shape, id) => ({ ...shape, arity: arities.get(id) })), operations, isPartial };
  }

  private operationsOf(type: Type, level: number): TypedOperation[] {
    if (type.isUnionType()) return type.getTypes().flatMap((member) => this.operationsOf(member, level));
    if (level > MAX_LEVEL || !(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return [];
    const key = `${type.id} ${level}`;
    if (!this.known.has(key)) {
      const constructors = type.getConstructSignatures().filter((each) => !each.isAbstract && isPublic(each));
      this.known.set(key, [
        ...type.getCallSignatures().map((each) => this.callOf(each, level)),
        ...constructors.map((each) => this.operationOf("new", each, level)),
        ...type.getProperties().flatMap((member) => this.memberOperations(member, level)),
      ]);
    }
    return this.known.get(key) as TypedOperation[];
  }

  /** Those of the platform's and of packages' types are the same code on both sides. */
  private memberOperations(symbol: TypeSymbol, level: number): TypedOperation[] {
    if (symbol.declarations.every(({ path }) => /\/node_modules\/|\/lib\.[\w.]+\.d\.ts$/.test(path))) return [];
    const { name: member } = symbol;
    if (member.startsWith("_") || declarationsOf(symbol).some((each) => isHidden(each) || isModuleExport(each)))
      return [];
    const type = this.checker.getTypeOfSymbol(symbol);
    if (symbol.flags & SymbolFlags.SetAccessor) {
      const args = this.reader.add({
        kind: "array",
        head: [this.reader.readField(symbol, false, UNBOUND).shape],
        limits: { minItems: 1 },
      });
      return [{ kind: "set", member, args, next: [], signature: this.checker.typeToString(type) }];
    }
    return type.getCallSignatures().map((each) => ({ ...this.operationOf("call", each, level), member }));
  }

  /** A function that declares its `this` gets one through `call`. */
  private callOf(signature: Signature, level: number): TypedOperation {
    const receiver = signature.getThisParameter();
    const flags = receiver && this.checker.getTypeOfSymbol(receiver).flags;
    if (!receiver || (flags as number) & (TypeFlags.VoidLike | TypeFlags.AnyOrUnknown))
      return this.operationOf("call", signature, level);
    return { ...this.operationOf("call", signature, level, [receiver]), member: "call" };
  }

  private operationOf(
    kind: Operation["kind"],
    signature: Signature,
    level: number,
    receiver: TypeSymbol[] = [],
  ): TypedOperation {
    const { checker } = this;
    const result = signature.getReturnType();
    const parameters = [...receiver, ...signature.getParameters()];
    const types = parameters.map((each, i, { length }) => {
      const isRest = signature.hasRestParameter && i === length - 1;
      return (
        (isRest ? "..." : "") + checker.typeToString(checker.getTypeOfSymbol(each)) + (isOptional(each) ? "?" : "")
      );
    });
    return {
      kind,
      args: this.argumentsOf(parameters, signature.hasRestParameter),
      next: this.operationsOf(checker.getAwaitedType(result) ?? result, level + 1),
      signature: `(${types.join(", ")}) => ${checker.typeToString(result)}`,
    };
  }

  private argumentsOf(parameters: readonly TypeSymbol[], hasRest: boolean): Id {
    const { reader } = this;
    const shapes = parameters.map((each) => this.parameterOf(each));
    const more = hasRest ? shapes.pop() : undefined;
    const minItems = parameters.slice(0, shapes.length).findLastIndex((each) => !isOptional(each)) + 1;
    const id = reader.add({ kind: "array", head: shapes, limits: { minItems } });
    if (more !== undefined) this.rests.set(id, more);
    return id;
  }

  private parameterOf(symbol: TypeSymbol): Id {
    const { reader, checker } = this;
    const written = parameterOf(symbol);
    if (written && !written.type && checker.getTypeOfSymbol(symbol).flags & TypeFlags.Any)
      return reader.add(refused(`the parameter ${written.name.getText()} has no type`));
    const { shape } = reader.readField(symbol, isOptional(symbol), UNBOUND);
    return isOptional(symbol)
      ? reader.add({ kind: "union", options: [shape, reader.add({ kind: "undefined" })] })
      : shape;
  }
}

/** The lists that begin with `first`, and go on as one of `rest` does. */
function joined(first: ArrayShape, rest: Id, shapes: Shape[]): Shape {
  const more = shapes[rest];
  if (more.kind === "union")
    return { kind: "union", options: more.options.map((each) => shapes.push(joined(first, each, shapes)) - 1) };
  if (more.kind === "unknown") return { ...first, rest };
  if (more.kind !== "array") return more.kind === "refused" ? more : refused("its rest parameter is no plain list");
  const { head = [], limits: { minItems = 0 } = {} } = first;
  const least = more.limits?.minItems ? head.length + more.limits.minItems : minItems;
  return { ...more, head: [...head, ...(more.head ?? [])], limits: { minItems: least } };
}

function parameterOf(symbol: TypeSymbol): ast.ParameterDeclaration | undefined {
  return declarationsOf(symbol).find(ast.isParameterDeclaration);
}

function isOptional(symbol: TypeSymbol): boolean {
  const written = parameterOf(symbol);
  return Boolean(written?.questionToken ?? written?.initializer);
}

/** As a member of an object that gathers a whole module. It is compared under its own name. */
function isModuleExport(node: ast.Node): boolean {
  const statement = ast.isVariableDeclaration(node) ? node.parent.parent : node;
  const isTopLevel = ast.isSourceFile(statement) || ast.isSourceFile(statement.parent);
  return isTopLevel || ast.isExportSpecifier(node) || ast.isNamespaceExport(node);
}

function isPublic({ declaration }: Signature): boolean {
  const node = declaration?.resolve();
  return !node || !isHidden(node);
}
