import { fileURLToPath } from "node:url";
import { originalPositionFor, type TraceMap } from "@jridgewell/trace-mapping";
import { type AnyNode, type Position, type SourceLocation, type Token, tokenizer } from "acorn";
import { LINE_BREAK, readText } from "../../project/text.js";

/** A place in one of the project's files, with all the lines of that file. */
export interface Origin {
  path: string;
  line: number;
  column: number;
  lines: string[];
}

export function originOf(map: TraceMap, position: Position): Origin | undefined {
  const { source, line, column } = originalPositionFor(map, position);
  if (!source?.startsWith("file:")) return undefined;
  const path = fileURLToPath(source);
  return { path, line, column, lines: readText(path).split(LINE_BREAK) };
}

/**
 * An expression of a bundle as the user wrote it, on one line: the bundler renames variables, and rewrites imports and
 * literals. A source map tells only where tokens begin, so the source is read up to the last token that it knows.
 */
export function writtenText(map: TraceMap, node: AnyNode): string | undefined {
  const { start, end } = node.loc as SourceLocation;
  const [first, last] = [originOf(map, start), originOf(map, { line: end.line, column: end.column - 1 })];
  if (!first || first.path !== last?.path) return undefined;
  const text = first.lines.join("\n");
  const [from, to] = [first, last].map(
    ({ lines, line, column }) => [...lines.slice(0, line - 1), ""].join("\n").length + column,
  );
  const rest = text.slice(from);
  const tokens: Token[] = [];
  /** The brackets that are open, and those that were opened before the first token. */
  let [open, unopened] = [0, 0];
  for (const token of tokenizer(rest, { ecmaVersion: "latest" })) {
    const { label } = token.type;
    // The bundler puts a literal in place of a member of an enum, or of a name that is defined.
    const goesOn = endsInLiteral(node) && (label === "." || tokens.at(-1)?.type.label === ".");
    if (token.start > to - from && open === 0 && !goesOn && !isInTemplate(tokens)) break;
    tokens.push(token);
    if (/^([([{]|\$\{)$/.test(label)) open++;
    else if (/^[)\]}]$/.test(label)) open > 0 ? open-- : unopened++;
  }
  return (
    "(".repeat(unopened) +
    tokens.map((token, i) => spaceBefore(rest, token, tokens[i - 1]) + rest.slice(token.start, token.end)).join("")
  );
}

function endsInLiteral(node: AnyNode): boolean {
  return "right" in node ? endsInLiteral(node.right) : node.type === "Literal";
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
