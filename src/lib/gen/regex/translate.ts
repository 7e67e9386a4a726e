import { type AST, visitRegExpAST } from "@eslint-community/regexpp";
import { type CharSet, charsMatching, complement, intersect, LAST_CODE, SURROGATES, union } from "./charset.js";
import { emojiCandidates, PARTLY_KNOWN } from "./emoji.js";
import {
  AHEAD,
  BEHIND,
  Char,
  type Direction,
  EMPTY,
  either,
  group,
  look,
  type Node,
  type Reference,
  repeat,
  sequence,
} from "./nodes.js";

type Class = AST.CharacterClass | AST.CharacterSet | AST.ExpressionCharacterClass;

const ENDLESS = Number.POSITIVE_INFINITY;
const MAX_OUTLINE_DEPTH = 4;
const LINE_BREAKS: CharSet = [
  [0x0a, 0x0a],
  [0x0d, 0x0d],
  [0x2028, 0x2029],
];
const ANYTHING = new Char([[0, LAST_CODE]]);

/** Turns syntax into nodes, and notes what the nodes alone do not say. */
export class Translator {
  /** The names of the constructs that the nodes only approximate, so that each string has to be tested. */
  readonly doubts: string[] = [];
  /** The classes that hold no character. */
  readonly empties: string[] = [];
  /** Whether some matches are out of reach. */
  isPartial = false;
  hasReferences = false;
  /** Whether something refers back into a look-around. */
  hasHiddenGroups = false;
  /** The groups whose outline is being made: what they may capture, with their assertions left out. */
  private readonly outlined: AST.CapturingGroup[] = [];

  constructor(
    private flags: string,
    /** The greatest character that a string may hold. */
    private readonly lastCode: number,
  ) {}

  /** Any characters at all. */
  filler(min: number): Node {
    return repeat(this.charOf(ANYTHING.set), min, ENDLESS);
  }

  sequence(elements: readonly AST.Element[]): Node {
    return sequence(elements.map((element) => this.element(element)));
  }

  private either(alternatives: readonly AST.Alternative[]): Node {
    return either(alternatives.map(({ elements }) => this.sequence(elements)));
  }

  private element(node: AST.Element): Node {
    switch (node.type) {
      case "Character":
        return this.checked(node, this.literal(node.value, this.classFlags));
      case "Group":
        return this.modified(node);
      case "CapturingGroup": {
        const body = this.either(node.alternatives);
        return node.references.length === 0 || this.isOutline ? body : group(node.start, body);
      }
      case "Quantifier":
        return this.quantifier(node);
      case "Backreference":
        return this.reference(node);
      case "Assertion":
        return this.isOutline ? EMPTY : this.assertion(node);
      default:
        return this.class(node);
    }
  }

  private get isOutline(): boolean {
    return this.outlined.length > 0;
  }

  private get isUnicode(): boolean {
    return /[uv]/.test(this.flags);
  }

  private get classFlags(): string {
    return this.flags.replace(/[^isuv]/g, "");
  }

  private charOf(set: CharSet): Char {
    return new Char(intersect(set, [[0, this.lastCode]]));
  }

  private literal(code: number, flags: string): Char {
    const text = String.fromCodePoint(code);
    if (!flags.includes("i") || text.toLowerCase() === text.toUpperCase()) return this.charOf([[code, code]]);
    const hex = code.toString(16).padStart(4, "0");
    return this.charOf(charsMatching(code > 0xffff ? `\\u{${hex}}` : `\\u${hex}`, flags));
  }

  private checked(node: AST.Node, char: Char): Char {
    if (char.size === 0) this.empties.push(node.raw);
    // Two halves side by side would be read as one character.
    if (this.isUnicode && intersect(char.drawn, SURROGATES).length > 0) this.doubt("the lone surrogate", node);
    return char;
  }

  private class(node: Class): Node {
    const flags = this.classFlags;
    const { written, named } = flags.includes("v") ? this.stringsIn(node) : { written: [], named: [] };
    const strings = [...written, ...named];
    if (strings.length === 0) return this.checked(node, this.charOf(charsMatching(node.raw, flags)));
    this.doubt("the class", node);
    const whole = new RegExp(`^${node.raw}$`, flags);
    const members = [...new Set(strings)].filter((text) => [...text].length !== 1 && whole.test(text));
    const literal = (text: string): Node =>
      sequence(Array.from(text, (c) => this.literal(c.codePointAt(0) as number, flags)));
    const spellings = new Map(members.filter((text) => !written.includes(text)).map((text) => [literal(text), text]));
    const emoji = either([...spellings.keys()]);
    return either([
      this.checked(node, this.charOf(charsMatching(`[${node.raw}&&\\p{Any}]`, flags))),
      ...members.filter((text) => written.includes(text)).map(literal),
      emoji.type === "either" ? { ...emoji, spellings } : emoji,
    ]);
  }

  /** The strings that a class writes out or names by a property. The engine works out which of them it holds. */
  private stringsIn(node: Class): { written: string[]; named: readonly string[] } {
    const written: string[] = [];
    let named: readonly string[] = [];
    visitRegExpAST(node, {
      onStringAlternativeEnter: ({ elements }) => written.push(String.fromCodePoint(...elements.map((c) => c.value))),
      onCharacterSetEnter: (set) => {
        if (set.kind !== "property" || !set.strings) return;
        named = emojiCandidates();
        this.isPartial ||= PARTLY_KNOWN.test(set.key);
      },
    });
    return { written, named };
  }

  private modified({ modifiers, alternatives }: AST.Group): Node {
    const outer = this.flags;
    const kept = [...outer].filter((flag) => !modifiers?.raw.includes(flag));
    this.flags = kept.join("") + (modifiers?.add.raw ?? "");
    const body = this.either(alternatives);
    this.flags = outer;
    return body;
  }

  private quantifier({ element, min, max, greedy }: AST.Quantifier): Node {
    let body = this.element(element);
    // Without the u flag, a class that takes every surrogate takes an astral character as two rounds.
    if (body.type === "char" && max === ENDLESS && !this.isUnicode) {
      const takesPairs = intersect(complement(body.set), SURROGATES).length === 0;
      if (takesPairs) body = this.charOf(union(body.set, [[0x10000, LAST_CODE]]));
    }
    const groups: number[] = [];
    visitRegExpAST(element, {
      onCapturingGroupEnter: ({ references, start }) => references.length > 0 && groups.push(start),
    });
    const node = repeat(body, min, max, groups);
    return greedy || node.type !== "repeat" ? node : { ...node, isLazy: true };
  }

  private reference(node: AST.Backreference): Node {
    this.doubt("the back-reference", node);
    this.hasReferences = true;
    // A group has captured nothing while it is still open.
    const groups = [node.resolved].flat().filter((each) => !encloses(each, node));
    const outlines = groups.map((each) => this.outline(each));
    if (this.isOutline || groups.length === 0) return either([...outlines, EMPTY]);
    const flags = this.classFlags;
    const variants = flags.includes("i") ? (code: number) => this.literal(code, flags) : undefined;
    const longest = Math.max(...outlines.map((outline) => outline.longest));
    const size = variants ? Number.NaN : 1;
    const ids = groups.map((each) => each.start);
    const exact: Reference = { type: "reference", groups: ids, variants, shortest: 0, longest, size };
    if (!groups.some((each) => isHiddenFrom(each, node))) return exact;
    // What a look-around captures is not known while the string is being made.
    this.hasHiddenGroups = true;
    const outline = either([...outlines, EMPTY]);
    return outline.type === "either" ? { ...outline, standsFor: exact } : outline;
  }

  private outline(node: AST.CapturingGroup): Node {
    // Groups may refer to each other in a circle, or in a chain that doubles at each link.
    if (this.outlined.length >= MAX_OUTLINE_DEPTH) return this.filler(0);
    this.outlined.push(node);
    const outline = this.either(node.alternatives);
    this.outlined.pop();
    return outline;
  }

  private assertion(node: AST.Assertion): Node {
    switch (node.kind) {
      case "start":
      case "end": {
        const isEdge = !this.flags.includes("m");
        const barred = isEdge ? ANYTHING : new Char(complement(LINE_BREAKS));
        return look(this.doubt("the anchor", node), node.kind === "end" ? AHEAD : BEHIND, true, barred, isEdge);
      }
      case "word": {
        const name = this.doubt("the word boundary", node);
        const word = new Char(charsMatching("\\w", this.classFlags));
        const side = (direction: Direction, isWord: boolean): Node => look(name, direction, !isWord, word);
        const ways = [true, false].map((isWord) =>
          sequence([side(BEHIND, isWord), side(AHEAD, isWord === node.negate)]),
        );
        return look(name, AHEAD, false, either(ways));
      }
      default: {
        const isAhead = node.kind === "lookahead";
        const name = this.doubt(isAhead ? "the look-ahead" : "the look-behind", node);
        return look(name, isAhead ? AHEAD : BEHIND, node.negate, this.either(node.alternatives));
      }
    }
  }

  private doubt(kind: string, { raw }: AST.Node): string {
    const name = `${kind} ${raw}`;
    this.doubts.push(name);
    return name;
  }
}

/** Whether `group` lies in a look-around that `reference` is outside. */
function isHiddenFrom(group: AST.CapturingGroup, reference: AST.Backreference): boolean {
  for (let node = group as AST.Node | null; node; node = node.parent) {
    if (node.type === "Assertion") return !encloses(node, reference);
  }
  return false;
}

function encloses(outer: AST.Node, inner: AST.Node): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
