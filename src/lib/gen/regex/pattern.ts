import { type AST, RegExpParser } from "@eslint-community/regexpp";
import type { Lengths } from "../../choice/domain.js";
import { AHEAD, BEHIND, EMPTY, either, isAnchored, type Node, sequence } from "./nodes.js";
import { Translator } from "./translate.js";

/** A regular expression, ready to make whole strings from. */
export interface Pattern
  extends Pick<Translator, "doubts" | "empties" | "isPartial" | "hasReferences" | "hasHiddenGroups"> {
  readonly root: Node;
  /** The lengths that its strings can have. */
  readonly lengths: Lengths;
}

export function compile(expression: RegExp, lastCode: number): Pattern {
  const { alternatives } = new RegExpParser().parseLiteral(String(expression)).pattern;
  const translator = new Translator(expression.flags, lastCode);
  const margin = either([EMPTY, translator.filler(1)]);
  // An anchor at either end is met by leaving out the margin there.
  const isAnchor = (element: AST.Element | undefined, kind: string): boolean =>
    element?.type === "Assertion" && element.kind === kind && !expression.multiline;

  const options = alternatives.map(({ elements }) => {
    const starts = isAnchor(elements[0], "start");
    const ends = isAnchor(elements.at(-1), "end");
    const body = translator.sequence(elements.slice(starts ? 1 : 0, ends ? -1 : undefined));
    const before = starts || expression.sticky || isAnchored(body, BEHIND) ? EMPTY : margin;
    return sequence([before, body, ends || isAnchored(body, AHEAD) ? EMPTY : margin]);
  });
  const root = either(options);
  const { doubts, empties, isPartial, hasReferences, hasHiddenGroups } = translator;
  return { root, lengths: lengthsOf(root), doubts, empties, isPartial, hasReferences, hasHiddenGroups };
}

/** Heeds look-aheads such as `^(?=.{8,64}$)`, which chance would seldom meet. */
function lengthsOf(root: Node): Lengths {
  let { shortest: min, longest: max } = root;
  let before = 0;
  for (const item of root.type === "sequence" ? root.items : []) {
    if (item.type === "look" && item.direction === AHEAD && !item.negate && item.body.shortest <= root.longest) {
      min = Math.max(min, item.body.shortest);
      if (isAnchored(item.body, AHEAD)) max = Math.min(max, before + item.body.longest);
    }
    before += item.longest;
  }
  // Look-aheads that contradict the rest are left for the search to name.
  return min <= max ? { min, max } : { min: root.shortest, max: root.longest };
}
