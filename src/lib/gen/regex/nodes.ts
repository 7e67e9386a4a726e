import { Alphabet } from "../../choice/alphabet.js";
import { Branches } from "../../choice/domain.js";
import { countLists, productOf, sumOf } from "../size.js";
import { type CharSet, sizeOf, wellFormed } from "./charset.js";

// What is left of a pattern once its flags are applied. Anchors and word boundaries have become look-around.

interface Measures {
  /** The fewest characters that it matches; infinite if it matches nothing. */
  readonly shortest: number;
  readonly longest: number;
  /** As `Drawable.size`. */
  readonly size: number;
}

export class Char implements Measures {
  readonly type = "char";
  readonly shortest: number;
  readonly longest = 1;
  readonly size: number;
  /** Those of `set` that are generated. */
  readonly drawn: CharSet;
  private cached?: Alphabet;

  constructor(readonly set: CharSet) {
    this.drawn = wellFormed(set);
    this.size = sizeOf(this.drawn);
    this.shortest = this.size > 0 ? 1 : Number.POSITIVE_INFINITY;
  }

  get alphabet(): Alphabet {
    this.cached ??= new Alphabet(this.drawn);
    return this.cached;
  }
}

export interface Sequence extends Measures {
  readonly type: "sequence";
  readonly items: readonly Node[];
  /** The fewest and the most characters that follow each item. */
  readonly after: readonly (readonly [shortest: number, longest: number])[];
}

export interface Either extends Measures {
  readonly type: "either";
  readonly options: readonly Node[];
  readonly branches: Branches;
  /** The text of each option, where which options there are depends on the engine's Unicode tables. */
  readonly spellings?: ReadonlyMap<Node, string>;
  /** The back-reference into a look-around of which the options are an outline. */
  readonly standsFor?: Reference;
}

export interface Repeat extends Measures {
  readonly type: "repeat";
  readonly body: Node;
  readonly min: number;
  readonly max: number;
  /** The groups inside, which forget their text at each round. */
  readonly groups: readonly number[];
  readonly isLazy?: boolean;
}

/** A group to which something refers back. */
export interface Group extends Measures {
  readonly type: "group";
  readonly id: number;
  readonly body: Node;
}

export interface Reference extends Measures {
  readonly type: "reference";
  /** More than one where alternatives share a name. */
  readonly groups: readonly number[];
  /** The characters that may stand for a captured one, when case is ignored. */
  readonly variants?: (code: number) => Char;
}

export interface Look extends Measures {
  readonly type: "look";
  readonly body: Node;
  readonly direction: Direction;
  readonly negate: boolean;
  /** Whether it says that no character lies in its direction. */
  readonly isEdge: boolean;
  /** How an error speaks of it. */
  readonly name: string;
}

export type Node = Char | Sequence | Either | Repeat | Group | Reference | Look;

export const AHEAD = 1;
export const BEHIND = -1;
export type Direction = typeof AHEAD | typeof BEHIND;

/** Where the text of each group begins and ends. */
export type Captures = Readonly<Record<number, readonly [start: number, end: number] | undefined>>;

export const EMPTY = sequence([]);
const NEVER = new Char([]);

export function isPossible(node: Node): boolean {
  return node.shortest < Number.POSITIVE_INFINITY;
}

/** A product in which nothing times infinity is nothing. */
export function times(count: number, length: number): number {
  return count <= 0 || length === 0 ? 0 : count * length;
}

export function sequence(parts: readonly Node[]): Node {
  const items = parts.flatMap((part) => (part.type === "sequence" ? part.items : part));
  if (items.length === 1) return items[0];
  const after: [number, number][] = [];
  let shortest = 0;
  let longest = 0;
  for (const item of items.toReversed()) {
    after.push([shortest, longest]);
    shortest += item.shortest;
    longest += item.longest;
  }
  return { type: "sequence", items, after: after.reverse(), shortest, longest, size: productOf(items) };
}

export function either(alternatives: readonly Node[]): Node {
  const options = alternatives.filter(isPossible);
  if (options.length <= 1) return options[0] ?? NEVER;
  const shortest = options.reduce((least, option) => Math.min(least, option.shortest), Number.POSITIVE_INFINITY);
  const longest = options.reduce((most, option) => Math.max(most, option.longest), 0);
  return { type: "either", options, branches: new Branches(options.length), shortest, longest, size: sumOf(options) };
}

export function repeat(body: Node, min: number, max: number, groups: readonly number[] = []): Node {
  if (max === 0) return EMPTY;
  if (!isPossible(body) || body.longest === 0) return min === 0 ? EMPTY : body;
  const lists = countLists(body.size, { min, max });
  // An optional round is never empty, which leaves fewer sequences than lists.
  const size = body.shortest === 0 && min < max && Number.isFinite(lists) ? Number.NaN : lists;
  const shortest = times(min, body.shortest);
  return { type: "repeat", body, min, max, groups, shortest, longest: max * body.longest, size };
}

export function group(id: number, body: Node): Group {
  return { type: "group", id, body, shortest: body.shortest, longest: body.longest, size: body.size };
}

export function look(name: string, direction: Direction, negate: boolean, body: Node, isEdge = false): Look {
  return { type: "look", name, direction, negate, body, isEdge, shortest: 0, longest: 0, size: 1 };
}

/** Whether every match of `node` touches the string's start (`BEHIND`) or its end (`AHEAD`). */
export function isAnchored(node: Node, side: Direction): boolean {
  switch (node.type) {
    case "sequence":
      return node.items.some((item) => isAnchored(item, side));
    case "either":
      return node.options.every((option) => isAnchored(option, side));
    case "repeat":
      return node.min > 0 && isAnchored(node.body, side);
    case "group":
      return isAnchored(node.body, side);
    case "look":
      return node.direction === side ? node.isEdge : !node.negate && isAnchored(node.body, side);
    default:
      return false;
  }
}

export function forget(captures: Captures, groups: readonly number[]): Captures {
  return groups.length === 0 ? captures : { ...captures, ...Object.fromEntries(groups.map((id) => [id, undefined])) };
}

/** A group that has captured nothing stands for the empty string. */
export function captured(captures: Captures, { groups }: Reference): readonly [start: number, end: number] {
  for (const id of groups) if (captures[id]) return captures[id];
  return [0, 0];
}
