import type { IntegerRange } from "../choice/domain.js";
import { DIMENSIONS, type Random } from "../choice/random.js";
import { CaseBias, REUSE } from "./case-bias.js";
import type { EdgeCases } from "./edge-cases.js";
import { edgeCasesOf, intervalStart, intervalWidth } from "./integer-cases.js";
import { relative } from "./relations.js";
import { endToAimAt, stretchEnd } from "./stretch.js";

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
    const cases = edgeCasesOf(range);
    return this.drawAt(this.bias.choose(cases.strategies), cases, range, position);
  }

  drawList(range: IntegerRange, values: Float64Array, start: number, end: number): void {
    const { random, bias } = this;
    const cases = edgeCasesOf(range);
    for (let i = start; i < end; ) {
      const point = bias.choose(cases.strategies);
      values[i++] = this.drawAt(point, cases, range, start);
      const to = stretchEnd(random, start, i, end);
      if (i === to) continue;
      if (point === REUSE) this.follow(values, i, to, range);
      else this.fill(values, i, to, cases.rowAt(point), range);
      this.remember(values[to - 1], range, start);
      i = to;
    }
    const aimed = bias.trend === 0 ? endToAimAt(random, start, end) : -1;
    if (aimed >= 0) values[aimed] = random.pick([range.min, range.max, range.origin]);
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

  private drawAt(point: number, cases: EdgeCases, range: IntegerRange, position: number): number {
    const value = this.fit(point === REUSE ? this.reuse(range) : this.pick(point, cases, range), range);
    this.remember(value, range, position);
    return value;
  }

  private pick(point: number, cases: EdgeCases, range: IntegerRange): number {
    const row = cases.rowAt(point);
    const start = intervalStart(cases, row, range);
    const width = intervalWidth(cases, row, range, this.size);
    // A share has too few bits to reach every value of a wider interval.
    if (Math.abs(width) > 2 ** 40) return this.within(start, width, range);
    return start + Math.trunc(cases.shareAt(point, row, this.random.quickBits()) * width);
  }

  /** A stretch from the interval at `row`, or from the whole range if the interval lies outside it. */
  private fill(values: Float64Array, from: number, to: number, row: number, range: IntegerRange): void {
    const cases = edgeCasesOf(range);
    const start = intervalStart(cases, row, range);
    const width = intervalWidth(cases, row, range, this.size);
    const min = Math.max(range.min, width < 0 ? start + width + 1 : start);
    const max = Math.min(range.max, width < 0 ? start : start + width - 1);
    if (min <= max) this.random.fill(values, from, to, min, max);
    else this.random.fill(values, from, to, range.min, range.max);
  }

  /** A stretch of reused values goes on along the trend, or stays level. */
  private follow(values: Float64Array, from: number, to: number, range: IntegerRange): void {
    const { trend, pace } = this.bias;
    const least = pace === 1 ? 0 : 1;
    if (trend !== 0) this.random.fill(values, from, to, least, least + this.stride(range) - 1);
    for (let i = from, value = values[i - 1]; i < to; i++) {
      if (trend !== 0) value = this.fit(value + trend * values[i], range);
      values[i] = value;
    }
  }

  private within(start: number, width: number, { max }: IntegerRange): number {
    const { random } = this;
    return width > 2 ** 53 ? random.between(start, max) : start + Math.sign(width) * random.below(Math.abs(width));
  }

  private fit(value: number, { min, max }: IntegerRange): number {
    return value < min || value > max ? this.random.between(min, max) : value + 0;
  }

  private remember(value: number, range: IntegerRange, position: number): void {
    this.recent[this.bias.count & (TRACKED_RANGES - 1)] = range;
    this.bias.remember(value, position);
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
