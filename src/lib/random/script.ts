import type { Branches, Domain } from "../choice/domain.js";
import type { FloatRange } from "../choice/floats.js";
import type { Random } from "../choice/random.js";
import { relativeChar } from "./chars.js";
import { relativeFloat } from "./floats.js";
import { relative } from "./relations.js";

/** Choices that a random case follows for a while: a generator's proposal, or a copy of an earlier value. */
export class Script {
  isPlaying = false;
  private choices: ArrayLike<number> = [];
  private position = 0;
  private end = 0;
  private isCopy = false;
  /** The position of the one choice of a copy that is to differ, or -1. */
  private changedAt = -1;

  constructor(private readonly random: Random) {}

  /** How many choices are left of a proposal, which is followed whatever the size of the case. 0 for a copy. */
  get owed(): number {
    return this.isPlaying && !this.isCopy ? this.end - this.position : 0;
  }

  propose(choices: readonly number[]): void {
    this.load(choices, 0, choices.length);
    this.isCopy = false;
  }

  /** Repeats `choices` from `start` to `end`: exactly, or so that the two values differ a little. */
  copy(choices: ArrayLike<number>, start: number, end: number, isExact: boolean): void {
    this.load(choices, start, end);
    this.isCopy = true;
    this.changedAt = -1;
    if (isExact) return;
    const { random } = this;
    const roll = random.below(8);
    // The first and last two choices are the sign or first element, and the last element or where it all ends.
    const edges = [start, start + 1, end - 2, end - 1, end - 1];
    // In a list of simple elements, skipping pairs of choices leaves its tail.
    if (roll === 0) this.position += 2 * random.below(Math.floor((end - start) / 2));
    else this.changedAt = roll <= edges.length ? edges[roll - 1] : start + random.below(end - start);
  }

  /** The next choice. A copy that does not fit stops, and leaves this choice and the rest to chance. */
  next(domain: Domain): number | undefined {
    const isChanged = this.isCopy && this.position === this.changedAt;
    const original = this.choices[this.position++];
    this.isPlaying = this.position < this.end;
    if (!this.isCopy) return domain.fit(original);

    // A collection that ends sooner or later than the original has nothing more to copy.
    if (isChanged && domain.kind === "more" && domain.size > 1) this.isPlaying = false;
    const value = isChanged ? domain.fit(this.vary(original, domain)) : original;
    const isAllowed = domain.kind !== "branch" || (domain as Branches).weights?.[value] !== 0;
    if (isAllowed && Object.is(domain.fit(value), value)) return value;
    this.isPlaying = false;
    return undefined;
  }

  private load(choices: ArrayLike<number>, start: number, end: number): void {
    this.choices = choices;
    this.position = start;
    this.end = end;
    this.isPlaying = start < end;
  }

  private vary(value: number, domain: Domain): number {
    const { random } = this;
    if (domain.kind === "candidate") return value;
    if (domain.kind === "more") return 1 - value;
    if (domain.kind === "branch") return (value + 1 + random.below(domain.size - 1)) % domain.size;
    if (domain.kind === "float") return relativeFloat(random, value, value, (domain as FloatRange).bits);
    return domain.kind === "char" ? relativeChar(random, domain.fit(value)) : relative(random, value, value);
  }
}
