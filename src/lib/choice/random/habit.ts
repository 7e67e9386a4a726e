import type { Dice } from "../dice.js";
import type { Mix } from "./mix.js";

// Each case takes one entry of each list. None reaches 1, so a loop that draws until a value differs comes to an end.
const LOYALTIES = [0, 0, 0, 0.5, 0.5, 0.97, 0.97, 0.97].map((share) => Math.floor(share * 256));
const ECHO_RATES = [0, 0, 0, 0, 0, 0, 0, 0.1, 0.1, 0.1, 0.35, 0.35, 0.35, 0.35, 0.7, 0.97];
const TRENDS = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, -1];

const MEMORY = 256;

/**
 * How one case treats one type of value. Some bugs need many values of one sort, which independent draws would never
 * give. So the tactic of the first value becomes the favourite, and the case decides how often to keep to it, how
 * often to go back to an earlier value, and whether its values rise or fall.
 */
export class Habit {
  /** How many values this case has had. */
  count = 0;
  /** Whether an earlier value comes back unchanged every time. */
  isExact = false;
  /** 1 if values rise, -1 if they fall, and otherwise 0. */
  trend = 0;
  /** Picks the size of a trend's steps: 0 to 3. */
  pace = 0;
  /** The spot of the first tactic, or -1. */
  private favourite = -1;
  /** In 256ths. */
  private loyalty = 0;
  private echoRate = 0;
  private isSettled = false;
  private readonly values = new Float64Array(MEMORY);
  private readonly positions = new Int32Array(MEMORY);

  constructor(
    private readonly dice: Dice,
    private readonly lanes: number,
  ) {}

  reset(): void {
    this.count = 0;
    this.favourite = -1;
    this.isSettled = false;
  }

  /** Forgets the values from choice `position` on, and if `restyle` is set, the decisions that led to them. */
  rewind(position: number, restyle: boolean): void {
    const oldest = Math.max(0, this.count - MEMORY);
    while (this.count > oldest && this.positions[(this.count - 1) & (MEMORY - 1)] >= position) this.count--;
    if (!restyle && this.count > 0) return;
    this.isSettled = false;
    this.favourite = -1;
  }

  /** Whether the next value should be made from an earlier one. */
  echoes(): boolean {
    if (this.count === 0) return false;
    if (!this.isSettled) this.settle();
    return this.dice.chance(this.echoRate);
  }

  /** The tactic for the next value, with the dice spun for it. */
  take<T>(mix: Mix<T>): T {
    const { dice } = this;
    dice.spin(this.lanes);
    const { spot } = dice;
    if (this.favourite < 0) this.favourite = spot;
    else {
      const { start, width } = mix.shareAt(this.favourite);
      // 1 or 0: arithmetic is quicker than a branch that cannot be predicted.
      const isLoyal = ((dice.bits() >>> 24) - this.loyalty) >>> 31;
      dice.spot = spot + isLoyal * (start + spot * width - spot);
    }
    return mix.take(dice);
  }

  /** Whether nearly every value repeats an earlier one or follows a trend. */
  get isMonotonous(): boolean {
    return this.echoRate > 0.9;
  }

  /** Whether nearly every value comes from the favourite tactic. */
  get isLoyal(): boolean {
    return this.loyalty > 0.9 * 256;
  }

  /** The value made so many values ago. */
  back(steps: number): number {
    return this.values[(this.count - steps) & (MEMORY - 1)];
  }

  /** Some earlier value, with a leaning to the last. */
  earlier(): number {
    const known = Math.min(this.count, MEMORY);
    return this.back(Math.max(1, known - this.dice.below(known + (known >> 2))));
  }

  /** The latest value, or the one before it if that is `value`. */
  besides(value: number): number {
    return this.back(this.count > 1 && this.back(1) === value ? 2 : 1);
  }

  remember(value: number, position: number): number {
    const slot = this.count++ & (MEMORY - 1);
    this.values[slot] = value;
    this.positions[slot] = position;
    return value;
  }

  private settle(): void {
    const bits = this.dice.bits();
    this.isSettled = true;
    this.loyalty = LOYALTIES[bits >>> 29];
    this.trend = TRENDS[(bits >>> 25) & 15];
    this.echoRate = this.trend === 0 ? ECHO_RATES[(bits >>> 21) & 15] : 0.97;
    this.isExact = ((bits >>> 20) & 1) === 1;
    this.pace = (bits >>> 18) & 3;
  }
}
