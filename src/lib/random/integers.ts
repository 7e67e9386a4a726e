import type { IntegerRange } from "../choice/domain.js";
import { DIMENSIONS, type Random } from "../choice/random.js";
import { CaseBias, REUSE } from "./case-bias.js";
import { edgeCasesOf, pickInteger } from "./integer-cases.js";
import { relative } from "./relations.js";

const TRACKED_RANGES = 4;

/** Draws the integers of a case. */
export class Integers {
  readonly bias: CaseBias;
  /** The values of ranges with a bias of their own, such as times, which are not to be mixed with plain numbers. */
  readonly aimed: CaseBias;
  /** The ranges of the latest values, so that each field of a list of records can follow a trend of its own. */
  private readonly recent: (IntegerRange | undefined)[] = new Array(TRACKED_RANGES).fill(undefined);

  constructor(
    private readonly random: Random,

    private readonly size: number,
  ) {
    this.bias = new CaseBias(random, DIMENSIONS.integer);
    this.aimed = new CaseBias(random, DIMENSIONS.aimed);
  }

  draw(range: IntegerRange, position: number): number {
    const { random, bias } = this;
    const { min, max } = range;
    const cases = edgeCasesOf(range);
    const point = bias.choose(cases.mix);
    let value = point === REUSE ? this.reuse(range) : pickInteger(random, cases, point, range, this.size);
    if (value < min || value > max) value = random.between(min, max);
    value += 0;
    this.recent[bias.count & (TRACKED_RANGES - 1)] = range;
    bias.remember(value, position);
    return value;
  }

  /** A value that the range's own bias aims at, if it does. */
  aim(range: IntegerRange, position: number): number | undefined {
    const { aimed } = this;
    const aim = range.bias?.(this.random, aimed.reuses() ? aimed.earlier() : undefined);
    if (aim === undefined) return undefined;
    const value = range.fit(aim);
    aimed.remember(value, position);
    return value;
  }

  private reuse(range: IntegerRange): number {
    const { random, bias } = this;
    if (bias.trend !== 0)
      return this.previousOf(range) + bias.trend * ((bias.pace === 1 ? 0 : 1) + random.below(this.stride(range)));
    const value = bias.earlier();
    return bias.isExact ? value : Math.trunc(relative(random, value, bias.besides(value)));
  }

  private previousOf(range: IntegerRange): number {
    const { bias, recent } = this;
    for (let steps = 1; steps <= Math.min(bias.count, TRACKED_RANGES); steps++) {
      if (recent[(bias.count - steps) & (TRACKED_RANGES - 1)] === range) return bias.back(steps);
    }
    return bias.back(1);
  }

  /** How many sizes a trend's steps have. They start from 1, except at the pace that allows ties. */
  private stride({ size }: IntegerRange): number {
    const { pace } = this.bias;
    return pace < 2 ? 1 + 2 * pace : Math.ceil(pace === 2 ? Math.min(size / 32, 20) : size / 128);
  }
}
