import type { Random } from "../choice/random.js";
import type { Weighted } from "./weighted.js";

// Rates are in 64ths. None is certain, so a loop that draws until a value differs comes to an end.
const NEARLY_ALWAYS = 62;
const times = <T>(count: number, value: T): T[] => new Array(count).fill(value);

// Each case takes one entry of each list.
const FAVOUR_RATES = [0, 0, 0, 32, 32, NEARLY_ALWAYS, NEARLY_ALWAYS, NEARLY_ALWAYS];
const REUSES = [
  ...times(23, { rate: 0, trend: 0 }),
  ...times(10, { rate: 6, trend: 0 }),
  ...times(13, { rate: 22, trend: 0 }),
  ...times(3, { rate: 45, trend: 0 }),
  ...times(3, { rate: NEARLY_ALWAYS, trend: 0 }),
  ...times(8, { rate: NEARLY_ALWAYS, trend: 1 }),
  ...times(4, { rate: NEARLY_ALWAYS, trend: -1 }),
];

const MEMORY = 256;
const UNDECIDED = -1;
export const REUSE = -1;

/**
 * How one case treats one type of value. Some bugs need many values of one sort, which independent draws would never
 * give. So the strategy of the first value becomes the favourite, and the case decides how often to keep to it, how
 * often to go back to an earlier value, and whether its values rise or fall.
 */
export class CaseBias {
  /** How many values it has been told of in this case. */
  count = 0;
  /** 1 if values rise, -1 if they fall, and otherwise 0. */
  trend = 0;
  /** The percentile of the first strategy. */
  private favourite = UNDECIDED;
  private favourRate = 0;
  private reuseRate = 0;
  /** The random bits that decided the rest. */
  private style = 0;
  private readonly values = new Float64Array(MEMORY);
  private readonly positions = new Int32Array(MEMORY);

  constructor(
    private readonly random: Random,
    private readonly dimensions: number,
  ) {}

  reset(): void {
    this.count = 0;
    this.favourite = UNDECIDED;
  }

  /** Forgets the values from choice `position` on, and if `isRenewed` is set, the decisions that led to them. */
  rewind(position: number, isRenewed: boolean): void {
    const oldest = Math.max(0, this.count - MEMORY);
    while (this.count > oldest && this.positions[(this.count - 1) & (MEMORY - 1)] >= position) this.count--;
    if (isRenewed || this.count === 0) this.favourite = UNDECIDED;
  }

  /** Whether the next value should be made from an earlier one. */
  reuses(): boolean {
    if (this.count === 0) return false;
    if (this.favourite === UNDECIDED) this.decide(0, this.random.bits());
    return this.random.below(64) < this.reuseRate;
  }

  /** The point of `strategies` that makes the next value, or `REUSE` if that should be made from an earlier one. */
  choose(strategies: Weighted<unknown>): number {
    const roll = this.random.bits();
    const point = this.random.point(this.dimensions, roll);
    if (this.favourite === UNDECIDED) {
      this.decide(((point >>> 6) * 100) >>> 24, roll);
      // A word may have been spelled before the first character that is chosen.
      return this.reuses() ? REUSE : point;
    }
    if ((roll & 63) < this.reuseRate) return REUSE;
    // All ones or all zeros: a mask is quicker than a branch that cannot be predicted.
    const isFavoured = (((roll >> 6) & 63) - this.favourRate) >> 31;
    return (strategies.squeeze(point, this.favourite) & isFavoured) | (point & ~isFavoured);
  }

  /** Whether an earlier value comes back unchanged every time. */
  get isExact(): boolean {
    return (this.style & 0x200) !== 0;
  }

  /** Picks the size of a trend's steps: 0 to 3. */
  get pace(): number {
    return (this.style >> 10) & 3;
  }

  /** The value made so many values ago. */
  back(steps: number): number {
    return this.values[(this.count - steps) & (MEMORY - 1)];
  }

  /** Some earlier value, with a leaning to the last. */
  earlier(): number {
    const known = Math.min(this.count, MEMORY);
    return this.back(Math.max(1, known - this.random.below(known + (known >> 2))));
  }

  /** The latest value, or the one before it if that is `value`. */
  besides(value: number): number {
    return this.back(this.count > 1 && this.back(1) === value ? 2 : 1);
  }

  remember(value: number, position: number): void {
    const slot = this.count++ & (MEMORY - 1);
    this.values[slot] = value;
    this.positions[slot] = position;
  }

  private decide(favourite: number, style: number): void {
    const { rate, trend } = REUSES[style & 63];
    this.favourite = favourite;
    this.style = style;
    this.reuseRate = rate;
    this.trend = trend;
    this.favourRate = FAVOUR_RATES[(style >> 6) & 7];
  }
}
