import { brandOf } from "../base/brand.js";
import { currentCase } from "../base/current.js";
import type { Reason } from "../value/explanation.js";
import { nameOf } from "./name.js";
import { type Connective, flatten, type Quantifier, type Shape } from "./shape.js";

// The logic itself. A Prop holds a statement, and a Claim holds what evaluating one found.

export interface Statement extends Shape {
  readonly parts: readonly Statement[];
  evaluate(subject: unknown): Finding;
}

/** Why an atom is false. `true` gives no reason but its subject, and a function is called only for a report. */
export type Objection = true | string | (() => string | Reason) | { thrown: unknown };

/** An evaluated statement. */
export interface Finding extends Shape {
  readonly ok: boolean;
  readonly parts: readonly Finding[];
  /** Of an atom. */
  readonly subject?: unknown;
  readonly objection?: Objection;
  /** Of a quantifier: the element behind each part. */
  readonly items?: readonly unknown[];
}

/** What a claim's atoms are about, until a quantifier around them says. */
export const NO_SUBJECT = Symbol.for("proptest.noSubject");

const NONE: readonly never[] = [];

/** Stands for a thunk that has not been called. */
export const UNKNOWN: Shape = { kind: "atom", name: "…", parts: NONE };

export function atom(name: string, object: (subject: never) => Objection | undefined): Statement {
  const evaluate = (subject: unknown): Finding => {
    let objection: Objection | undefined;
    try {
      objection = object(subject as never);
    } catch (thrown) {
      // A discard or a misuse says nothing about the subject.
      const brand = brandOf(thrown);
      if (brand === "escape" || brand === "usage") throw thrown;
      objection = { thrown };
    }
    return { ok: objection === undefined, kind: "atom", name, parts: NONE, subject, objection };
  };
  return { kind: "atom", name, parts: NONE, evaluate };
}

/** A statement that prints as `shape`, and is evaluated as `evaluate` says. */
export function opaque(shape: Shape, evaluate: Statement["evaluate"]): Statement {
  return { kind: "same", parts: NONE, skipped: [shape], evaluate };
}

export function negate(part: Statement): Statement {
  const evaluate = (subject: unknown): Finding => {
    const found = part.evaluate(subject);
    return { ok: !found.ok, kind: "not", parts: [found] };
  };
  return { kind: "not", parts: [part], evaluate };
}

export function rename(part: Statement, name: string): Statement {
  return opaque({ ...UNKNOWN, name }, (subject) => ({ ...part.evaluate(subject), name }));
}

export function connect(kind: Connective, parts: readonly Statement[]): Statement {
  let operands: readonly Statement[] | undefined;
  const evaluate = (subject: unknown): Finding => {
    operands ??= parts.some((part) => part.kind === kind) ? flatten(statement) : parts;
    const found: Finding[] = [];
    for (const operand of operands) {
      const part = operand.evaluate(subject);
      found.push(part);
      if (kind === "implies" && found.length === 1) currentCase()?.notePremise(nameOf(part), part.ok);
      const isDecided = kind === "or" ? part.ok : kind === "andThen" ? !part.ok : kind === "implies" && !found[0].ok;
      if (isDecided) return { ok: kind !== "andThen", kind, parts: found, skipped: operands.slice(found.length) };
    }
    const ok = kind === "iff" ? found[0].ok === found[1].ok : kind !== "or" && found.every(holds);
    return { ok, kind, parts: found };
  };
  const statement: Statement = { kind, parts, evaluate };
  return statement;
}

function holds({ ok }: Finding): boolean {
  return ok;
}

/** `exists` stops at its first witness; `forAll` goes on, to gather every failure. */
export function quantify(kind: Quantifier, elements: Iterable<unknown>, body: Statement): Finding {
  const parts: Finding[] = [];
  const items: unknown[] = [];
  const decisive = kind === "exists";
  let isDecided = false;
  for (const item of elements) {
    const found = body.evaluate(item);
    if (found.ok === decisive && !isDecided) {
      // Only the elements that decide the matter can explain it.
      isDecided = true;
      parts.length = items.length = 0;
    } else if (found.ok !== decisive && isDecided) continue;
    parts.push(found);
    items.push(item);
    if (isDecided && decisive) break;
  }
  return { ok: isDecided === decisive, kind, parts, items, skipped: parts.length === 0 ? [body] : NONE };
}
