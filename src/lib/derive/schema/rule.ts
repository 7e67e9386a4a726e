import { UsageError } from "../../base/usage.js";
import type { Gen } from "../../gen/gen.js";
import type { Limits } from "../limits.js";

export const TYPES = ["null", "boolean", "integer", "number", "string", "array", "object"] as const;
export type JsonType = (typeof TYPES)[number];

/** One schema, checked, with the drafts' spellings made one and its references followed. */
export interface Rule {
  id: number;
  /** Where it stands, as a JSON pointer. */
  at: string;
  /** Whether several places lead to it. */
  isShared?: boolean;
  types?: readonly JsonType[];
  /** The types that its keywords are about. */
  hints: Set<JsonType>;
  values?: readonly unknown[];
  native?: Native<Rule>;
  limits: Limits;
  prefix: Rule[];
  items?: Rule;
  unevaluatedItems?: Rule;
  contains?: { rule: Rule; min: number; max: number };
  properties: Map<string, Rule>;
  patterns: Map<string, Rule>;
  additional?: Rule;
  unevaluatedProperties?: Rule;
  names?: Rule;
  required: string[];
  all: Rule[];
  /** From each list, at least one holds. Conditions and dependencies are written this way too. */
  any: Rule[][];
  /** Exactly one holds. */
  one?: Rule[];
  not?: Rule;
}

/** A part of a validator whose values JSON cannot hold. A collection has the schemas of its `parts`. */
export type Native<Part> = { accepts(value: unknown): boolean } & (
  | { values(): Gen<unknown> }
  | { name: "Set" | "Map"; parts: Part[]; limits: Limits }
);

let count = 0;

/** A rule that asks only for `parts`. */
export function ruleAt(at: string, parts: Partial<Rule> = {}): Rule {
  return {
    id: count++,
    at,
    hints: new Set(),
    limits: {},
    properties: new Map(),
    patterns: new Map(),
    prefix: [],
    required: [],
    all: [],
    any: [],
    ...parts,
  };
}

/** The rules, and all that they bring with them through `allOf` and `$ref`. */
export function expand(given: readonly Rule[]): Rule[] {
  const rules = new Set(given);
  for (const rule of rules) for (const each of rule.all) rules.add(each);
  return [...rules];
}

/** The lists of alternatives that a rule has. */
export function listsOf({ any, one }: Rule): Rule[][] {
  return one ? [...any, one] : any;
}

/** The rules, and all that may apply to the same value through them. `isTaken` picks among the alternatives. */
export function reach(given: readonly Rule[], isTaken: (option: Rule) => boolean = () => true): Rule[] {
  const rules = new Set(given);
  for (const rule of rules) for (const each of [...rule.all, ...listsOf(rule).flat().filter(isTaken)]) rules.add(each);
  return [...rules];
}

export function problem(at: string, text: string): UsageError {
  return new UsageError(`gen.fromSchema: at ${at}, ${text}.`);
}

const warned = new Set<string>();

/** Once only, since a call in a body runs many times. */
export function warn(text: string): void {
  if (!warned.has(text)) console.warn(text);
  warned.add(text);
}
