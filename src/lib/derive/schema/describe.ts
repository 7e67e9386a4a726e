import type { Builder } from "../build.js";
import { type Limits, limitsFor, merge } from "../limits.js";
import type { Id, Shape } from "../shape.js";
import { Conjunction, numberLimits, obstacleTo, typesOf } from "./conjunction.js";
import { arrayShape, objectShape, type Parts } from "./containers.js";
import type { Document } from "./document.js";
import { expand, type JsonType, listsOf, type Native, problem, type Rule, reach } from "./rule.js";
import { Search } from "./search.js";
import { NO_VALUE, stepwise } from "./stepwise.js";
import { isValid } from "./validate.js";

/** Up to this size a schema's combinations are all listed. Saved failures rest on it. */
const MAX_SHAPES = 50_000;

class TooLarge {
  constructor(readonly at: string) {}
}

/** The shapes of a document. Its combinations are listed if they can be, and else drawn step by step. */
export function describe(document: Document, takesAllTypes: boolean, isStepwise = false): Table {
  const describer = new Describer({ isStepwise, takesAllTypes }, MAX_SHAPES + (isStepwise ? 10 * document.size : 0));
  try {
    const root = describer.describe([document.root]);
    return { root, shapes: describer.shapes, links: describer.links };
  } catch (thrown) {
    if (!(thrown instanceof TooLarge)) throw thrown;
    if (isStepwise) throw problem(thrown.at, "its schemas combine in too many ways");
    return describe(document, takesAllTypes, true);
  }
}

export interface Table {
  root: Id;
  shapes: Shape[];
  links: (() => unknown)[];
}

interface Mode {
  isStepwise: boolean;
  /** Whether a schema without `type` also gives the types that its keywords are not about. */
  takesAllTypes: boolean;
}

/**
 * Turns rules into shapes. Each shape stands for several rules that hold at once: `allOf` adds to them, and `anyOf`
 * makes a union with one more in each member. What is left, such as `not`, becomes a filter.
 */
class Describer implements Parts {
  readonly shapes: Shape[];
  readonly links: (() => unknown)[];
  private readonly known = new Map<string, Id>();
  private at = "#";

  /** It goes on from the shapes of `outer`, and leaves that as it is, so that no case depends on an earlier one. */
  constructor(
    private readonly mode: Mode,
    private readonly maxShapes: number,
    private readonly outer?: Describer,
  ) {
    this.shapes = outer?.shapes.slice() ?? [];
    this.links = outer?.links.slice() ?? [];
  }

  describe(given: readonly Rule[]): Id {
    // Most properties have one rule, and are met again in every combination.
    const alone = given.length === 1 && given[0].all.length === 0 ? this.find(String(given[0].id)) : undefined;
    if (alone !== undefined) return alone;
    const rules = expand(given);
    const key = rules
      .map(({ id }) => id)
      .sort()
      .join();
    const known = this.find(key);
    if (known !== undefined) return known;
    this.at = given[0]?.at ?? this.at;
    const id = this.add({ kind: "json" });
    this.known.set(key, id);
    const unenforced = new Set<Rule>();
    const shape = this.combine(rules, unenforced);
    if (unenforced.size === 0) return this.put(id, shape);
    // One filter around all the members lets another be tried when one has few valid values.
    const test = (value: unknown): boolean => value !== NO_VALUE && given.every((rule) => isValid(value, rule));
    return this.put(id, this.filtered(this.add(shape), test, `meets ${wording([...unenforced])}`));
  }

  private find(key: string): Id | undefined {
    return this.known.get(key) ?? this.outer?.find(key);
  }

  private put(id: Id, shape: Shape): Id {
    this.shapes[id] = shape;
    return id;
  }

  add(shape: Shape): Id {
    if (this.shapes.length > this.maxShapes) throw new TooLarge(this.at);
    return this.shapes.push(shape) - 1;
  }

  private link(target: unknown): number {
    return this.links.push(() => target) - 1;
  }

  filtered(of: Id, test: (value: unknown) => boolean, wants: string): Shape {
    return { kind: "filtered", link: this.link(test), of, wants };
  }

  /** `unenforced` gains the rules that the shape does not meet by construction. */
  private combine(rules: readonly Rule[], unenforced: Set<Rule>): Shape {
    const all = new Conjunction();
    const clash = all.add(rules);
    if (clash) return { kind: "never", why: clash };
    if (all.lists.length === 0) return this.plain(all, unenforced);
    const room = this.mode.isStepwise ? 32 + 2 * reach(rules).length : this.maxShapes - this.shapes.length + 1;
    if (all.countMembers(room) <= room) return this.choose(all, 0, unenforced);
    if (!this.mode.isStepwise) throw new TooLarge(this.at);

    const search = new Search(rules);
    const culprit = search.findObstacle();
    if (culprit)
      return { kind: "refused", why: `no way was found to meet ${culprit} along with the other alternatives` };
    for (const rule of rules) if (listsOf(rule).length > 0) unenforced.add(rule);
    const make = (builder: Builder, path: string) =>
      stepwise(search, (combination) => {
        const inner = new Describer(this.mode, this.shapes.length + MAX_SHAPES, this);
        const id = inner.add(inner.plain(combination, new Set()));
        return builder.extended(inner.shapes, inner.links).root(id, path);
      });
    return { kind: "custom", link: this.link(make), like: this.add(this.union(this.singly(all, 0, new Set()))) };
  }

  /** A union for each list of alternatives from the one at `settled` on. */
  private choose(all: Conjunction, settled: number, unenforced: Set<Rule>): Shape {
    if (all.values || settled === all.lists.length) return this.plain(all, unenforced);
    const member = (option: Rule): Shape =>
      all.with(option, (clash) => (clash ? { kind: "never", why: clash } : this.choose(all, settled + 1, unenforced)));
    return this.union(all.lists[settled].map(member));
  }

  /** The rules alone, and with each alternative alone. These have most of the parts that a combination will need. */
  private singly(all: Conjunction, from: number, seen: Set<Rule>): Shape[] {
    const { length } = all.lists;
    const options = all.lists
      .slice(from)
      .flat()
      .filter((option) => !seen.has(option) && seen.add(option));
    const within = (option: Rule): Shape[] =>
      all.with(option, (clash) => (clash ? [] : this.singly(all, length, seen)));
    return [this.plain(all, new Set()), ...options.flatMap(within)];
  }

  /** The shape of rules whose alternatives are settled. */
  private plain(all: Conjunction, unenforced: Set<Rule>): Shape {
    const { rules, values } = all;
    if (values) return this.union(values.map((value) => ({ kind: "constant", value })));
    for (const rule of rules) if (rule.not || rule.one) unenforced.add(rule);
    const native = rules.find((rule) => rule.native)?.native;
    if (native) return this.native(native);
    const types = typesOf(rules);
    const hinted = types.filter((type) => rules.some(({ hints }) => hints.has(type)));
    const limits = merge(...rules.map((rule) => rule.limits));
    const isOpen = rules.every((rule) => !rule.types);
    if (isOpen && hinted.length === 0 && Object.keys(limits).length === 0) return { kind: "json" };
    // A schema that has `properties` and no `type` allows any number too, but is not about numbers.
    const wanted = isOpen && hinted.length > 0 && !this.mode.takesAllTypes ? hinted : types;
    const distinct = wanted.filter((type) => type !== "integer" || !wanted.includes("number"));
    return this.union(distinct.map((type) => this.ofType(type, all, limits, unenforced)));
  }

  private native(native: Native<Rule>): Shape {
    if ("values" in native) return { kind: "custom", link: this.link(native.values) };
    const { name, parts, limits } = native;
    return { kind: "builtIn", name, parts: parts.map((part) => this.describe([part])), limits };
  }

  private union(members: Shape[]): Shape {
    return members.length === 1 ? members[0] : { kind: "union", options: members.map((member) => this.add(member)) };
  }

  private ofType(type: JsonType, all: Conjunction, limits: Limits, unenforced: Set<Rule>): Shape {
    // The builder says what is wrong with an array.
    const why = type === "array" ? undefined : obstacleTo(type, limits);
    if (why) return { kind: "never", why };
    switch (type) {
      case "null":
        return { kind: "constant", value: null };
      case "boolean":
        return this.union([false, true].map((value) => ({ kind: "constant", value })));
      case "integer":
      case "number":
        return { kind: "number", limits: numberLimits(type, limits) };
      case "string":
        return { kind: "string", limits: limitsFor("string", limits) };
      case "array":
        return arrayShape(this, all.rules, limitsFor("array", limits), unenforced);
      case "object":
        return objectShape(this, all, limitsFor("object", limits), unenforced);
    }
  }
}

/** Names the first few of the keywords that a filter stands for. */
function wording(unenforced: readonly Rule[]): string {
  const keywordOf = ({ one, not, contains, patterns }: Rule): string => {
    const keywords = { oneOf: one, "not or if": not, contains, patternProperties: patterns.size };
    return Object.entries(keywords).find(([, isThere]) => isThere)?.[0] ?? "alternatives";
  };
  const places = unenforced.slice(0, 3).map((rule) => `the ${keywordOf(rule)} at ${rule.at}`);
  return places.join(" and ") + (unenforced.length > places.length ? " and more" : "");
}
