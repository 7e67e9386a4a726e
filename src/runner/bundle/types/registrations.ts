import type { TypeAliasDeclaration, TypeNode } from "typescript/ast";
import { type Type, TypeFlags } from "typescript/sync";
import type { Written } from "./written.js";

/** A type that `gen.register` gives a generator. */
export interface Registration {
  name: string;
  /** Code for what stands for the type at run time. Asking for it may add an import. */
  key(): string;
  type: Type;
  /** Set if the type has no identity of its own, as with `type Email = string`. Then its uses are found by name. */
  alias?: TypeAliasDeclaration;
}

export function registrationOf(node: TypeNode, key: () => string, written: Written): Registration {
  const type = written.typeOf(node);
  const [alias] = written.spell(node).aliases;
  const isOwn = type.flags & TypeFlags.UnionOrIntersection && !(type.flags & TypeFlags.Boolean);
  const isNominal = alias && !alias.typeParameters && !isOwn && type.getAliasSymbol()?.name !== alias.name.text;
  return { name: node.getText(), key, type, ...(isNominal && { alias }) };
}

export function findRegistration(
  registrations: readonly Registration[],
  type: Type,
  aliases: readonly TypeAliasDeclaration[],
): Registration | undefined {
  const named = aliases.flatMap((alias) => registrations.filter((each) => each.alias === alias));
  return named[0] ?? registrations.find((each) => !each.alias && isSame(each.type, type));
}

/** The compiler keeps a union or an intersection apart from the same one under another name. */
function isSame(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (!(a.flags & b.flags & TypeFlags.UnionOrIntersection)) return false;
  return partsOf(a).length === partsOf(b).length && isAmong(a, partsOf(b));
}

/** Whether `type` went into a union or an intersection that has these members. */
export function isAmong(type: Type, members: readonly Type[]): boolean {
  return members.includes(type) || partsOf(type).every((part) => members.includes(part));
}

function partsOf(type: Type): readonly Type[] {
  return type.isUnionType() || type.isIntersectionType() ? type.getTypes() : [type];
}
