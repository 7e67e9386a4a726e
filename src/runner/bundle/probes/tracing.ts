import type { AnyNode, SourceLocation } from "acorn";
import { MagicString } from "magic-string";
import { TRACER } from "../../../lib/case/trace.js";
import { nodesOf } from "../syntax-tree.js";
import { assertedBy, constantConditions, type Part, partsOf } from "./conditions.js";

/** What a probe watches. */
export interface Site extends Partial<Part> {
  node: AnyNode;
  /** Of a statement: the list that it is in. */
  block?: readonly AnyNode[];
}

/** These do nothing where they stand. */
const INERT = /^(FunctionDeclaration|EmptyStatement|BlockStatement)$/;

/** Adds the calls of lib/case/trace.ts to the lines of a module that are `isOwn`. Nothing changes its line. */
export function addTracing(text: string, isOwn: (line: number) => boolean): { code: string; sites: Site[] } {
  const writer = new TraceWriter(text);
  for (const node of nodesOf(text)) if (isOwn(node.loc?.start.line as number)) writer.visit(node);
  return { code: writer.code.toString(), sites: writer.sites };
}

class TraceWriter {
  readonly code: MagicString;
  readonly sites: Site[] = [];
  /** What is to go around each node, outermost first. It waits for the node's turn, so that the brackets nest. */
  private readonly wrappers = new Map<AnyNode, [before: string, after: string][]>();
  /** The sites of the conditions that are a variable, whose parts are in its declaration. */
  private readonly declared = new Map<AnyNode, number>();
  /** Those around the current node. */
  private readonly functions: AnyNode[] = [];

  constructor(text: string) {
    this.code = new MagicString(text);
  }

  visit(node: AnyNode): void {
    for (const [before, after] of this.wrappers.get(node) ?? [])
      this.code.appendRight(node.start, before).prependLeft(node.end, after);
    while ((this.functions.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= node.start) this.functions.pop();
    if (node.type.includes("Function")) this.functions.push(node);
    switch (node.type) {
      case "BlockStatement":
        this.statements(node.body);
        break;
      case "SwitchCase":
        this.statements(node.consequent);
        break;
      case "IfStatement":
      case "ConditionalExpression":
        this.branch(node.consequent);
        if (node.alternate) this.branch(node.alternate);
        break;
      case "WhileStatement":
      case "ForStatement":
      case "ForOfStatement":
      case "ForInStatement":
        this.branch(node.body);
        break;
      case "ArrowFunctionExpression":
        this.branch(node.body);
        if (node.expression) this.condition(node.body, "returned", this.functions.length);
        break;
      case "ReturnStatement":
        if (node.argument) this.condition(node.argument, "returned", this.functions.length);
        break;
      case "CallExpression": {
        const asserted = assertedBy(node);
        const { start, end } = node.loc as SourceLocation;
        if (asserted) this.condition(asserted, "asserted", `[${start.line}, ${end.line}]`);
      }
    }
  }

  private statements(block: readonly AnyNode[]): void {
    for (const node of block)
      if (!INERT.test(node.type) && !("directive" in node)) this.wrap(node, `${this.statement(node, block)}; `, "");
    for (const [variable, value] of constantConditions(block)) this.declared.set(variable, this.parts(value));
  }

  /** A statement or an expression that may or may not be run. */
  private branch(node: AnyNode): void {
    if (INERT.test(node.type)) return;
    if (/(Statement|Declaration)$/.test(node.type)) this.wrap(node, `{ ${this.statement(node)}; `, " }");
    else this.wrap(node, `(${this.statement(node)}, `, ")");
  }

  private statement(node: AnyNode, block: readonly AnyNode[] = [node]): string {
    return `${TRACER}.statement(${this.sites.push({ node, block }) - 1})`;
  }

  private condition(node: AnyNode, probe: "returned" | "asserted", place: number | string): void {
    const site = this.declared.get(node) ?? this.sites.length;
    this.wrap(node, ` ${TRACER}.${probe}(${site}, ${place}, (`, "))");
    if (!this.declared.has(node)) this.parts(node);
  }

  /** Gives the site of the whole. */
  private parts(node: AnyNode): number {
    const site = this.sites.push({ node }) - 1;
    this.wrap(node, `(${TRACER}.begin(${site}), `, ")");
    for (const part of partsOf(node))
      this.wrap(part.node, ` ${TRACER}.part(${site}, ${this.sites.push(part) - 1}, (`, "))");
    return site;
  }

  private wrap(node: AnyNode, before: string, after: string): void {
    this.wrappers.set(node, [...(this.wrappers.get(node) ?? []), [before, after]]);
  }
}
