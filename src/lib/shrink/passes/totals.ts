import type { Task } from "../../base/task.js";
import { IntegerRange } from "../../choice/domain.js";
import { FloatRange } from "../../choice/floats.js";
import type { Leaf } from "../../choice/trace.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { type Edit, groupBy } from "../tree.js";

/** Fewer numbers are dealt with as quickly two at a time. */
const MANY = 32;

function isAmount({ domain, parent }: Leaf): boolean {
  const isNumber = domain.kind === "float" || (domain.kind === "integer" && parent.kind !== "bigint");
  return isNumber && !parent.frozen;
}

/** For a total that many numbers reach together: the last of them take all that they can, and the rest nothing. */
export function* gatherTotals(shrinker: Shrinker): Task<void> {
  const { best } = shrinker;
  if (best.leaves.length < MANY) return;
  for (const leaves of groupBy(best.leaves.filter(isAmount), ({ domain }) => domain)) {
    if (shrinker.best === best) yield* gather(shrinker, leaves);
  }
}

function* gather(shrinker: Shrinker, leaves: readonly Leaf[]): Task<void> {
  const { domain } = leaves[0];
  if (!(domain instanceof IntegerRange || domain instanceof FloatRange)) return;
  const origin = domain.at(0);
  if (leaves.filter(({ value }) => value !== origin).length < MANY) return;
  const sum = leaves.reduce((total, { value }) => total + (value - origin), 0);
  const end = sum < 0 ? Math.max(domain.min, Number.MIN_SAFE_INTEGER) : Math.min(domain.max, Number.MAX_SAFE_INTEGER);
  const needed = Math.ceil(sum / (end - origin));
  if (!(needed > 0 && needed <= leaves.length)) return;
  const filling = (count: bigint): Edit[] => {
    const firstFull = leaves.length - Number(count);
    const plans = [[{ value: origin }], [{ value: end }]];
    return leaves.map((leaf, i) => [leaf, plans[i < firstFull ? 0 : 1]]);
  };
  if (yield* shrinker.attempt(filling(BigInt(needed)))) yield* new Search(shrinker, BigInt(needed), filling).narrow();
}
