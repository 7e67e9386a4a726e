import { suggest, UsageError } from "../../base/usage.js";
import { Branches } from "../../choice/domain.js";
import type { Source } from "../../choice/source.js";
import { Traits } from "../../choice/traits.js";
import { checkOptions, invalid } from "../arguments.js";
import { expectGen, Gen } from "../gen.js";
import { MAX_DEPTH, tooDeep } from "../lazy.js";
import { stringMatching } from "../regex/matching.js";
import { countLists, productOf, sumOf } from "../size.js";
import { type Expression, parseGrammar } from "./parse.js";
import { namesIn, Rules } from "./rules.js";

const GRAMMAR = new Traits({ isComputed: true });

/** The options of `gen.grammar`. */
export interface GrammarOptions {
  /** The rule that makes the whole text. The first by default. */
  start?: string;
  /** Generators for names that have no rule. */
  tokens?: Record<string, Gen<string | number | bigint>>;
  /** Put between tokens, such as " " for a language that ignores blanks. Nothing by default. */
  separator?: string;
}

/**
 * Text that a grammar in EBNF derives. Shrinks towards the least nesting, the fewest repeats and first alternatives.
 *
 * @example
 * gen.grammar(`
 *   sum  = term (("+" | "-") term)*
 *   term = [0-9]+ | "(" sum ")"
 * `);
 */
export function grammar(text: string, options: GrammarOptions = {}): Gen<string> {
  if (typeof text !== "string") throw invalid("gen.grammar", "the grammar", "a string", text);
  checkOptions("gen.grammar", options, ["start", "tokens", "separator"]);
  const rules = new Rules(parseGrammar(text));
  const { start = [...rules.definitions.keys()][0], tokens = {}, separator = "" } = options;
  if (typeof separator !== "string") throw invalid("gen.grammar", "separator", "a string", separator);
  checkNames(rules, start, Object.keys(tokens));
  const root = new Compiler(rules, tokens).named(start);
  return new Gen(GRAMMAR, root.size, (source) => {
    const derivation = new Derivation(source);
    root.add(derivation);
    return derivation.tokens.filter((token) => token !== "").join(separator);
  });
}

function checkNames(rules: Rules, start: string, tokens: readonly string[]): void {
  const { definitions } = rules;
  const known = [...definitions.keys(), ...tokens];
  const missing = [start, ...[...definitions.values()].flatMap(namesIn)].find((name) => !known.includes(name));
  if (missing !== undefined) throw new UsageError(`gen.grammar: ${missing} has no rule.${suggest(missing, known)}`);
  for (const [name, definition] of definitions) {
    if (tokens.includes(name)) throw new UsageError(`gen.grammar: ${name} is both a rule and a token.`);
    if (rules.heightOf(definition) === Number.POSITIVE_INFINITY) {
      throw new UsageError(
        `gen.grammar: ${name} can never end. Give it, or a rule that it uses, a way that does not recur.`,
      );
    }
  }
}

/** One text being made. */
class Derivation {
  readonly tokens: string[] = [];
  /** How many more times a random case may recur here. */
  private budget: number;

  constructor(readonly source: Source) {
    this.budget = source.planNodes(undefined, false);
  }

  get mayRecur(): boolean {
    return this.budget > 0;
  }

  inSpan(traits: Traits, add: (derivation: Derivation) => void): void {
    this.source.open(traits);
    try {
      add(this);
    } finally {
      this.source.close();
    }
  }

  /** Adds a part that recurs. It gets a share of the budget, and hands back what it does not spend. */
  recur(add: (derivation: Derivation) => void): void {
    const { source } = this;
    if (source.depth >= MAX_DEPTH) throw tooDeep();
    const available = Math.max(0, this.budget - 1);
    const share = source.planNodes(source.depth < MAX_DEPTH / 5 ? available : 0, true);
    this.budget = share;
    source.depth++;
    try {
      add(this);
    } finally {
      source.depth--;
    }
    this.budget = available === Number.POSITIVE_INFINITY ? available : Math.max(0, this.budget + available - share);
  }
}

/** An expression, ready to add its tokens. `size` is as in `Drawable`. */
interface Part {
  readonly size: number;
  add(derivation: Derivation): void;
}

/** Each level of precedence is a chance to recur, so the more levels lie below a part, the less often it does. */
function chanceToRecur(height: number): number {
  return Math.min(1, 3 / height);
}

/** Gives each part traits of its own, so that shrinking and copying put only its own texts in its place. */
class Compiler {
  private readonly parts = new Map<string, Part>();

  constructor(
    private readonly rules: Rules,
    tokens: Record<string, Gen<unknown>>,
  ) {
    for (const [name, gen] of Object.entries(tokens))
      this.parts.set(name, token(expectGen(gen, `gen.grammar: ${name}`)));
  }

  named(name: string): Part {
    const known = this.parts.get(name);
    if (known) return known;
    const definition = this.rules.definitions.get(name) as Expression;
    const traits = new Traits({ isRecursive: true });
    // Only a rule that recurs is met again before it has its size.
    const rule = {
      size: Number.POSITIVE_INFINITY,
      add: (derivation: Derivation) => derivation.inSpan(traits, body.add),
    };
    this.parts.set(name, rule);
    const body = definition.type === "either" ? this.either(definition.parts, name) : this.compile(definition, name);
    rule.size = body.size;
    return rule;
  }

  private compile(expression: Expression, rule: string): Part {
    switch (expression.type) {
      case "text":
        return { size: 1, add: ({ tokens }) => tokens.push(expression.text) };
      case "pattern":
        return token(stringMatching(expression.pattern));
      case "name":
        return this.named(expression.name);
      case "sequence": {
        const parts = expression.parts.map((part) => this.compile(part, rule));
        return {
          size: productOf(parts),
          add(derivation) {
            for (const part of parts) part.add(derivation);
          },
        };
      }
      case "either":
        return spanned(new Traits(), this.either(expression.parts, rule));
      case "repeat":
        return spanned(new Traits({ isList: true }), this.repeat(expression, rule));
    }
  }

  /** The choice is a place among the options once those that recur have been moved last, so the simplest always ends. */
  private either(options: readonly Expression[], rule: string): Part {
    const { rules } = this;
    const height = rules.heightOf({ type: "either", parts: options });
    const recurs = (option: Expression): boolean => rules.heightOf(option) > height && rules.leadsTo(option, rule);
    const ending = options.filter((option) => !recurs(option));
    const parts = [...ending, ...options.filter(recurs)].map((option) => this.compile(option, rule));
    const [closed, open] = [0, chanceToRecur(height)].map(
      (weight) =>
        new Branches(
          parts.length,
          parts.map((_, i) => (i < ending.length ? 1 : weight)),
        ),
    );
    return {
      size: sumOf(parts),
      add(derivation) {
        const index = derivation.source.choose(derivation.mayRecur ? open : closed);
        if (index < ending.length) parts[index].add(derivation);
        else derivation.recur(parts[index].add);
      },
    };
  }

  private repeat({ body, min, max }: Extract<Expression, { type: "repeat" }>, rule: string): Part {
    const lengths = { min, max };
    const { size, add } = spanned(new Traits(), this.compile(body, rule));
    const recurs = this.rules.leadsTo(body, rule);
    const chance = 0.6 * chanceToRecur(this.rules.heightOf(body));
    return {
      size: countLists(size, lengths),
      add(derivation) {
        const { source } = derivation;
        const planned = recurs ? min : source.planLength(lengths);
        for (let count = 0; ; count++) {
          const mayGoOn = recurs && count >= min && count < max && derivation.mayRecur;
          if (mayGoOn) source.steer((random) => (random.chance(chance) ? [1] : undefined));
          if (!source.more(lengths, count, planned)) return;
          if (recurs && count >= min) derivation.recur(add);
          else add(derivation);
        }
      },
    };
  }
}

function token(gen: Gen<unknown>): Part {
  return {
    size: gen.size,
    add({ source, tokens }) {
      const value = source.draw(gen);
      if (["string", "number", "bigint"].includes(typeof value)) tokens.push(String(value));
      else throw invalid("gen.grammar", "a token", "a string or a number", value);
    },
  };
}

function spanned(traits: Traits, { size, add }: Part): Part {
  return { size, add: (derivation) => derivation.inSpan(traits, add) };
}
