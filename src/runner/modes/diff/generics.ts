import * as ast from "typescript/ast";
import { type Type, TypeFlags } from "typescript/sync";
import type { Id, Shape } from "../../../lib/derive/shape.js";
import { TypeReader } from "../../bundle/types/reader.js";
import type { Bindings } from "../../bundle/types/reading.js";
import { declarationsOf } from "../../bundle/types/written.js";

/** The fields of a type of which nothing is known but that it has keys. */
const KEYS = ["a", "b", "c"];
const INTEGER: Shape = { kind: "number", limits: { multipleOf: [1], minimum: -1000, maximum: 1000 } };

/** Reads the types of generic functions too, with a plain type in the place of each type parameter. */
export class GenericReader extends TypeReader {
  /** How many parameters each callback declares. */
  readonly arities = new Map<Id, number>();
  /** Whether a plain type has fewer values than what it stands for. */
  isPartial = false;
  private readonly plain = new Map<Type, Id>();

  override read(type: Type, bindings: Bindings, node?: ast.TypeNode): Id {
    if (bindings.types.has(type)) return super.read(type, bindings, node);
    if (this.isOpen(type)) {
      // A constraint may mention its own parameter, as in `T extends Comparable<T>`.
      const known = this.plain.get(type);
      if (known !== undefined) return known;
      const options: Id[] = [];
      const id = this.add({ kind: "union", options });
      this.plain.set(type, id);
      options.push(...this.readOpen(type, bindings));
      return id;
    }
    const id = super.read(type, bindings, node);
    const signatures = type.flags & TypeFlags.Object ? type.getCallSignatures() : [];
    if (signatures.length > 0 && !signatures.some((each) => each.hasRestParameter))
      this.arities.set(id, Math.max(...signatures.map((each) => each.parameters.length)));
    return id;
  }

  private isOpen(type: Type): boolean {
    if (type.isIntersectionType()) return type.getTypes().some((member) => this.isOpen(member));
    if (type.isMappedType()) return this.isOpen(type.getConstraintType());
    return (type.flags & (TypeFlags.InstantiableNonPrimitive | TypeFlags.Index)) !== 0;
  }

  /** The members of the union that takes its place. */
  private readOpen(type: Type, bindings: Bindings): Id[] {
    const read = (other: Type): Id => this.read(other, bindings);
    if (type.isSubstitutionType()) return [read(type.getBaseType())];
    if (type.isIntersectionType()) {
      // As in `T & {}` and `keyof T & string`, the other members only narrow it.
      const fields = type
        .getTypes()
        .find((member) => member.flags & TypeFlags.Object && member.getProperties().length > 0);
      return [read(fields ?? (type.getTypes().find((member) => this.isOpen(member)) as Type))];
    }
    if (type.isIndexType()) {
      const fields = this.constraintOf(type.getTarget())?.getProperties() ?? [];
      this.isPartial ||= fields.length === 0;
      const names = fields.length > 0 ? fields.map(({ name }) => name).filter((name) => !name.startsWith("__@")) : KEYS;
      return names.map((value) => this.add({ kind: "constant", value }));
    }
    if (type.isMappedType()) {
      const keys = type.getConstraintType();
      const isCopy = /^(Partial|Required|Readonly|Pick|Omit)$/.test(type.getAliasSymbol()?.name ?? "");
      if (isCopy) return [read(type.getAliasTypeArguments()[0])];
      return [
        this.add({ kind: "object", fields: [], indexes: [{ key: read(keys), value: read(type.getTemplateType()) }] }),
      ];
    }
    const constraint = this.constraintOf(type);
    const isBag = !constraint || (!(constraint.flags & TypeFlags.Primitive) && constraint.getProperties().length === 0);
    const role = roleOf(type);
    if (isBag && role === "keyed") {
      this.isPartial = true;
      const values = constraint?.getStringIndexType();
      const shape = values && !(values.flags & TypeFlags.AnyOrUnknown) ? read(values) : this.add(INTEGER);
      return [this.add({ kind: "object", fields: KEYS.map((name) => ({ name, shape })) })];
    }
    if (constraint) return [read(constraint)];
    if (type.isConditionalType())
      return [this.add({ kind: "refused", why: `${this.checker.typeToString(type)} depends on a type parameter` })];
    this.isPartial = true;
    return [this.add(role === "whole" ? { kind: "unknown" } : INTEGER)];
  }

  private constraintOf(type: Type): Type | undefined {
    const constraint = type.isTypeParameter() ? type.getConstraint() : this.checker.getBaseConstraintOfType(type);
    const isUseful =
      constraint && constraint !== type && (constraint.isErrorType() || !(constraint.flags & TypeFlags.AnyOrUnknown));
    return isUseful ? constraint : undefined;
  }
}

/**
 * A type parameter is "keyed" if the caller has to name its keys. It is "whole" if it is first met as the type of a
 * parameter, as in `clone<T>(value: T)`: such code looks into the value, where other generic code only moves it about.
 */
function roleOf(type: Type): "keyed" | "whole" | undefined {
  const symbol = type.isTypeParameter() ? type.getSymbol() : undefined;
  const [declaration] = symbol ? declarationsOf(symbol) : [];
  if (!symbol || !declaration) return undefined;
  const owner = declaration.parent as ast.Node & { parameters?: readonly ast.ParameterDeclaration[] };
  if (takesKeysOf(symbol.name, owner, false)) return "keyed";
  const first = owner.parameters?.find((each) =>
    each.type
      ?.getText()
      .split(/[^\w$]+/)
      .includes(symbol.name),
  )?.type;
  const members = first && ast.isUnionTypeNode(first) ? [...first.types] : [first];
  return members.some((each) => each?.getText() === symbol.name) ? "whole" : undefined;
}

/** Whether a `keyof` of this name is the type of an input. The parameters of a parameter are outputs again. */
function takesKeysOf(name: string, node: ast.Node, isInput: boolean): boolean {
  if (ast.isBlock(node)) return false;
  if (ast.isTypeOperatorNode(node) && node.operator === ast.SyntaxKind.KeyOfKeyword && node.type.getText() === name)
    return isInput;
  const inner = ast.isTypeParameterDeclaration(node)
    ? !ast.isMappedTypeNode(node.parent) || isInput
    : ast.isParameterDeclaration(node) !== isInput;
  return Boolean(node.forEachChild((child) => takesKeysOf(name, child, inner)));
}
