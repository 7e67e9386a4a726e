import { UsageError } from "../base/usage.js";
import { IntegerRange, MAY_GO_ON, MUST_GO_ON, MUST_STOP } from "../choice/domain.js";
import type { Random } from "../choice/random.js";
import { Traits } from "../choice/traits.js";
import { BOUNDS, type Bounds, invalid, sizesOf } from "./arguments.js";
import { Gen } from "./gen.js";

const PERMUTATION = new Traits();
const SUBSET = new Traits();

function itemsOf<T>(generator: string, values: Iterable<T>): T[] {
  if (typeof values?.[Symbol.iterator] === "function") return [...values];
  if (values instanceof Gen) throw new UsageError(`${generator} takes a list. For a generated one, use flatMap.`);
  throw invalid(generator, "its first argument", "a list of values", values);
}

/** All of `values`, in any order. Shrinks towards the order given. */
export function permutation<const T>(values: Iterable<T>): Gen<T[]> {
  const items = itemsOf("gen.permutation", values);
  // How far ahead lies the item that each place but the last swaps with.
  const swaps = items.slice(1).map((_, i) => {
    const others = items.length - i;
    return new IntegerRange(0, others - 1, (random) => random.below(others));
  });
  const size = swaps.reduce((product, swap) => Math.min(product * swap.size, Number.MAX_VALUE), 1);
  return new Gen(PERMUTATION, size, (source) => {
    const shuffled = [...items];
    for (let i = 0; i < swaps.length; i++) {
      const other = i + source.choose(swaps[i]);
      [shuffled[i], shuffled[other]] = [shuffled[other], shuffled[i]];
    }
    return shuffled;
  });
}

/** An array of some of `values`, in the order given. Shrinks towards the fewest and the earliest. */
export function subset<const T>(values: Iterable<T>, bounds: Bounds = {}): Gen<T[]> {
  const items = itemsOf("gen.subset", values);
  const total = items.length;
  const { min, max: given } = sizesOf("gen.subset", bounds, BOUNDS);
  if (min > total) throw new UsageError(`gen.subset: min is ${min}, but the list has only ${total}.`);
  const max = Math.min(given, total);
  const propose = (random: Random): number[] => {
    const choices: number[] = [];
    for (let i = 0, wanted = random.between(min, max); wanted > 0; i++) {
      if (random.below(total - i) >= wanted) continue;
      choices.push(1, i);
      wanted--;
    }
    return [...choices, 0];
  };
  // The choices are the position of each item taken, so dropping one leaves the others as they are.
  return new Gen(SUBSET, countSubsets(total, min, max), (source) => {
    source.steer(propose);
    const taken: T[] = [];
    for (let next = 0; ; ) {
      const owed = min - taken.length;
      if (source.choose(owed > 0 ? MUST_GO_ON : taken.length < max && next < total ? MAY_GO_ON : MUST_STOP) === 0)
        break;
      const position = source.choose(new IntegerRange(next, total - Math.max(1, owed)));
      taken.push(items[position]);
      next = position + 1;
    }
    return taken;
  });
}

function countSubsets(total: number, min: number, max: number): number {
  let sum = 0;
  for (let length = min; length <= max && sum < Number.MAX_VALUE; length++) {
    let ways = 1;
    for (let i = 0; i < Math.min(length, total - length) && ways < Number.MAX_VALUE; i++)
      ways = (ways * (total - i)) / (i + 1);
    sum += ways;
  }
  return Math.min(sum, Number.MAX_VALUE);
}
