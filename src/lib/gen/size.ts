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
export function listsOf(size: number, { min, max }: Lengths): number {
  if (max === 0) return 1;
  if (max === Number.POSITIVE_INFINITY || size === Number.POSITIVE_INFINITY) return Number.POSITIVE_INFINITY;
  if (size === 1) return max - min + 1;
  let total = 0;
  for (let length = min; length <= max && total < Number.MAX_VALUE; length++) total += size ** length;
  return Math.min(total, Number.MAX_VALUE);
}
