/**
 * A stretch of a run's cases, in order. A case is named by a path: `[i]` for random case i, and
 * the rank of each choice for an enumerated one.
 */
export interface Range {
  from: readonly number[];
  /** The first path past the range, or `[]` for no end. All of it but its last step is a prefix of `from`. */
  to: readonly number[];
}

export const EVERYTHING: Range = { from: [], to: [] };

/**
 * Cuts a range in two at the first step of its path that has alternatives left; `sizes` holds how
 * many each step has in all. Gives the range back whole if there is no such step.
 */
export function halve({ from, to }: Range, sizes: readonly number[]): Range[] {
  for (let step = Math.max(0, to.length - 1); step < from.length; step++) {
    const left = (step === to.length - 1 ? to[step] : sizes[step]) - from[step];
    if (left < 2) continue;
    const middle = [...from.slice(0, step), from[step] + Math.ceil(left / 2)];
    return [
      { from, to: middle },
      { from: middle, to },
    ];
  }
  return [{ from, to }];
}
