import { type Alphabet, textOf } from "../choice/alphabet.js";
import type { Domain, IntegerRange, Lengths } from "../choice/domain.js";
import type { Progress } from "../choice/provider.js";
import { Random } from "../choice/random.js";
import type { Traits } from "../choice/traits.js";
import { DEFAULT_SIZE, RandomProvider } from "./provider.js";
import { codesOf } from "./words.js";

export interface Pattern {
  pattern: string;
  flags: string;
}

/** A constant in the code under test. */
export interface Literal {
  value: string | number | Pattern;
  /** Set if the code compares something with it; to "length" if that is a length. */
  role?: "compared" | "length";
  /** The title of the property in whose declaration it stands. No other property uses it. */
  owner?: string;
}

/** Names the global in which the Vite plugin puts the literals of the file that is running. */
export const LITERALS = "proptest.literals";

/** The first cases stay small and plain. */
const FIRST_TURN = 8;
/** One case in so many takes literals: until each literal has had its rounds, and from then on. */
const PERIOD = { early: 4, late: 32 };
const ROUNDS = 40;
/** How far to look for a literal that suits a choice. */
const REACH = 24;
const MAX_LENGTH = 10_000;
/** The first characters of an alphabet, which are letters and digits if it has those. */
const PLAIN_CHARS = 62;

/**
 * Random choices that now and then take the literals of the code under test. Such a case focuses on one literal, each
 * in turn, and takes those written near it too, since one condition often has several. The other cases are as they
 * would be without literals.
 */
export class LiteralProvider extends RandomProvider {
  private readonly own: Random;
  private readonly compared: readonly Literal[];
  /** Where the turns begin, so that runs which are too short for every literal differ in those that they get to. */
  private readonly offset: number;
  private pool: readonly Literal[] = [];
  private focus = 0;
  /** The chance that a value of this case takes a literal. */
  private rate = 0;
  /** Whether values take the literal in focus, those that follow it one by one, or any near it. */
  private order: "same" | "next" | "near" = "same";
  private isExact = true;
  private hasLongList = false;

  constructor(
    stream: string,
    private readonly maxSize: number,
    private readonly literals: readonly Literal[],
    private readonly matchesOf: (pattern: Pattern, count: number, random: Random) => string[],
  ) {
    super(stream, maxSize, true);
    this.own = new Random(`${stream}\nliterals`);
    this.compared = literals.filter(({ role }) => role);
    this.offset = this.own.below(2 ** 20);
  }

  override seek(index: number, attempt = 0): this {
    super.seek(index, attempt);
    const { own, literals, compared } = this;
    const turn = index + attempt - FIRST_TURN;
    const period = turn < PERIOD.early * ROUNDS * literals.length ? PERIOD.early : PERIOD.late;
    this.rate = 0;
    if (turn < 0 || turn % period !== 0) return this;

    // Those that are compared get three turns in four, and share the fourth with the rest.
    const count = turn / period;
    const isFourth = count % 4 === 3;
    const nth = compared.length === 0 ? count : isFourth ? count >> 2 : count - (count >> 2);
    this.pool = isFourth || compared.length === 0 ? literals : compared;
    this.focus = (this.offset + nth) % this.pool.length;
    const isFirstRound = nth < this.pool.length;
    own.reset(index, attempt);
    this.rate = isFirstRound ? 0.95 : own.pick([0.3, 0.6, 0.95, 0.95]);
    this.order = isFirstRound ? "same" : own.pick(["same", "next", "next", "near"] as const);
    this.isExact = isFirstRound || own.chance(0.5);
    this.hasLongList = false;
    this.followsSpans = true;
    return this;
  }

  override choose(domain: Domain, progress: Progress): number {
    const value = this.takesLiterals && isNumeric(domain) ? this.numberIn(domain) : undefined;
    return value ?? super.choose(domain, progress);
  }

  override planValues(domain: Domain, count: number, progress: Progress): boolean {
    if (!super.planValues(domain, count, progress)) return false;
    if (this.rate === 0 || !isNumeric(domain)) return true;
    const { values, length } = progress;
    for (let i = length; i < length + count; i++) values[i] = this.numberIn(domain) ?? values[i];
    return true;
  }

  override planLength(lengths: Lengths, alphabet: Alphabet | undefined, progress: Progress): number {
    if (!this.takesLiterals || lengths.spread) return super.planLength(lengths, alphabet, progress);
    const length = this.length(lengths);
    const text = length === undefined && alphabet && this.text(lengths, alphabet);
    if (text) return this.planText(lengths, text);
    const planned = super.planLength(lengths, alphabet, progress);
    return length ?? planned;
  }

  /** A wide bigint takes several choices. */
  override enter(traits: Traits, size: number, progress: Progress): void {
    super.enter(traits, size, progress);
    const { wide } = traits;
    if (this.rate === 0 || !wide) return;
    this.steer(() => {
      const value = this.number((each) => Number.isInteger(each) && each >= wide.min && each <= wide.max, false);
      return value === undefined ? undefined : wide.write(BigInt(value));
    });
  }

  override retry(start: number, attempt: number): boolean {
    // A filter may refuse every literal.
    this.rate *= 0.7;
    return super.retry(start, attempt);
  }

  private get takesLiterals(): boolean {
    return this.rate > 0 && !this.isScripted;
  }

  /** What `convert` makes of the first literal that it can use. */
  private take<T>(convert: (value: Literal["value"]) => T | undefined): T | undefined {
    const { own, pool, order } = this;
    if (!own.chance(this.rate)) return undefined;
    const first = this.focus + (order === "near" ? 4 * pool.length + own.between(-4, 4) : 0);
    for (let at = first; at < first + Math.min(REACH, pool.length); at++) {
      const result = convert(pool[at % pool.length].value);
      if (result === undefined) continue;
      if (order === "next") this.focus = (at + 1) % pool.length;
      return result;
    }
    return undefined;
  }

  private numberIn(domain: Domain): number | undefined {
    return this.number((each) => domain.fit(each) === each, domain.kind === "float");
  }

  private number(fits: (value: number) => boolean, isFloat: boolean): number | undefined {
    const { own } = this;
    return this.take((value) => {
      if (typeof value !== "number" || !fits(value)) return undefined;
      if (this.isExact) return value;
      const step = isFloat ? own.pick([1, own.fraction(), Math.abs(value) * Number.EPSILON]) : 1;
      const neighbour = own.pick([value, value + step, value + step, value - step, value - step, -value]);
      return fits(neighbour) ? neighbour : value;
    });
  }

  /** Long lists are slow, so only what the code compares a length with may pass `size`, and only once in a case. */
  private length({ min, max }: Lengths): number | undefined {
    const { own, maxSize } = this;
    const { value, role } = this.pool[this.focus];
    if (typeof value !== "number" || !Number.isInteger(value)) return undefined;
    const mayBeLong = role === "length" && maxSize >= DEFAULT_SIZE && !this.hasLongList;
    const length = value + (this.isExact ? 0 : own.pick([-1, 1, 1]));
    if (length < min || length > Math.min(max, min + (mayBeLong ? MAX_LENGTH : maxSize))) return undefined;
    const share = role === "length" ? 0.8 * Math.min(1, Math.sqrt(maxSize / length)) : 0.1;
    if (!own.chance(this.rate * share)) return undefined;
    this.hasLongList ||= length > maxSize;
    if (this.order === "next") this.focus = (this.focus + 1) % this.pool.length;
    return length;
  }

  /** The characters of a string that is a literal, is nearly one, or holds one. */
  private text({ min, max }: Lengths, alphabet: Alphabet): number[] | undefined {
    const { own } = this;
    const fits = (codes: number[]): boolean =>
      codes.length <= Math.min(max, min + 3 * this.maxSize) && codes.every((code) => alphabet.has(code));
    const word = this.take((value) => {
      const codes = codesOf(this.spell(value));
      return codes.length > 0 && fits(codes) ? codes : undefined;
    });
    if (!word) return undefined;
    const plain = (count: number): number[] =>
      Array.from({ length: count }, () => alphabet.at(own.below(Math.min(alphabet.size, PLAIN_CHARS))));
    const varied = this.isExact ? word : this.vary(word, () => plain(1 + own.below(6)));
    const codes = fits(varied) ? varied : word;
    return codes.length < min ? codes.concat(plain(min - codes.length)) : codes;
  }

  private spell(value: Literal["value"]): string {
    const { own } = this;
    if (typeof value === "string") return value;
    if (typeof value === "object") return this.matchesOf(value, 1, own)[0] ?? "";
    if (!own.chance(0.2)) return "";
    const isCode = Number.isInteger(value) && value >= 0 && value <= 0x10ffff;
    return isCode && own.chance(0.5) ? String.fromCodePoint(value) : String(value);
  }

  private vary(word: number[], plain: () => number[]): number[] {
    const { own } = this;
    const another = (): number[] => codesOf(this.take((value) => this.spell(value) || undefined) ?? "");
    const text = textOf(word);
    return own.pick([
      () => [...word, ...plain()],
      () => [...plain(), ...word],
      () => [...plain(), ...word, ...plain()],
      () => [...word, ...another()],
      () => [...word, ...plain(), ...another()],
      () => [...plain(), ...word, ...plain(), ...another(), ...plain()],
      () => codesOf(text === text.toLowerCase() ? text.toUpperCase() : text.toLowerCase()),
      () => word.slice(0, -1),
    ])();
  }
}

/** A range with a bias has a distribution of its own to keep to. */
function isNumeric(domain: Domain): boolean {
  return (domain.kind === "float" || domain.kind === "integer") && (domain as IntegerRange).bias === undefined;
}
