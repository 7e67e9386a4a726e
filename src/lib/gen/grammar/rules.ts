import type { Expression } from "./parse.js";

/** The names that an expression uses. */
export function namesIn(expression: Expression): string[] {
  if (expression.type === "name") return [expression.name];
  if (expression.type === "repeat") return namesIn(expression.body);
  return "parts" in expression ? expression.parts.flatMap(namesIn) : [];
}

/** How the rules of a grammar lead to each other. A name that is no rule is a token. */
export class Rules {
  private readonly heights = new Map<string, number>();
  private readonly reached = new Map<string, Set<string>>();

  constructor(readonly definitions: ReadonlyMap<string, Expression>) {
    for (const name of definitions.keys()) this.heights.set(name, Number.POSITIVE_INFINITY);
    for (let isChanged = true; isChanged; ) {
      isChanged = false;
      for (const [name, definition] of definitions) {
        const height = 1 + this.heightOf(definition);
        isChanged ||= height !== this.heights.get(name);
        this.heights.set(name, height);
      }
    }
  }

  /** The fewest levels of rules with which `expression` can end. Infinite if it cannot. */
  heightOf(expression: Expression): number {
    switch (expression.type) {
      case "name":
        return this.heights.get(expression.name) ?? 0;
      case "sequence":
        return Math.max(...expression.parts.map((part) => this.heightOf(part)));
      case "either":
        return Math.min(...expression.parts.map((part) => this.heightOf(part)));
      case "repeat":
        return expression.min === 0 ? 0 : this.heightOf(expression.body);
      default:
        return 0;
    }
  }

  /** Whether the text of `expression` can hold that of `rule`. */
  leadsTo(expression: Expression, rule: string): boolean {
    return namesIn(expression).some((name) => this.reachedFrom(name).has(rule));
  }

  private reachedFrom(name: string): Set<string> {
    let names = this.reached.get(name);
    if (names) return names;
    names = new Set([name]);
    for (const each of names) {
      const definition = this.definitions.get(each);
      for (const next of definition ? namesIn(definition) : []) names.add(next);
    }
    this.reached.set(name, names);
    return names;
  }
}
