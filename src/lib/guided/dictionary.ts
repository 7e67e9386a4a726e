import { type Part, setTo } from "../choice/edit.js";
import { listsOf } from "../choice/lists.js";
import type { Random } from "../choice/random.js";
import type { Node, Span } from "../choice/recording.js";
import type { Gen } from "../gen/gen.js";
import { stringMatching } from "../gen/regex/matching.js";
import type { Literal, Pattern } from "../random/literals.js";
import { layoutOf } from "./layout.js";
import { type Mutation, pickFrom, placeIn } from "./mutate.js";
import { wrap } from "./numbers.js";
import { bytesOf, spellingsOf, write } from "./words.js";

/** A constant in the code under test. These reach what no probe sees: sets, tables, patterns and library calls. */
export interface PlacedLiteral extends Omit<Literal, "value"> {
  /** The number of a site near it. Literals are listed in the order of these. */
  site: number;
  value: Literal["value"] | number[] | { members: PlacedLiteral[] };
  /** Set if it is part of a test and nothing is compared with it, as with a title or a setting. */
  isIncidental?: boolean;
}

const SAMPLES = 12;
const SPACE = 0x20;

/** Puts literals into cases: mostly those written near the site in focus, so that a large program is no harder. */
export class Dictionary {
  readonly mutations: readonly Mutation[];
  /** The index of the literal that is nearest to the site. */
  private centre = 0;
  private readonly spellings = new Map<PlacedLiteral, number[][]>();

  constructor(private readonly literals: readonly PlacedLiteral[]) {
    this.mutations =
      literals.length > 0 ? [...new Array(5).fill(this.putWords), this.addEntry, this.addEntry, this.putNumber] : [];
  }

  focus(site: number): void {
    let low = 0;
    for (let high = this.literals.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.literals[middle].site < site) low = middle + 1;
      else high = middle;
    }
    this.centre = low;
  }

  private readonly putWords: Mutation = (recording, { random }) => {
    const list = pickFrom(random, layoutOf(recording).texts);
    if (!list) return undefined;
    const codes = [...this.anyWord(random)];
    while (random.chance(0.25)) codes.push(...(random.chance(0.2) ? [SPACE] : []), ...this.anyWord(random));
    if (codes.length === 0) return undefined;
    if (random.chance(0.25)) return write(list, 0, list.elements.length, codes);
    if (random.chance(0.2)) codes.unshift(SPACE);
    if (random.chance(0.1)) codes.push(SPACE);
    const position = random.chance(0.15) ? 0 : placeIn(random, list);
    return write(list, position, random.pick([0, 0, codes.length, random.below(8), list.elements.length]), codes);
  };

  /** Adds an element that begins with a word to a list of strings, records or entries. The rest of it is random. */
  private readonly addEntry: Mutation = (recording, { random }) => {
    const text = pickFrom(random, layoutOf(recording).texts);
    const outer =
      text && listsOf(recording).findLast(({ span }) => span.from < text.span.from && span.to >= text.span.to);
    const model = text && outer?.elements.findLast(([first]) => first.from <= text.span.from);
    if (!text || !outer || !model) return undefined;
    let [span, parts] = text.to(this.anyWord(random).map((code) => [code])) as [Span, readonly Part[]];
    const before = (nodes: readonly Node[]): Node[] => nodes.filter((node) => node.to <= span.from);
    for (; span.parent && span.parent !== outer.span; span = span.parent) {
      parts = [{ traits: span.parent.traits, parts: [...before(span.parent.children), ...parts] }];
    }
    return outer.splice(placeIn(random, outer), 0, [[...before(model), ...parts]]);
  };

  private readonly putNumber: Mutation = (recording, { random }) => {
    const choice = pickFrom(random, layoutOf(recording).numbers);
    const { value } = this.anyLiteral(random);
    if (!choice || typeof value !== "number") return undefined;
    return [setTo(choice, wrap(choice.domain, value + random.pick([0, 0, 0, 1, -1])))];
  };

  private anyLiteral(random: Random): PlacedLiteral {
    const { literals, centre } = this;
    const reach = random.pick([4, 8, 16, 64, literals.length]);
    const literal =
      literals[random.between(Math.max(0, centre - reach), Math.min(literals.length - 1, centre + reach))];
    const { value } = literal;
    return typeof value === "object" && "members" in value ? random.pick(value.members) : literal;
  }

  private anyWord(random: Random): readonly number[] {
    let literal = this.anyLiteral(random);
    if (typeof literal.value === "number") literal = this.anyLiteral(random);
    if (!this.spellings.has(literal)) this.spellings.set(literal, spell(literal, random));
    return pickFrom(random, this.spellings.get(literal) as number[][]) ?? [];
  }
}

function spell({ value }: PlacedLiteral, random: Random): number[][] {
  if (typeof value === "string") return spellingsOf(value);
  if (Array.isArray(value)) return [value];
  if (typeof value === "number") {
    if (!Number.isInteger(value)) return spellingsOf(String(value));
    const bytes = bytesOf(value, Math.abs(value) < 2 ** 8 ? 1 : Math.abs(value) < 2 ** 16 ? 2 : 4);
    return [...spellingsOf(String(value)), bytes, bytes.toReversed()];
  }
  if ("members" in value) return [];
  const samples = matchesOf(value, 4 * SAMPLES, random);
  const shortest = [...new Set(samples)].sort((a, b) => a.length - b.length).slice(0, SAMPLES);
  return shortest.flatMap(spellingsOf);
}

const generators = new WeakMap<Pattern, Gen<string> | undefined>();

/** Strings that match a pattern of the code under test. */
export function matchesOf(literal: Pattern, count: number, random: Random): string[] {
  const seed = random.bits() >>> 1;
  try {
    if (!generators.has(literal)) {
      generators.set(literal, undefined);
      generators.set(literal, stringMatching(new RegExp(literal.pattern, literal.flags)));
    }
    return generators.get(literal)?.sample(count, seed) ?? [];
  } catch {
    // Not every pattern has a match that can be found.
    return [];
  }
}
