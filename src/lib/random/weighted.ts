import type { Random } from "../choice/random.js";

/** One way to make a value for a domain, by splitting `random.remainder`. What it gives may lie outside the domain. */
export type Strategy<D, V = number> = (random: Random, domain: D, size: number) => V;

/** A point, as `random.point` gives it, is a slot of 12 bits and 18 more. */
export const SLOTS = 4096;

interface Share<T> {
  readonly option: T;
  /** The first of its percentiles. */
  readonly first: number;
  readonly percent: number;
  readonly firstSlot: number;
  readonly slots: number;
}

/** Options, each with its share. The shares are in percent, and add up to 100. */
export class Weighted<T> {
  readonly shares: Share<T>[] = [];
  private readonly percentiles: Share<T>[] = [];

  constructor(...shares: [percent: number, option: T][]) {
    for (const [percent, option] of shares) {
      const first = this.percentiles.length;
      const firstSlot = Math.round((first * SLOTS) / 100);
      const slots = Math.round(((first + percent) * SLOTS) / 100) - firstSlot;
      const share = { option, first, percent, firstSlot, slots };
      this.shares.push(share);
      for (let i = 0; i < percent; i++) this.percentiles.push(share);
    }
  }

  at(remainder: number): T {
    return this.percentiles[(remainder * 100) | 0].option;
  }

  /** The option that `random.remainder` points at. The remainder is stretched over its share, ready to be split again. */
  take(random: Random): T {
    const scaled = random.remainder * 100;
    const { option, first, percent } = this.percentiles[scaled | 0];
    random.remainder = (scaled - first) / percent;
    return option;
  }

  /** Squeezes `point` into the share that holds `percentile`. */
  squeeze(point: number, percentile: number): number {
    const { firstSlot, slots } = this.percentiles[percentile];
    return ((firstSlot << 18) + Math.imul(point >>> 12, slots)) | 0;
  }
}
