import { SLOTS, Weighted } from "./weighted.js";

/** The numbers that describe a few values. All the intervals of a table have as many. */
export type Interval = readonly number[];

/**
 * Strategies that are lists of intervals, laid out in one table. Integers and characters are drawn so often that calling a
 * function for each strategy, a jump that the processor cannot predict, would cost more than all the rest.
 */
export class EdgeCases {
  readonly strategies: Weighted<readonly Interval[]>;
  /** For each interval its numbers, and before them where its slots begin and the inverse of how many they are. */
  readonly table: Float64Array;

  private readonly rows = new Uint16Array(SLOTS);

  /** An interval that comes several times in a row is as many times as likely. */
  constructor(...strategies: [percent: number, intervals: readonly Interval[]][]) {
    this.strategies = new Weighted(...strategies);

    const table: number[] = [];
    for (const { option: intervals, firstSlot, slots } of this.strategies.shares) {
      for (let i = 0, start = firstSlot; i < intervals.length; i++) {
        if (intervals[i] === intervals[i + 1]) continue;
        const end = firstSlot + Math.round(((i + 1) * slots) / intervals.length);
        this.rows.fill(table.length + 2, start, end);
        table.push(start, 1 / (end - start), ...intervals[i]);
        start = end;
      }
    }
    this.table = Float64Array.from(table);
  }

  /** Where in the table the interval at `point` begins. */
  rowAt(point: number): number {
    return this.rows[point >>> 18];
  }

  /** How far into its interval `point` lies, from 0 to 1. `bits` stand in for its lowest, which have had other uses. */
  shareAt(point: number, row: number, bits: number): number {
    const slot = (point >>> 10) * 2 ** -8 + (bits >>> 0) * 2 ** -40;
    return (slot - this.table[row - 2]) * this.table[row - 1];
  }
}
