import { type AST, RegExpParser } from "@eslint-community/regexpp";
import { checkOptions, invalid } from "../../gen/arguments.js";
import * as gen from "../../generators.js";
import { tagOf } from "../../value/tag.js";
import { Arbitrary } from "../arbitrary.js";
import { type LengthConstraints, rankOf, reach } from "./size.js";

/** The options of `stringMatching`. `size` limits each repetition. */
export interface StringMatchingConstraints extends Omit<LengthConstraints, "minLength"> {}

/** A string that `pattern` matches. Where the pattern leaves a character open, it is printable ASCII. */
export function stringMatching(pattern: RegExp, constraints: StringMatchingConstraints = {}): Arbitrary<string> {
  const name = "fc.stringMatching";
  if (tagOf(pattern) !== "RegExp") throw invalid(name, "the pattern", "a RegExp", pattern);
  checkOptions(name, constraints, ["maxLength", "size"]);
  const narrowed = narrow(pattern, rankOf(name, constraints.size, constraints.maxLength !== undefined));
  return new Arbitrary(gen.stringMatching(narrowed, { max: constraints.maxLength }));
}

const PRINTABLE = Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i));

/** A pattern for those matches of `pattern` that fast-check would give: short repetitions, and ASCII unless it asks for more. */
function narrow(pattern: RegExp, rank: number): RegExp {
  const flags = pattern.flags.replace(/[dgy]/g, "");

  const repeat = (min: number, max = Number.POSITIVE_INFINITY): string => {
    const most = Math.min(max, reach(min, rank));
    return `{${min},${most === Number.POSITIVE_INFINITY ? "" : most}}`;
  };

  /** The printable members of a class, to write between brackets. */
  const printable = ({ raw }: AST.Node): string => {
    const member = new RegExp(raw, flags);
    return PRINTABLE.filter((char) => member.test(char))
      .map((char) => `\\x${char.charCodeAt(0).toString(16)}`)
      .join("");
  };

  /** `node`, with its children rewritten. */
  const within = (node: AST.Node, children: readonly AST.Node[]): string => {
    let [text, at] = ["", 0];
    for (const child of children) {
      text += node.raw.slice(at, child.start - node.start) + rewrite(child);
      at = child.end - node.start;
    }
    return text + node.raw.slice(at);
  };

  const rewrite = (node: AST.Node): string => {
    switch (node.type) {
      case "Alternative":
        return within(node, node.elements);
      case "Group":
      case "CapturingGroup":
        return within(node, node.alternatives);
      case "Quantifier":
        return rewrite(node.element) + repeat(node.min, node.max);
      case "CharacterClass":
        if (!node.negate) return within(node, node.elements);
        return printable(node) ? `[${printable(node)}]` : node.raw;
      case "CharacterSet": {
        if (node.kind === "property" || (node.kind !== "any" && node.kind !== "space" && !node.negate)) return node.raw;
        const members = node.raw === "\\s" ? "\\t-\\r " : printable(node);
        return node.parent.type === "CharacterClass" ? members : `[${members}]`;
      }
      case "Character":
        // Beside a set that is now spelt out, a bare hyphen would make a range.
        return node.raw === "-" ? "\\x2d" : node.raw;
      default:
        // Narrowing a look-around could widen the pattern.
        return node.raw;
    }
  };

  const { alternatives } = new RegExpParser().parseLiteral(String(pattern)).pattern;
  const margin = `[ -~]${repeat(0)}`;
  const isAnchor = (element: AST.Element | undefined, kind: string): boolean =>
    element?.type === "Assertion" && element.kind === kind;
  const whole = alternatives.map((alternative) => {
    const before = isAnchor(alternative.elements[0], "start") ? "" : pattern.sticky ? "^" : `^${margin}`;
    return before + rewrite(alternative) + (isAnchor(alternative.elements.at(-1), "end") ? "" : `${margin}$`);
  });
  // Under the m flag, other lines could surround the match. Only a pattern that spans lines needs it.
  const spansLines = /\\[nrs]|\(\?<?[=!]/.test(pattern.source);
  return new RegExp(whole.join("|"), spansLines ? flags : flags.replace("m", ""));
}
