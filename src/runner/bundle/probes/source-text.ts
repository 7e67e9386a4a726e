import { fileURLToPath } from "node:url";
import { originalPositionFor, type TraceMap } from "@jridgewell/trace-mapping";
import { type AnyNode, type SourceLocation, type Token, tokenizer } from "acorn";
import { LINE_BREAK, readText } from "../../project/text.js";

/** The library's `LEAST_UPPER_BOUND`. Dependencies load lazily, which works only for their functions. */
const AT_OR_AFTER = -1 as const;

/** A place in one of the project's files, with all the lines of that file. */
export interface Origin {
  path: string;
  line: number;
  column: number;
  lines: string[];
}

/** Of the first or the last token of a node that the map knows. */
export function originOf(map: TraceMap, node: AnyNode, side: "start" | "end"): Origin | undefined {
  const position = (node.loc as SourceLocation)[side];
  // A statement is mapped from the start of its indent, and an expression from within its brackets.
  const bias = /(Statement|Declaration)$/.test(node.type) ? undefined : AT_OR_AFTER;
  const needle = side === "start" ? { ...position, bias } : { ...position, column: position.column - 1 };
  const { source, line, column } = originalPositionFor(map, needle);
  if (!source?.startsWith("file:")) return undefined;
  const path = fileURLToPath(source);
  return { path, line, column, lines: readText(path).split(LINE_BREAK) };
}

/** What the map leaves out before an expression's first token: an imported namespace, and a member of an enum. */
const NAMESPACE = /([\w$]+\.)*$/;
const MEMBER_AND_OPERATOR = /[\w$]+(\.[\w$]+)+\s*[^\w\s]+[\s(!-]*([\w$]+\.)*$/;

/**
 * An expression of a bundle as the user wrote it, on one line: the bundler renames variables, and rewrites imports and
 * literals. A source map tells only where tokens begin, so the source is read up to the last token that it knows.
 */
export function writtenText(map: TraceMap, node: AnyNode): string | undefined {
  const [first, last] = [originOf(map, node, "start"), originOf(map, node, "end")];
  if (!first || first.path !== last?.path) return undefined;
  const source = first.lines.join("\n");
  const [start, end] = [offsetOf(first), offsetOf(last)];
  // The bundler puts a literal in place of a member of an enum, and leaves it out of the map.
  const isMember = (operand: AnyNode): boolean =>
    operand.type === "Literal" && offsetOf(originOf(map, operand, "start")) !== offsetOf(originOf(map, operand, "end"));
  const operands = operandsOf(node);
  const [before, after] = [operands, operands.toReversed()].map((all) => all.findIndex((each) => !isMember(each)));
  const lead = (before === 0 ? NAMESPACE : MEMBER_AND_OPERATOR).exec(
    source.slice(Math.max(0, start - 200), start),
  )?.[0];
  if (lead === undefined || before < 0 || before > 1 || after > 1 || start > end) return undefined;

  const text = source.slice(start - lead.length);
  const { tokens, unopened } = readTokens(text, end - start + lead.length, after > 0);
  // It also joins "a" + "b", of which only the first has been read.
  const [operand, token] = [operands.at(-1), tokens.at(-1) as Token & { value: unknown }];
  if (operand?.type === "Literal" && token.type.label === "string" && token.value !== operand.value) return undefined;
  const words = tokens.map((each, i) => spaceBefore(text, each, tokens[i - 1]) + text.slice(each.start, each.end));
  return "(".repeat(unopened) + words.join("");
}

function offsetOf(origin: Origin | undefined): number {
  return origin ? [...origin.lines.slice(0, origin.line - 1), ""].join("\n").length + origin.column : Number.NaN;
}

function operandsOf(node: AnyNode): AnyNode[] {
  if (node.type === "ConditionalExpression") return [node.test, node.consequent, node.alternate].flatMap(operandsOf);
  return "right" in node ? [node.left, node.right].flatMap(operandsOf) : [node];
}

/**
 * Reads through the token at `last`, the member of an enum that may follow, and whatever closes them. `unopened` counts
 * the brackets that began before the text.
 */
function readTokens(text: string, last: number, hasMember: boolean): { tokens: Token[]; unopened: number } {
  const tokens: Token[] = [];
  let [open, unopened, awaitsMember] = [0, 0, hasMember];
  for (const token of tokenizer(text, { ecmaVersion: "latest" })) {
    const { label } = token.type;
    if (token.start > last) {
      const isInName = hasMember && (label === "." || tokens.at(-1)?.type.label === ".");
      if (open === 0 && !awaitsMember && !isInName && label !== "++/--" && !isInTemplate(tokens)) break;
      awaitsMember &&= label !== ".";
    }
    tokens.push(token);
    if (/^([([{]|\$\{)$/.test(label)) open++;
    else if (/^[)\]}]$/.test(label)) open > 0 ? open-- : unopened++;
  }
  return { tokens, unopened };
}

function isInTemplate(tokens: readonly Token[]): boolean {
  return tokens.filter(({ type }) => type.label === "`").length % 2 === 1;
}

/** Comments and line breaks become a space, or nothing where one line would have none. */
function spaceBefore(text: string, token: Token, previous: Token | undefined): string {
  if (!previous || previous.end === token.start) return "";
  const isBroken = text.slice(previous.end, token.start).includes("\n");
  return isBroken && (/^(\??\.|[)\]])$/.test(token.type.label) || /^[([]$/.test(previous.type.label)) ? "" : " ";
}
