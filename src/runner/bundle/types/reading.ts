import type { Node, TypeNode } from "typescript/ast";
import type { Checker, Type, Symbol as TypeSymbol } from "typescript/sync";
import type { Limits } from "../../../lib/derive/limits.js";
import type { Field, Id, Link, Shape } from "../../../lib/derive/shape.js";
import type { Registration } from "./registrations.js";
import type { Written } from "./written.js";

/** What the type parameters of a generic class stand for. The compiler offers no way to put them in. */
export interface Bindings {
  /** The same for equal bindings. */
  key: string;
  types: Map<Type, { type: Type; bindings: Bindings }>;
}

export const UNBOUND: Bindings = { key: "", types: new Map() };

/** What the readers of each kind of type need of the whole. */
export interface Reading {
  readonly checker: Checker;
  readonly written: Written;
  readonly registrations: readonly Registration[];
  read(type: Type, bindings: Bindings, node?: TypeNode): Id;
  /** A union of `members`. */
  readMembers(members: readonly Type[], bindings: Bindings): Id;
  /** A field or a parameter, with its tags. `argumentNodes` are the type arguments of its owner. */
  readField(symbol: TypeSymbol, optional: boolean, bindings: Bindings, argumentNodes?: readonly TypeNode[]): Field;
  /** The values that all of `members` have. */
  meet(members: readonly Id[]): Id;
  /** Those of its values that are within the limits. */
  limited(id: Id, limits: Limits): Id;
  /** Whether an index signature with these keys applies to a name. */
  covers(key: Id, name: string): boolean;
  add(shape: Shape): Id;
  link(code: string): Link;
  /** Nothing if no code at the call can reach the symbol. */
  linkTo(symbol: TypeSymbol): Link | undefined;
  unresolved(name: Node | undefined): Shape;
}

export function refused(why: string, remedy?: string): Shape {
  return { kind: "refused", why, remedy };
}
