import type { Dice } from "../dice.js";

/** One way to make a value for a domain, by cutting `dice.spot`. What it gives may lie outside the domain. */
export type Tactic<D, V = number> = (dice: Dice, domain: D, size: number) => V;

/** The stretch of [0, 1) that leads to one option. */
export interface Share<T> {
  readonly option: T;
  readonly start: number;
  readonly width: number;
}

/** Options, each with its share. The shares are in percent, and add up to 100. */
export class Mix<T> {
  private readonly percentiles: (Share<T> & { first: number; scale: number })[] = [];

  constructor(...shares: [percent: number, option: T][]) {
    for (const [percent, option] of shares) {
      const first = this.percentiles.length;
      const share = { option, start: first / 100, width: percent / 100, first, scale: 1 / percent };
      for (let i = 0; i < percent; i++) this.percentiles.push(share);
    }
  }

  shareAt(spot: number): Share<T> {
    return this.percentiles[(spot * 100) | 0];
  }

  /** The option that `dice.spot` points at. The spot is stretched over its share, ready to be cut again. */
  take(dice: Dice): T {
    const scaled = dice.spot * 100;
    const { option, first, scale } = this.percentiles[scaled | 0];
    dice.spot = (scaled - first) * scale;
    return option;
  }
}
