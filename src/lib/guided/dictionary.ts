import type { Random } from "../choice/random.js";
import { stringMatching } from "../gen/regex/matching.js";
import { gapIn, type Mutation, pickFrom } from "./mutate.js";
import { wrap } from "./numbers.js";
import { CLOSE, countOf, type Mark, STOP, Tape } from "./tape.js";
import { bytesOf, spellingsOf, textsOf, write } from "./words.js";

/** A constant in the code under test. These reach what no probe sees: sets, tables, patterns and library calls. */
export interface Literal {
  /** The number of a site near it. Literals are listed in the order of these. */
  site: number;
  value: string | number | number[] | { pattern: string; flags: string } | { members: Literal[] };
}

const SAMPLES = 12;
const SPACE = 0x20;

/** Puts literals into cases: mostly those written near the site in focus, so that a large program is no harder. */
export class Dictionary {
  readonly mutations: readonly Mutation[];
  /** The index of the literal that is nearest to the site. */
  private centre = 0;
  private readonly spellings = new Map<Literal, number[][]>();

  constructor(private readonly literals: readonly Literal[]) {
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

  private readonly putWords: Mutation = (tape, { random }) => {
    const list = pickFrom(random, textsOf(tape));
    if (!list) return undefined;
    const codes = [...this.anyWord(random)];
    while (random.chance(0.25)) codes.push(...(random.chance(0.2) ? [SPACE] : []), ...this.anyWord(random));
    if (codes.length === 0) return undefined;
    if (random.chance(0.25)) return write(tape, list, 0, countOf(list), codes);
    if (random.chance(0.2)) codes.unshift(SPACE);
    if (random.chance(0.1)) codes.push(SPACE);
    const position = random.chance(0.15) ? 0 : gapIn(random, list);
    return write(tape, list, position, random.pick([0, 0, codes.length, random.below(8), countOf(list)]), codes);
  };

  /** Adds an element that begins with a word to a list of strings, records or entries. The rest of it is random. */
  private readonly addEntry: Mutation = (tape, { random }) => {
    const start = pickFrom(random, textsOf(tape))?.edges[0] ?? 0;
    const outer = tape.layout.lists.findLast(({ edges }) => edges[0] < start && start < edges[edges.length - 1]);
    if (!outer) return undefined;
    const head = tape.slice(outer.edges.findLast((edge) => edge < start) as number, start);
    const depth = head.marks.reduce((sum: number, mark) => sum + +(typeof mark === "string") - +(mark === CLOSE), 0);
    const tail = Tape.of(STOP, ...new Array<Mark>(Math.max(0, depth)).fill(CLOSE));
    const at = outer.edges[gapIn(random, outer)];
    return tape.replace(at, at, [head, Tape.text(this.anyWord(random)), tail]);
  };

  private readonly putNumber: Mutation = (tape, { random }) => {
    const at = pickFrom(random, tape.layout.numbers);
    const { value } = this.anyLiteral(random);
    if (at === undefined || typeof value !== "number") return undefined;
    return tape.with(at, wrap(tape.domainAt(at), value + random.pick([0, 0, 0, 1, -1])));
  };

  private anyLiteral(random: Random): Literal {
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

function spell({ value }: Literal, random: Random): number[][] {
  if (typeof value === "string") return spellingsOf(value);
  if (Array.isArray(value)) return [value];
  if (typeof value === "number") {
    if (!Number.isInteger(value)) return spellingsOf(String(value));
    const bytes = bytesOf(value, Math.abs(value) < 2 ** 8 ? 1 : Math.abs(value) < 2 ** 16 ? 2 : 4);
    return [...spellingsOf(String(value)), bytes, bytes.toReversed()];
  }
  if ("members" in value) return [];
  try {
    const samples = stringMatching(new RegExp(value.pattern, value.flags)).sample(4 * SAMPLES, random.bits() >>> 1);
    const shortest = [...new Set(samples)].sort((a, b) => a.length - b.length).slice(0, SAMPLES);
    return shortest.flatMap(spellingsOf);
  } catch {
    // Not every pattern has a match that can be found.
    return [];
  }
}
