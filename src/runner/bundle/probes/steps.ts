import { writeFileSync } from "node:fs";
import { decodedMappings } from "@jridgewell/trace-mapping";
import type { AnyNode } from "acorn";
import { applyEdits, type Edit } from "../edits.js";
import { nodesOf } from "../syntax-tree.js";
import { pathOf, type ReadBundle, readBundle } from "./read-bundle.js";

/** The globals that a bundle calls at each function call and turn of a loop, and before changed code. */
export const STEP = "__proptestStep";
export const MARK = "__proptestMark";

/** A line of a source file, by its absolute path. */
export interface SourceLine {
  path: string;
  line: number;
}

/**
 * Rewrites a bundle to count its steps, and to tell when it runs a line that `isChanged`. Adds to `marks` the lines
 * that each mark stands for; a mark's number is its place there.
 */
export function addSteps(
  url: string,
  root: string,
  isChanged: (line: SourceLine) => boolean,
  marks: SourceLine[][],
): void {
  const bundle = readBundle(url, root);
  const nodes = [...nodesOf(bundle.text)].filter((node) => bundle.isOwn(node.loc?.start.line as number));
  const parts = new Map(nodes.flatMap(partsOf).map((part) => [part.node, part]));
  const lines = changedLinesOf(bundle, [...parts.keys()], isChanged);

  const [opens, closes]: Edit[][] = [[], []];
  const insert = (edits: Edit[], at: number, text: string): number => edits.push({ start: at, end: at, text });
  for (const node of nodes) {
    const { place, isStep } = parts.get(node) ?? {};
    const own = lines.get(node);
    const calls = [...(isStep ? [`${STEP}()`] : []), ...(own ? [`${MARK}(${marks.push(own) - 1})`] : [])].join(", ");
    if (!calls) continue;
    if (node.type === "BlockStatement") {
      const directive = node.body.findLast((statement) => "directive" in statement);
      insert(opens, directive?.end ?? node.start + 1, `;${calls};`);
    } else if (place === "list") insert(opens, node.start, `${calls}; `);
    else {
      insert(opens, node.start, place === "body" ? `{ ${calls}; ` : `(${calls}, `);
      insert(closes, node.end, place === "body" ? " }" : ")");
    }
  }
  const { code, map } = applyEdits({ code: bundle.text, map: bundle.mapText }, [...closes.reverse(), ...opens]);
  writeFileSync(bundle.path, code);
  writeFileSync(`${bundle.path}.map`, map);
}

/** Code that may run when what is around it does not: one of a list of statements, a lone one, or an expression. */
interface Part {
  node: AnyNode;
  place: "list" | "body" | "expression";
  isStep?: boolean;
}

function partsOf(node: AnyNode): Part[] {
  const listed = (statements: AnyNode[]): Part[] =>
    statements.flatMap((each) =>
      "directive" in each || each.type === "FunctionDeclaration" ? [] : { node: each, place: "list" },
    );
  switch (node.type) {
    case "BlockStatement":
    case "StaticBlock":
      return listed(node.body);
    case "SwitchCase":
      return listed(node.consequent);
    case "IfStatement":
      return [node.consequent, node.alternate].flatMap((each) => (each ? { node: each, place: "body" } : []));
    case "ConditionalExpression":
      return [node.consequent, node.alternate].map((each) => ({ node: each, place: "expression" }));
    case "WhileStatement":
    case "DoWhileStatement":
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
      return [{ node: node.body, place: "body", isStep: true }];
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return [{ node: node.body, place: "expression", isStep: true }];
    default:
      return [];
  }
}

/** Gives each piece of a changed line to the innermost of `parts` that holds it. */
function changedLinesOf(
  { text, map }: ReadBundle,
  parts: AnyNode[],
  isChanged: (line: SourceLine) => boolean,
): Map<AnyNode, SourceLine[]> {
  const paths = map.resolvedSources.map((source) => pathOf(source) ?? "");
  const waiting = parts.toSorted((a, b) => b.start - a.start || a.end - b.end);
  const open: AnyNode[] = [];
  const found = new Map<AnyNode, SourceLine[]>();
  let lineStart = 0;
  for (const segments of decodedMappings(map)) {
    for (const [column, source = -1, line = 0] of segments) {
      const [at, place] = [lineStart + column, { path: paths[source], line: line + 1 }];
      // A segment at the start of an indented line only carries on the one before.
      if (text[at] === " " || !isChanged(place)) continue;
      while ((waiting.at(-1)?.start as number) <= at) open.push(waiting.pop() as AnyNode);
      while ((open.at(-1)?.end as number) <= at) open.pop();
      const part = open.at(-1);
      if (part) found.set(part, [...(found.get(part) ?? []).filter((each) => each.line !== place.line), place]);
    }
    lineStart = text.indexOf("\n", lineStart) + 1;
  }
  return found;
}
