import { type Dice, LANES } from "../dice.js";
import type { IntegerRange } from "../domain.js";
import { deal, deckOf } from "./cards.js";
import { ECHO, Habit } from "./habit.js";
import { relative } from "./relations.js";
import { ALL_PLAIN, OPENING, type Run } from "./run.js";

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
    private readonly size: number,
  ) {
    this.habit = new Habit(dice, LANES.integer);
    this.aimed = new Habit(dice, LANES.aimed);
  }

  draw(range: IntegerRange, position: number): number {
    const { dice, habit, run } = this;
    const { min, max } = range;
    const deck = deckOf(range);
    const point = habit.choose(deck.mix);
    let value = point === ECHO ? this.echo(range) : deal(dice, deck, point, range, this.size);
    if (value < min || value > max) value = dice.between(min, max);
    value += 0;
    this.recent[habit.count & (TRACKED_RANGES - 1)] = range;
    habit.remember(value, position);
    const streak = run.note(range);
    if (streak > 2) this.startRun(range, value);
    else if (streak === OPENING && deck.isPlain(point) && dice.chance(ALL_PLAIN)) this.runOver(range, min, range.size);
    return value;
  }

  /** A value that the range's own bias aims at, if it does. */
  aim(range: IntegerRange, position: number): number | undefined {
    const { aimed } = this;
    const aim = range.bias?.(this.dice, aimed.echoes() ? aimed.earlier() : undefined);
    if (aim === undefined) return undefined;
    const value = range.fit(aim);
    aimed.remember(value, position);
    return value;
  }

  private startRun(range: IntegerRange, last: number): void {
    const { dice, habit } = this;
    const { min, max, origin } = range;
    if (habit.trend !== 0) {
      const least = habit.pace === 1 ? 0 : 1;
      const stride = this.stride(range);
      const step = habit.trend > 0 ? least : 1 - least - stride;
      this.runOver(range, last + step, stride, step);
    } else if (habit.isMonotonous && habit.isExact) this.runOver(range, last, 0);
    else if (!habit.isLoyal && !habit.isMonotonous && dice.chance(0.4)) this.runOver(range, min, range.size);
    else {
      // Values like the last: on its side of the origin, and up to twice as far.
      const far = Math.min(Math.max(2 * last - origin, min), max);
      const near = last < origin ? origin - 1 : origin;
      this.runOver(range, Math.min(near, far), Math.abs(far - near) + 1);
    }
  }

  private runOver(range: IntegerRange, base: number, span: number, step?: number): void {
    this.run.ofIntegers(range, base, span, step);
    for (let slot = 0; slot < TRACKED_RANGES; slot++) this.recent[slot] = range;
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
