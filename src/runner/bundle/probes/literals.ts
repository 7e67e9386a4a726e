import type { AnyNode } from "acorn";
import type { Literal } from "../../../lib/guided/dictionary.js";

const MAX_LITERALS = 30_000;
const MAX_WORD = 64;
/** A constant is listed again only if it is not among so many before it. */
const RECENT = 12;

/** Gathers the constants of a program, node by node. */
export class LiteralCollector {
  readonly literals: Literal[] = [];
  private site = 0;
  /** The constants in the value of each variable, such as a table of keywords. They count as near each use of it. */
  private readonly tables = new Map<string, { members: Literal[] }>();
  private filling = { members: [] as Literal[], end: 0 };
  /** Messages, the names of methods, and those that the bundler gives to functions. */
  private readonly ignored = new WeakSet<AnyNode>();

  /** `site` is the number of the latest probe. */
  visit(node: AnyNode, site: number): void {
    this.site = site;
    if (this.ignored.has(node)) return;
    if (node.start >= this.filling.end) this.filling.end = 0;
    switch (node.type) {
      case "VariableDeclarator":
        this.define(node.id, node.init);
        break;
      case "AssignmentExpression":
        this.define(node.left, node.right);
        break;
      case "Identifier": {
        const table = this.tables.get(node.name);
        if (table?.members.length) this.add(table.members.length > 1 ? table : table.members[0].value);
        break;
      }
      case "Literal":
        if (node.regex) this.add({ pattern: node.regex.pattern, flags: node.regex.flags });
        else if (typeof node.value === "string") this.addText(node.value);
        else if (typeof node.value === "number" || typeof node.value === "bigint") this.add(Number(node.value));
        break;
      case "TemplateElement":
        this.addText(node.value.cooked ?? "");
        break;
      case "UnaryExpression":
        if (node.operator === "-") this.add(-numberOf(node.argument));
        break;
      // A name may be a key of the input, or of a table that the input is looked up in.
      case "Property":
        if (!node.computed && node.key.type === "Identifier") this.add(node.key.name);
        break;
      case "MemberExpression": {
        const isField = !node.computed && node.object.type !== "ThisExpression";
        if (isField && node.property.type === "Identifier" && node.property.name !== "length")
          this.add(node.property.name);
        break;
      }
      case "ArrayExpression": {
        const numbers = node.elements.map(numberOf);
        if (numbers.length > 1 && numbers.length <= MAX_WORD && numbers.every(Number.isInteger)) this.add(numbers);
        break;
      }
      case "ThrowStatement":
        if (node.argument.type === "NewExpression") for (const each of node.argument.arguments) this.ignored.add(each);
        break;
      case "CallExpression":
        this.ignored.add(node.callee);
        if (node.callee.type === "Identifier" && node.callee.name === "__name" && node.arguments[1]) {
          this.ignored.add(node.arguments[1]);
        }
    }
  }

  private define(variable: AnyNode, value: AnyNode | null | undefined): void {
    if (variable.type !== "Identifier" || !value || this.filling.end > 0) return;
    const isData = /^(Object|Array|New|Call)Expression$|Literal$/.test(value.type);
    if (!isData) return void this.tables.delete(variable.name);
    this.filling = { members: [], end: value.end };
    this.tables.set(variable.name, { members: this.filling.members });
  }

  /** A table of keywords is often one string that gets split. */
  private addText(text: string): void {
    for (const word of [text, ...text.split(/[\s,|]+/)]) if (word.length > 0 && word.length <= MAX_WORD) this.add(word);
  }

  private add(value: Literal["value"]): void {
    const { literals, site } = this;
    if (Number.isNaN(value) || literals.length >= MAX_LITERALS) return;
    const isTable = typeof value === "object" && "members" in value;
    if (this.filling.end > 0 && !isTable) this.filling.members.push({ site, value });
    if (!literals.slice(-RECENT).some((each) => each.value === value)) literals.push({ site, value });
  }
}

function numberOf(node: AnyNode | null): number {
  return node?.type === "Literal" && typeof node.value === "number" ? node.value : Number.NaN;
}
