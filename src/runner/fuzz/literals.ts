import type { AnyNode } from "acorn";
import type { Literals } from "../../lib/guided/dictionary.js";

const MAX_EACH = 3000;
const MAX_WORD = 64;

/** Gathers the constants of a program, node by node. */
export class LiteralCollector {
  private readonly words = new Map<string, string | number[]>();
  private readonly numbers = new Set<number>();
  private readonly patterns = new Map<string, Literals["patterns"][number]>();
  /** Messages, and the names that the bundler gives to functions. */
  private readonly ignored = new WeakSet<AnyNode>();

  visit(node: AnyNode): void {
    if (this.ignored.has(node)) return;
    if (node.type === "Literal") {
      if (node.regex) this.patterns.set(String(node.raw), node.regex);
      else if (typeof node.value === "string") this.addText(node.value);
      else if (typeof node.value === "number" || typeof node.value === "bigint") this.numbers.add(Number(node.value));
    } else if (node.type === "TemplateLiteral") for (const { value } of node.quasis) this.addText(value.cooked ?? "");
    else if (node.type === "UnaryExpression" && node.operator === "-") this.numbers.add(-numberOf(node.argument));
    else if (node.type === "ObjectExpression") {
      for (const each of node.properties) if ("key" in each && "name" in each.key) this.addText(each.key.name);
    } else if (node.type === "ArrayExpression") {
      const numbers = node.elements.map(numberOf);
      const isWord = numbers.length > 1 && numbers.length <= MAX_WORD && numbers.every(Number.isInteger);
      if (isWord) this.words.set(`[${numbers}]`, numbers);
    } else if ("callee" in node && node.callee.type === "Identifier" && /^__name$|Error$/.test(node.callee.name)) {
      for (const argument of node.arguments) this.ignored.add(argument);
    }
  }

  literals(): Literals {
    const numbers = [...this.numbers].filter(Number.isFinite);
    const [words, patterns] = [[...this.words.values()], [...this.patterns.values()]];
    return { words: words.slice(0, MAX_EACH), numbers: numbers.slice(0, MAX_EACH), patterns };
  }

  /** A table of keywords is often one string that gets split. */
  private addText(text: string): void {
    for (const word of [text, ...text.split(/[\s,|]+/)]) {
      if (word.length > 0 && word.length <= MAX_WORD) this.words.set(`"${word}`, word);
    }
  }
}

function numberOf(node: AnyNode | null): number {
  return node?.type === "Literal" && typeof node.value === "number" ? node.value : Number.NaN;
}
