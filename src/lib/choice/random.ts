import type { Alphabet } from "./alphabet.js";
import { Dice } from "./dice.js";
import type { Branches, Domain, IntegerRange, Lengths } from "./domain.js";
import type { FloatRange } from "./floats.js";
import { type Proposal, Source } from "./source.js";

export const DEFAULT_SIZE = 100;
const MAX_RETRIES = 100;
const RAMP_CASES = 100;
const SPECIAL_FLOATS = [0, -0, 1, -1, 0.5, 0.1, Number.MIN_VALUE, Number.NaN];

/** Random choices, biased towards the values at which programs break. */
export class RandomSource extends Source {
  /** The number of the case being made. */
  index = 0;
  private readonly dice: Dice;
  private size = 0;
  private nodesLeft = 0;
  private script: readonly number[] = [];
  private cue = 0;

  constructor(
    stream: string,
    private readonly fullSize: number,
  ) {
    super();
    this.dice = new Dice(stream);
  }

  /** Starts case `index`; `attempt` counts the tries at it that were discarded. */
  begin(index: number, attempt: number): void {
    this.reset();
    this.dice.reset(index, attempt);
    this.index = index;
    this.size = Math.ceil(this.fullSize * Math.min(1, (index + attempt + 1) / RAMP_CASES));
    this.cue = this.script.length;
  }

  choose(domain: Domain): number {
    if (this.cue < this.script.length) return this.record(domain.fit(this.script[this.cue++]));
    return this.record(domain.at(this.dice.below(Math.min(domain.size, 2 ** 53))));
  }

  override integer(range: IntegerRange): number {
    if (this.cue < this.script.length) return this.choose(range);
    return this.record(range.fit(range.bias?.(this.dice) ?? this.pickInteger(range)));
  }

  override float(range: FloatRange): number {
    if (this.cue < this.script.length) return this.choose(range);
    const { dice } = this;
    const { min, max } = range;
    if (dice.chance(0.2)) return this.record(range.fit(dice.pick([min, max, ...SPECIAL_FLOATS])));
    const share = dice.fraction();
    const bounded = Number.isFinite(max - min);
    return this.record(range.fit(bounded ? min + share * (max - min) : (share - 0.5) * 2 ** dice.between(-8, 64)));
  }

  override char(alphabet: Alphabet): number {
    if (this.cue < this.script.length || this.dice.chance(0.2)) return this.choose(alphabet);
    return this.record(alphabet.at(this.dice.below(Math.min(alphabet.size, 128))));
  }

  override branch(branches: Branches): number {
    const { weights } = branches;
    if (!weights || this.cue < this.script.length) return this.choose(branches);
    let roll = this.dice.fraction() * weights.reduce((a, b) => a + b);
    let index = 0;
    while (index < weights.length - 1 && roll >= weights[index]) roll -= weights[index++];
    return this.record(index);
  }

  override descend(): boolean {
    if (this.cue < this.script.length) return super.descend();
    if (this.depth === 0) this.nodesLeft = this.dice.below(this.size + 1);
    return this.record(this.nodesLeft > 0 && this.dice.chance(0.6) && this.nodesLeft-- > 0 ? 1 : 0) === 1;
  }

  override planLength({ min, max }: Lengths): number {
    if (min === max) return min;
    const reach = this.dice.chance(0.1) && this.length < 1000 ? this.size : Math.ceil(this.size / 10);
    return this.dice.between(min, Math.min(max, min + (this.depth > 0 ? Math.min(reach, 3) : reach)));
  }

  override more(lengths: Lengths, count: number, planned: number): boolean {
    if (lengths.min === lengths.max || this.cue < this.script.length) return super.more(lengths, count, planned);
    return this.record(count < planned ? 1 : 0) === 1;
  }

  override steer(proposal: Proposal): void {
    const choices = this.cue < this.script.length ? undefined : proposal(this.dice);
    if (!choices) return;
    this.script = choices;
    this.cue = 0;
  }

  override retry(start: number, attempt: number): boolean {
    if (attempt >= MAX_RETRIES) return false;
    this.length = start;
    // A filter may want more than the first, small cases hold.
    if (this.size < this.fullSize) this.size++;
    return true;
  }

  private pickInteger({ min, max, origin }: IntegerRange): number {
    const { dice, size } = this;
    const roll = dice.below(10);
    if (roll === 0) return dice.pick([min, max, origin]);
    if (roll === 1 && this.length > 0) return this.values[dice.below(this.length)] + dice.between(-1, 1);
    if (roll < 5) return dice.between(Math.max(min, origin - size), Math.min(max, origin + size));
    return dice.between(min, max);
  }
}
