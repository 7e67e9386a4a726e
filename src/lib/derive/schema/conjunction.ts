import { isBetween, jsonKey, type Limits, limitsFor, merge } from "../limits.js";
import { hasNumbers } from "../numbers.js";
import { expand, type JsonType, listsOf, type Rule, TYPES } from "./rule.js";
import { isValid, rulesFor } from "./validate.js";

/** What some rules leave of one value. */
interface Range {
  types: readonly JsonType[];
  limits: Limits;
  /** Every valid value, if one of the rules lists its values. */
  values?: readonly unknown[];
}

const ANYTHING: Range = { types: TYPES, limits: {} };

/** What is known after one `add`. */
interface State {
  rules: number;
  lists: number;
  range: Range;
  /** A required property that no value suits. */
  unsuited?: string;
  /** The ranges that required properties had before. */
  replaced: [string, Range | undefined][];
}

/** Rules that hold at once. A search adds alternatives and takes them back, and each step checks only what is new. */
export class Conjunction {
  readonly rules: Rule[] = [];
  /** Their lists of alternatives, in the order of the rules. */
  readonly lists: Rule[][] = [];
  private readonly present = new Set<Rule>();
  /** The places of the rules that list each property, and of those that have a say on any. */
  private readonly listing = new Map<string, number[]>();
  private readonly general: number[] = [];
  private readonly required = new Map<string, Range>();
  private readonly states: State[] = [{ rules: 0, lists: 0, range: ANYTHING, replaced: [] }];

  /** `weighsLimits` finds more clashes. Saved failures rest on which are found. */
  constructor(private readonly weighsLimits = false) {}

  get values(): readonly unknown[] | undefined {
    return this.states[this.states.length - 1].range.values;
  }

  /** Gives the reason why the rules no longer hold together, where that is plain at once. */
  add(given: readonly Rule[]): string | undefined {
    const { rules, present, required } = this;
    const before = this.states[this.states.length - 1];
    const added = expand(given).filter((rule) => !present.has(rule));
    const touched = new Set<string>();
    for (const rule of added) {
      present.add(rule);
      for (const places of this.placesFor(rule)) places.push(rules.length);
      rules.push(rule);
      this.lists.push(...listsOf(rule));
      for (const name of rule.required) touched.add(name);
      const named = isGeneral(rule) ? required : rule.properties;
      for (const name of named.keys()) if (required.has(name)) touched.add(name);
    }
    const range = this.narrow(before.range, added, () => rules);
    const state: State = {
      rules: rules.length,
      lists: this.lists.length,
      range,
      unsuited: before.unsuited,
      replaced: [],
    };
    this.states.push(state);
    if (range.types.length === 0) return "its schema allows no value";
    if (range.values?.length === 0) return "none of its listed values meets the rest of its schema";

    for (const name of touched) {
      const old = required.get(name);
      const all = (): Rule[] => expand(this.rulesFor(name));
      const own = this.narrow(old ?? ANYTHING, old ? expand(rulesFor(name, added)) : all(), all);
      state.replaced.push([name, old]);
      required.set(name, own);
      if (own.types.length === 0 || own.values?.length === 0) state.unsuited ??= name;
    }
    if (state.unsuited === undefined || range.types.some((type) => type !== "object")) return undefined;
    return `no value suits its required property "${state.unsuited}"`;
  }

  /** Takes back the latest `add`. */
  undo(): void {
    for (const [name, old] of (this.states.pop() as State).replaced) {
      if (old) this.required.set(name, old);
      else this.required.delete(name);
    }
    const { rules, lists } = this.states[this.states.length - 1];
    for (const rule of this.rules.splice(rules)) {
      this.present.delete(rule);
      for (const places of this.placesFor(rule)) places.pop();
    }
    this.lists.length = lists;
  }

  /** What the rules ask of the property with this name. */
  rulesFor(name: string): Rule[] {
    const places = this.general.concat(this.listing.get(name) ?? []).sort((a, b) => a - b);
    return rulesFor(
      name,
      places.map((place) => this.rules[place]),
    );
  }

  /** Calls `use` while `option` holds too. */
  with<T>(option: Rule, use: (clash: string | undefined) => T): T {
    const result = use(this.add([option]));
    this.undo();
    return result;
  }

  /** How many members the unions have that list all the combinations. It stops counting beyond `limit`. */
  countMembers(limit: number, settled = 0): number {
    if (this.values || settled === this.lists.length) return 0;
    const options = this.lists[settled];
    let count = options.length > 1 ? options.length : 0;
    for (const option of options) {
      if (count > limit) break;
      count += this.with(option, (clash) => (clash ? 0 : this.countMembers(limit - count, settled + 1)));
    }
    return count;
  }

  private placesFor(rule: Rule): number[][] {
    if (isGeneral(rule)) return [this.general];
    for (const name of rule.properties.keys()) if (!this.listing.has(name)) this.listing.set(name, []);
    return Array.from(rule.properties.keys(), (name) => this.listing.get(name) as number[]);
  }

  /** `all` gives the added rules and the earlier ones. */
  private narrow(range: Range, added: readonly Rule[], all: () => readonly Rule[]): Range {
    const bounded = this.weighsLimits ? added.filter((rule) => Object.keys(rule.limits).length > 0) : [];
    const limits = bounded.length > 0 ? merge(range.limits, ...bounded.map((rule) => rule.limits)) : range.limits;
    const types = typesOf(added, range.types).filter((type) => bounded.length === 0 || !obstacleTo(type, limits));
    if (range.values) return { types, limits, values: meeting(range.values, added) };
    const first = added.find((rule) => rule.values);
    if (!first?.values) return { types, limits };
    // To look each value up in its own list would take quadratic time.
    const valid = meeting(
      first.values,
      all().map((rule) => (rule === first ? { ...rule, values: undefined } : rule)),
    );
    return { types, limits, values: [...new Map(valid.map((value) => [jsonKey(value), value])).values()] };
  }
}

function isGeneral({ additional, patterns }: Rule): boolean {
  return additional !== undefined || patterns.size > 0;
}

function meeting(values: readonly unknown[], rules: readonly Rule[]): unknown[] {
  return values.filter((value) => rules.every((rule) => isValid(value, rule)));
}

/** Those of the types that all the rules allow. */
export function typesOf(rules: readonly Rule[], among: readonly JsonType[] = TYPES): readonly JsonType[] {
  let left = among;
  for (const { types } of rules) {
    if (types) left = left.filter((type) => types.includes(type) || (type === "integer" && types.includes("number")));
  }
  return left;
}

export function numberLimits(type: JsonType, limits: Limits): Limits {
  return merge(limitsFor("number", limits), type === "integer" ? { multipleOf: [1] } : {});
}

/** Why the limits leave no value of a type, if they do. */
export function obstacleTo(type: JsonType, limits: Limits): string | undefined {
  const { minLength = 0, maxLength, minItems = 0, maxItems } = limits;
  if (type === "string" && !isBetween(minLength, 0, maxLength)) return "minLength is above maxLength";
  if (type === "array" && !isBetween(minItems, 0, maxItems)) return "no array meets its limits";
  const isNumber = type === "integer" || type === "number";
  return isNumber && !hasNumbers(numberLimits(type, limits)) ? "no number lies within its limits" : undefined;
}
