import type { Lengths } from "../choice/domain.js";

// Arithmetic on `Drawable.size`. Infinity outweighs NaN (unknown), and a finite size never overflows into Infinity.

function fold(sizes: readonly number[], start: number, step: (a: number, b: number) => number): number {
  return sizes.includes(Number.POSITIVE_INFINITY)
    ? Number.POSITIVE_INFINITY
    : Math.min(sizes.reduce(step, start), Number.MAX_VALUE);
}

export function productOf(parts: readonly { size: number }[]): number {
  const sizes = parts.map((part) => part.size);
  return fold(sizes, 1, (a, b) => a * b);
}

export function sumOf(options: readonly { size: number }[]): number {
  const sizes = options.map((option) => option.size);
  return fold(sizes, 0, (a, b) => a + b);
}

/** How many lists there are of elements that have `size` values. */
export function countLists(size: number, { min, max }: Lengths): number {
  if (max === 0) return 1;
  if (max === Number.POSITIVE_INFINITY || size === Number.POSITIVE_INFINITY) return Number.POSITIVE_INFINITY;
  if (size === 1) return max - min + 1;
  // Multiplying is exact where it matters, and quicker than `**`: `flatMap` builds a generator for every case.
  let lists = 1;
  for (let length = 0; length < min && lists < Number.MAX_VALUE; length++) lists *= size;
  let total = 0;
  for (let length = min; length <= max && total < Number.MAX_VALUE; length++, lists *= size) total += lists;
  return Math.min(total, Number.MAX_VALUE);
}

/** Above this, a count is not worth a loop: it is far beyond any proof. */
const COUNTLESS = 1e100;

/**
 * How many choice sequences a list of distinct elements has, counting those that end at a repeat.
 * Each of the `size` elements goes on in `extra` ways.
 */
export function countDistinctLists(size: number, extra: number, { min, max }: Lengths): number {
  if (max === 0) return 1;
  if (!Number.isFinite(size + extra)) return productOf([{ size }, { size: extra }]);
  let total = 0;
  for (let length = 0, lists = 1; length <= max; lists *= (size - length++) * extra) {
    if (lists > COUNTLESS) return countLists(size * extra, { min: max, max });
    total += lists * ((length >= min ? 1 : 0) + (length < max ? length : 0));
  }
  return total;
}
