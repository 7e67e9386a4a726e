import type { Dice } from "../dice.js";

/** One way to make a value for a domain, by cutting `dice.spot`. What it gives may lie outside the domain. */
export type Tactic<D, V = number> = (dice: Dice, domain: D, size: number) => V;

/** Tactics, each with its share in percent. */
export class Mix<D, V = number> {
  private readonly slots: { tactic: Tactic<D, V>; start: number; scale: number }[] = [];

  constructor(...shares: [percent: number, tactic: Tactic<D, V>][]) {
    for (const [percent, tactic] of shares) {
      const slot = { tactic, start: this.slots.length, scale: 1 / percent };
      for (let i = 0; i < percent; i++) this.slots.push(slot);
    }
  }

  /** The tactic that `dice.spot` points at. The spot is stretched over it, ready to be cut again. */
  take(dice: Dice): Tactic<D, V> {
    const percentile = dice.cut(this.slots.length);
    const { tactic, start, scale } = this.slots[percentile];
    dice.spot = (percentile - start + dice.spot) * scale;
    return tactic;
  }

  /** The tactic at a percentile. */
  at(percentile: number): Tactic<D, V> {
    return this.slots[percentile].tactic;
  }
}
