import type { AnyNode, BinaryExpression, CallExpression, Literal, SwitchStatement } from "acorn";
import { MagicString } from "magic-string";
import type { PlacedLiteral } from "../../../lib/guided/dictionary.js";
import { PROBES } from "../../../lib/guided/probes.js";
import { COMPARES, literalsIn, SEARCHES } from "../literals/scan.js";
import { tokensOf } from "../literals/tokens.js";
import { nodesOf } from "../syntax-tree.js";

/** The probe for the right operand of each comparison. */
const OPERATORS: Record<string, string | undefined> = {
  "===": "equal",
  "!==": "equal",
  "==": "equal",
  "!=": "equal",
  "<": "less",
  ">=": "less",
  "<=": "atMost",
  ">": "atMost",
};

export interface Instrumented {
  code: MagicString;
  literals: PlacedLiteral[];
}

/**
 * Adds probes to the lines of a module that `isOwn`. A probe wraps an operand and returns it, or is a statement of its
 * own, so nothing is evaluated twice, out of order or not at all. Nothing changes its line.
 */
export function instrument(text: string, isOwn: (line: number) => boolean = () => true): Instrumented {
  const instrumenter = new Instrumenter(text);
  const visited = [{ start: 0, site: 0 }];
  for (const node of nodesOf(text)) {
    if (!isOwn(node.loc?.start.line as number)) continue;
    instrumenter.visit(node);
    if (node.start >= visited[visited.length - 1].start) visited.push({ start: node.start, site: instrumenter.sites });
  }
  // Each token takes the number of the latest site in place of its offset.
  let [at, line, lineEnd] = [0, 0, -1];
  const tokens = tokensOf(text).filter((token) => {
    for (; lineEnd < token.start; line++) lineEnd = text.indexOf("\n", lineEnd + 1) >>> 0;
    while (visited[at + 1]?.start <= token.start) at++;
    token.start = visited[at].site;
    return isOwn(line);
  });
  return { code: instrumenter.code, literals: literalsIn(tokens) };
}

class Instrumenter {
  readonly code: MagicString;
  sites = 0;

  constructor(text: string) {
    this.code = new MagicString(text);
  }

  visit(node: AnyNode): void {
    switch (node.type) {
      case "IfStatement":
      case "ConditionalExpression":
      case "WhileStatement":
      case "DoWhileStatement":
      case "ForStatement":
        if (node.test && node.test.type !== "Literal") this.condition(node.test);
        break;
      case "LogicalExpression":
        if (node.operator === "??") this.enter(node.right);
        else this.condition(node.left);
        break;
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
      case "ForOfStatement":
      case "ForInStatement":
      case "CatchClause":
        this.enter(node.body);
        break;
      case "AssignmentPattern":
        // A function or class would lose the name that it gets from standing here.
        if (!/Function|Class/.test(node.right.type)) this.enter(node.right);
        break;
      case "SwitchStatement":
        this.switch(node);
        break;
      case "BinaryExpression":
        this.comparison(node);
        break;
      case "CallExpression":
        this.call(node);
    }
  }

  /** A comparison counts its own outcomes, if its probe can tell them without looking inside an object. */
  private condition(node: AnyNode): void {
    const isCounted =
      node.type === "BinaryExpression" &&
      OPERATORS[node.operator] !== undefined &&
      ![node.left, node.right].some(isFlag) &&
      (node.operator.length === 3 || (/[<>]/.test(node.operator) && [node.left, node.right].some(isNumber)));
    if (!isCounted) this.wrap(node, "branch");
  }

  private comparison({ operator, left, right }: BinaryExpression): void {
    const probe = OPERATORS[operator];
    if (probe) this.operands(left, right, probe);
  }

  private operands(left: AnyNode, right: AnyNode, probe: string): void {
    if (isFlag(left) || isFlag(right)) return;
    if (isConstant(right)) return void this.wrap(left, `${probe}To`, this.sites++, `, ${right.raw}`);
    this.wrap(left, "left", this.sites);
    this.wrap(right, probe);
  }

  private switch({ discriminant, cases }: SwitchStatement): void {
    const left = isFlag(discriminant) ? undefined : this.sites;
    if (left !== undefined) this.wrap(discriminant, "left");
    for (const { test, consequent } of cases) {
      if (test && left !== undefined) this.wrap(test, "equal", this.sites++, `, ${left}`);
      if (consequent.length > 0) this.code.appendLeft(consequent[0].start, `${this.entry()}; `);
    }
  }

  private call({ callee, arguments: args }: CallExpression): void {
    const name = callee.type === "MemberExpression" && !callee.computed ? callee.property : callee;
    if (name.type !== "Identifier" || args.some(({ type }) => type === "SpreadElement")) return;
    if (args.length >= 2 && COMPARES.test(name.name)) this.operands(args[0], args[1], "equal");
    else if (args.length >= 1 && name !== callee && SEARCHES.test(name.name)) this.wrap(args[0], "search");
  }

  /** Counts the times that a block, a statement or an expression is run. */
  private enter(node: AnyNode): void {
    if (node.type === "BlockStatement") {
      const directive = node.body.findLast((statement) => "directive" in statement);
      this.code.appendLeft(directive?.end ?? node.start + 1, `;${this.entry()};`);
    } else if (/(Statement|Declaration)$/.test(node.type)) this.surround(node, `{ ${this.entry()}; `, " }");
    else this.surround(node, `(${this.entry()}, `, ")");
  }

  private entry(): string {
    return `${PROBES}.enter(${this.sites++})`;
  }

  private wrap(node: AnyNode, probe: string, site = this.sites++, more = ""): void {
    this.surround(node, ` ${PROBES}.${probe}(${site}, (`, `)${more})`);
  }

  private surround({ start, end }: AnyNode, before: string, after: string): void {
    this.code.appendRight(start, before).prependLeft(end, after);
  }
}

/** Whether a node can be written again without changing anything, such as the number of lines. */
function isConstant(node: AnyNode): node is Literal {
  return node.type === "Literal" && !node.regex && node.loc?.start.line === node.loc?.end.line;
}

function isNumber(node: AnyNode): boolean {
  if (node.type === "Literal") return typeof node.value === "number";
  return node.type === "MemberExpression" && node.property.type === "Identifier" && node.property.name === "length";
}

/** A comparison with one of these has no operand worth knowing, and the branch that it decides is counted anyway. */
function isFlag(node: AnyNode): boolean {
  if (node.type === "Literal") return node.raw === "null" || typeof node.value === "boolean";
  if (node.type === "Identifier") return node.name === "undefined";
  return node.type === "UnaryExpression" && (node.operator === "typeof" || node.operator === "void");
}
