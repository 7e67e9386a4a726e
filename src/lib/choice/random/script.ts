import type { Dice } from "../dice.js";
import type { Branches, Domain } from "../domain.js";
import type { FloatRange } from "../floats.js";
import { relativeChar } from "./chars.js";
import { relativeFloat } from "./floats.js";
import { relative } from "./relations.js";

/** Choices that a random case follows for a while: a generator's proposal, or a copy of an earlier value. */
export class Script {
  isPlaying = false;
  private choices: ArrayLike<number> = [];
  private cue = 0;
  private end = 0;
  private isCopy = false;
  /** The position of the one choice of a copy that is to differ, or -1. */
  private twist = -1;

  constructor(private readonly dice: Dice) {}

  propose(choices: readonly number[]): void {
    this.load(choices, 0, choices.length);
    this.isCopy = false;
  }

  /** Repeats `choices` from `start` to `end`: exactly, or so that the two values differ a little. */
  copy(choices: ArrayLike<number>, start: number, end: number, isExact: boolean): void {
    this.load(choices, start, end);
    this.isCopy = true;
    this.twist = -1;
    if (isExact) return;
    const { dice } = this;
    const roll = dice.below(8);
    // The first and last two choices are the sign or first element, and the last element or where it all ends.
    const edges = [start, start + 1, end - 2, end - 1, end - 1];
    // In a list of simple elements, skipping pairs of choices leaves its tail.
    if (roll === 0) this.cue += 2 * dice.below(Math.floor((end - start) / 2));
    else this.twist = roll <= edges.length ? edges[roll - 1] : start + dice.below(end - start);
  }

  /** The next choice. A copy that does not fit stops, and leaves this choice and the rest to chance. */
  next(domain: Domain): number | undefined {
    const isTwisted = this.isCopy && this.cue === this.twist;
    const original = this.choices[this.cue++];
    this.isPlaying = this.cue < this.end;
    if (!this.isCopy) return domain.fit(original);

    // A collection that ends sooner or later than the original has nothing more to copy.
    if (isTwisted && domain.kind === "more" && domain.size > 1) this.isPlaying = false;
    const value = isTwisted ? domain.fit(this.vary(original, domain)) : original;
    const isAllowed = domain.kind !== "branch" || (domain as Branches).weights?.[value] !== 0;
    if (isAllowed && Object.is(domain.fit(value), value)) return value;
    this.isPlaying = false;
    return undefined;
  }

  private load(choices: ArrayLike<number>, start: number, end: number): void {
    this.choices = choices;
    this.cue = start;
    this.end = end;
    this.isPlaying = start < end;
  }

  private vary(value: number, domain: Domain): number {
    const { dice } = this;
    if (domain.kind === "more") return 1 - value;
    if (domain.kind === "branch") return (value + 1 + dice.below(domain.size - 1)) % domain.size;
    if (domain.kind === "float") return relativeFloat(dice, value, value, (domain as FloatRange).bits);
    return domain.kind === "char" ? relativeChar(dice, domain.fit(value)) : relative(dice, value, value);
  }
}
