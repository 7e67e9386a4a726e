import { type Dice, LANES } from "../dice.js";
import type { IntegerRange } from "../domain.js";
import { deal, deckFor, UNIFORM } from "./cards.js";
import { Habit } from "./habit.js";
import { relative } from "./relations.js";
import type { Run } from "./run.js";

const TRACKED_RANGES = 4;

/** Draws the integers of a case. */
export class Integers {
  readonly habit: Habit;
  /** The values of ranges with a bias of their own, such as times, which are not to be mixed with plain numbers. */
  readonly aimed: Habit;
  /** The ranges of the latest values, so that each field of a list of records can follow a trend of its own. */
  private readonly recent: (IntegerRange | undefined)[] = new Array(TRACKED_RANGES).fill(undefined);

  constructor(
    private readonly dice: Dice,
    private readonly run: Run,
  ) {
    this.habit = new Habit(dice, LANES.integer);
    this.aimed = new Habit(dice, LANES.aimed);
  }

  draw(range: IntegerRange, size: number, position: number): number {
    const { dice, habit, run } = this;
    const { min, max } = range;
    const cards = habit.echoes() ? undefined : habit.take(deckFor(range));
    let value = cards ? deal(dice, cards, range, size) : this.echo(range);
    if (value < min || value > max) value = dice.between(min, max);
    this.recent[habit.count & (TRACKED_RANGES - 1)] = range;
    if (run.note(range) > 2) this.startRun(range, value);
    else if (run.opensCollection && cards === UNIFORM) run.offerPlain(range, min, range.size);
    if (run.domain) for (let slot = 0; slot < TRACKED_RANGES; slot++) this.recent[slot] = range;
    return habit.remember(value + 0, position);
  }

  /** A value that the range's own bias aims at, if it does. */
  aim(range: IntegerRange, position: number): number | undefined {
    const { aimed } = this;
    const value = range.bias?.(this.dice, aimed.echoes() ? aimed.earlier() : undefined);
    return value === undefined ? value : aimed.remember(range.fit(value), position);
  }

  /** The next value of the run. */
  proceed(range: IntegerRange, position: number): number {
    const value = Math.floor(this.run.next());
    const isInside = value >= range.min && value <= range.max;
    return this.habit.remember(isInside ? value + 0 : this.dice.between(range.min, range.max), position);
  }

  fill(range: IntegerRange, choices: Float64Array, first: number, end: number, stride: number): void {
    for (let at = first; at < end; at += stride) choices[at] = this.proceed(range, at);
  }

  private startRun(range: IntegerRange, last: number): void {
    const { dice, habit, run } = this;
    const { min, max, origin } = range;
    if (habit.trend !== 0) {
      const step = habit.trend * (habit.pace === 1 ? 0 : 1);
      run.start(range, last + step, habit.trend * (this.stride(range) - 1), step);
    } else if (habit.isMonotonous && habit.isExact) run.start(range, last, 0);
    else if (!habit.isLoyal && !habit.isMonotonous && dice.chance(0.4)) run.start(range, min, range.size);
    else {
      // Values like the last: on its side of the origin, and up to twice as far.
      const far = Math.min(Math.max(2 * last - origin, min), max);
      const near = last < origin ? origin - 1 : origin;
      run.start(range, Math.min(near, far), Math.abs(far - near) + 1);
    }
  }

  private echo(range: IntegerRange): number {
    const { dice, habit } = this;
    if (habit.trend !== 0)
      return this.previousOf(range) + habit.trend * ((habit.pace === 1 ? 0 : 1) + dice.below(this.stride(range)));
    const value = habit.earlier();
    return habit.isExact ? value : Math.trunc(relative(dice, value, habit.besides(value)));
  }

  private previousOf(range: IntegerRange): number {
    const { habit, recent } = this;
    for (let steps = 1; steps <= Math.min(habit.count, TRACKED_RANGES); steps++) {
      if (recent[(habit.count - steps) & (TRACKED_RANGES - 1)] === range) return habit.back(steps);
    }
    return habit.back(1);
  }

  /** How many sizes a trend's steps have. They start from 1, except at the pace that allows ties. */
  private stride({ size }: IntegerRange): number {
    const { pace } = this.habit;
    return pace < 2 ? 1 + 2 * pace : Math.ceil(pace === 2 ? Math.min(size / 32, 20) : size / 128);
  }
}
