import type { Task } from "../../base/task.js";
import { IntegerRange } from "../../choice/domain.js";
import type { Edit } from "../../choice/edit.js";
import { FloatRange } from "../../choice/floats.js";
import type { Choice } from "../../choice/recording.js";
import { groupBy } from "../nodes.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";

/** Fewer numbers are dealt with as quickly two at a time. */
const MANY = 32;

function isAmount({ domain, parent }: Choice): boolean {
  const isNumber = domain.kind === "float" || (domain.kind === "integer" && !parent.traits.wide);
  return isNumber && !parent.isFrozen;
}

/** For a total that many numbers reach together: the last of them take all that they can, and the rest nothing. */
export function* gatherTotals(shrinker: Shrinker): Task<void> {
  const { best } = shrinker;
  if (best.choices.length < MANY) return;
  for (const choices of groupBy(best.choices.filter(isAmount), ({ domain }) => domain)) {
    if (shrinker.best === best) yield* gather(shrinker, choices);
  }
}

function* gather(shrinker: Shrinker, choices: readonly Choice[]): Task<void> {
  const { domain } = choices[0];
  if (!(domain instanceof IntegerRange || domain instanceof FloatRange)) return;
  const origin = domain.at(0);
  if (choices.filter(({ value }) => value !== origin).length < MANY) return;
  const sum = choices.reduce((total, { value }) => total + (value - origin), 0);
  const end = sum < 0 ? Math.max(domain.min, Number.MIN_SAFE_INTEGER) : Math.min(domain.max, Number.MAX_SAFE_INTEGER);
  const needed = Math.ceil(sum / (end - origin));
  if (!(needed > 0 && needed <= choices.length)) return;
  const filling = (count: bigint): Edit[] => {
    const firstFull = choices.length - Number(count);
    const edited = [[origin], [end]];
    return choices.map((choice, i) => [choice, edited[i < firstFull ? 0 : 1]]);
  };
  if (yield* shrinker.attempt(filling(BigInt(needed)))) yield* new Search(shrinker, BigInt(needed), filling).narrow();
}
