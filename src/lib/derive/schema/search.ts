import { Random } from "../../choice/random.js";
import type { Limits } from "../limits.js";
import { Conjunction, typesOf } from "./conjunction.js";
import { expand, type JsonType, listsOf, type Rule, reach, ruleAt, TYPES } from "./rule.js";
import { hasType } from "./validate.js";

/** How many dead ends one search may meet. */
const MAX_DEAD_ENDS = 100;
/** How many searches may fail before a schema is refused. */
const MAX_TRIES = 20;
/** How many properties deep the ways to fail a rule are spelt out. */
const MAX_DEPTH = 2;

/** A list to take one alternative from, or a rule that must not hold. */
type Task = { options: readonly Rule[]; isExclusive?: boolean } | { fails: Rule };

/** Gives a number below `count`. `list` is the same object whenever the question is the same. */
export type Preference = (list: object, count: number) => number;

/** Finds one combination of a schema's alternatives at a time, where there are too many to list. */
export class Search {
  private readonly types: Rule[];
  private readonly ways = new Map<Rule, Rule[]>();

  constructor(private readonly rules: readonly Rule[]) {
    const all = reach(rules);
    const isAbout = (type: JsonType): boolean =>
      all.some(
        (rule) =>
          rule.hints.has(type) || rule.types?.includes(type) || rule.values?.some((each) => hasType(each, type)),
      );
    const wanted = rules.some((rule) => rule.types) || !TYPES.some(isAbout) ? typesOf(rules) : TYPES.filter(isAbout);
    this.types = wanted.map((type) => ruleAt(rules[0].at, { types: [type] }));
  }

  /** Takes the preferred alternative of each list, or the next that does not clash. Gives nothing if it is stuck. */
  find(prefer: Preference, blame?: (at: string) => void): Conjunction | undefined {
    const all = new Conjunction(true);
    let deadEnds = 0;
    const solve = (tasks: readonly Task[]): boolean => {
      const next = all.values ? -1 : tasks.findIndex((task) => !("fails" in task) || !all.with(task.fails, Boolean));
      if (next < 0) return true;
      const task = tasks[next];
      const options = "fails" in task ? this.waysToFail(task.fails) : task.options;
      const first = options.length > 1 ? prefer(options, options.length) : 0;
      const earlier = deadEnds;
      for (let i = 0; i < options.length && deadEnds < MAX_DEAD_ENDS; i++) {
        const option = options[(first + i) % options.length];
        const known = all.rules.length;
        if (!all.add([option])) {
          const rivals = "options" in task && task.isExclusive ? options.filter((each) => each !== option) : [];
          const added = [...tasksOf(all.rules.slice(known)), ...rivals.map((fails) => ({ fails }))];
          if (solve(added.concat(tasks.slice(next + 1)))) return true;
          deadEnds++;
        }
        all.undo();
      }
      if (deadEnds === earlier) blame?.(("fails" in task ? task.fails : (options[0] ?? this.rules[0])).at);
      return false;
    };
    if (all.add(this.rules)) return undefined;
    const tasks = tasksOf(all.rules);
    // An early list narrows the later ones, so each gets its turn to be first.
    const start = tasks.length > 1 ? prefer(this, tasks.length) : 0;
    return solve([{ options: this.types }, ...tasks.slice(start), ...tasks.slice(0, start)]) ? all : undefined;
  }

  /** Nothing if one of some searches, which are the same each time, succeeds. Else the place that stopped them most. */
  findObstacle(): string | undefined {
    const random = new Random("alternatives");
    const blamed = new Map<string, number>();
    const blame = (at: string): unknown => blamed.set(at, (blamed.get(at) ?? 0) + 1);
    for (let i = 0; i < MAX_TRIES; i++) if (this.find((_, count) => random.below(count), blame)) return undefined;
    return [...blamed].sort((a, b) => b[1] - a[1])[0]?.[0] ?? this.rules[0].at;
  }

  private waysToFail(rule: Rule): Rule[] {
    if (!this.ways.has(rule)) this.ways.set(rule, waysToFail(rule, 0));
    return this.ways.get(rule) as Rule[];
  }
}

function tasksOf(rules: readonly Rule[]): Task[] {
  return rules.flatMap((rule): Task[] => [
    ...(rule.not ? [{ fails: rule.not }] : []),
    ...listsOf(rule).map((options) => ({ options, isExclusive: options === rule.one })),
  ]);
}

/** For a bound: the type that it is about, the bound that breaks it, and how far beyond it that lies. */
const OPPOSITES: Record<string, [JsonType, keyof Limits, number] | undefined> = {
  minimum: ["number", "exclusiveMaximum", 0],
  maximum: ["number", "exclusiveMinimum", 0],
  exclusiveMinimum: ["number", "maximum", 0],
  exclusiveMaximum: ["number", "minimum", 0],
  minLength: ["string", "maxLength", -1],
  maxLength: ["string", "minLength", 1],
  minItems: ["array", "maxItems", -1],
  maxItems: ["array", "minItems", 1],
};

/**
 * Rules of which a value meets one if it fails `negated`. A filter alone would have to be lucky with every condition at
 * once. For the keywords that have no plain opposite, the last asks for nothing.
 */
function waysToFail(negated: Rule, depth: number): Rule[] {
  const way = (parts: Partial<Rule>): Rule => ruleAt(negated.at, parts);
  const rules = expand([negated]);
  const allowed = typesOf(rules);
  const others = TYPES.filter((type) => !allowed.includes(type));
  const ways = others.length > 0 ? [way({ types: others })] : [];
  for (const { required, properties, limits, any, not } of rules) {
    for (const name of required)
      ways.push(way({ types: ["object"], properties: new Map([[name, way({ types: [] })]]) }));
    for (const [name, own] of properties) {
      for (const each of depth < MAX_DEPTH ? waysToFail(own, depth + 1) : [way({})]) {
        const wrong = way({ all: [each], not: own });
        ways.push(way({ types: ["object"], required: [name], properties: new Map([[name, wrong]]) }));
      }
    }
    for (const [keyword, bound] of Object.entries(limits)) {
      const [type, opposite, step = 0] = OPPOSITES[keyword] ?? [];
      if (type && opposite) ways.push(way({ types: [type], limits: { [opposite]: bound + step } }));
    }
    for (const options of any) ways.push(way({ all: options.map((option) => way({ not: option })) }));
    if (not) ways.push(not);
  }
  return rules.some(hasNoOpposite) ? [...ways, way({})] : ways;
}

function hasNoOpposite(rule: Rule): boolean {
  const { values, native, items, contains, additional, names, one, unevaluatedItems, unevaluatedProperties } = rule;
  return (
    [values, native, items, contains, additional, names, one, unevaluatedItems, unevaluatedProperties].some(Boolean) ||
    rule.prefix.length + rule.patterns.size > 0 ||
    Object.keys(rule.limits).some((keyword) => !OPPOSITES[keyword])
  );
}
