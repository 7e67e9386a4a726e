import { type CharSet, LAST_CODE, sizeOf, union } from "./charset.js";
import { Matcher } from "./matcher.js";
import { AHEAD, type Node } from "./nodes.js";
import type { Pattern } from "./pattern.js";

/** The most steps that the engine is trusted with. It cannot be stopped, and may take exponential time. */
const MAX_ENGINE_STEPS = 2_000_000;

/** How many steps the matcher may take, besides some for each character. */
const STEPS = { quick: 3000, thorough: 1_000_000, perCharacter: 30 };

export type Effort = "quick" | "thorough";

/** Whether a string matches, or `undefined` if that takes more than the effort allows. */
export type Tester = (text: string, effort: Effort) => boolean | undefined;

/** `expression.test`, which never hangs: strings on which the engine might are left to a slower matcher. */
export function testerOf(expression: RegExp, { root, isPartial, hasReferences }: Pattern): Tester {
  const engine = new RegExp(expression);
  const isUnicode = /[uv]/.test(expression.flags);
  /** By the number of bits in a string's length. */
  const isSafe: boolean[] = [];
  let matcher: Matcher | undefined;
  return (text, effort) => {
    const bits = 32 - Math.clz32(text.length);
    isSafe[bits] ??= worstCase(root, 2 ** bits, []).steps <= MAX_ENGINE_STEPS;
    if (!isSafe[bits]) {
      matcher ??= new Matcher(root, hasReferences);
      const codes = Array.from(isUnicode ? text : text.split(""), (char) => char.codePointAt(0) as number);
      const isMatch = matcher.test(codes, STEPS[effort] + STEPS.perCharacter * codes.length);
      // The nodes may lack some of the emoji that the pattern forbids.
      if (!isMatch || !isPartial) return isMatch;
    }
    engine.lastIndex = 0;
    return engine.test(text);
  };
}

/** Upper bounds on the `steps` that backtracking spends in a node, and on the `ways` in which it goes on from there. */
interface Cost {
  readonly steps: number;
  readonly ways: number;
}

const FREE: Cost = { steps: 0, ways: 1 };

/** Beyond the limit the numbers do not matter, as long as they stay finite. */
function inTurn(first: Cost, second: Cost): Cost {
  const cap = (count: number): number => Math.min(count, 2 * MAX_ENGINE_STEPS);
  return { steps: cap(first.steps + first.ways * second.steps), ways: cap(first.ways * second.ways) };
}

function either(a: Cost, b: Cost): Cost {
  return { steps: a.steps + b.steps, ways: a.ways + b.ways };
}

/**
 * For a string of up to `length` characters. `follow` holds the characters that can come after the node, so a way that
 * leaves another one next ends there, and does not count. Backwards, nothing is known of them.
 */
function worstCase(node: Node, length: number, follow: CharSet | undefined): Cost {
  switch (node.type) {
    case "char":
      return { steps: 1, ways: 1 };
    case "sequence": {
      let [cost, next] = [FREE, follow];
      for (const item of node.items.toReversed()) {
        cost = inTurn(worstCase(item, length, next), cost);
        next &&= firstOf(item, next);
      }
      return cost;
    }
    case "either": {
      const costs = node.options.map((option) => worstCase(option, length, follow));
      const { steps, ways } = costs.reduce(either);
      const isDecided = follow && areDisjoint(node.options.map((option) => firstOf(option, follow)));
      return { steps, ways: isDecided ? costs.reduce((most, each) => Math.max(most, each.ways), 0) : ways };
    }
    case "repeat": {
      const first = follow && firstOf(node.body, follow);
      const body = worstCase(node.body, length, first && union(first, follow));
      const rounds = Math.min(node.max, node.min + length);
      if (body.ways === 1 && node.body.shortest > 0 && first && areDisjoint([first, follow]))
        return { steps: rounds * body.steps, ways: 1 };
      let cost = FREE;
      for (let count = rounds - 1; count >= 0 && cost.steps <= MAX_ENGINE_STEPS; count--) {
        cost = count < node.min ? inTurn(body, cost) : either(inTurn(body, cost), FREE);
      }
      return cost;
    }
    case "group":
      return worstCase(node.body, length, follow);
    case "reference":
      return { steps: length, ways: 1 };
    case "look":
      return { steps: worstCase(node.body, length, node.direction === AHEAD ? [] : undefined).steps, ways: 1 };
  }
}

/** The characters at which `node`, and then what follows it, does not fail at once. */
function firstOf(node: Node, follow: CharSet): CharSet {
  switch (node.type) {
    case "char":
      return node.set;
    case "sequence":
      return node.items.reduceRight((next, item) => firstOf(item, next), follow);
    case "either":
      return union(...node.options.map((option) => firstOf(option, follow)));
    case "repeat":
      return union(firstOf(node.body, follow), node.min === 0 ? follow : []);
    case "group":
      return firstOf(node.body, follow);
    default:
      return [[0, LAST_CODE]];
  }
}

function areDisjoint(sets: CharSet[]): boolean {
  return sizeOf(union(...sets)) === sizeOf(sets.flat());
}
