import { UsageError } from "../base/usage.js";
import { IntegerRange } from "../choice/domain.js";
import type { Source } from "../choice/source.js";
import { Traits } from "../choice/traits.js";
import { type Bounds, checkOptions, invalid, LENGTH_OPTIONS, lengthsOf } from "./arguments.js";
import type { Distribution } from "./distributions.js";
import { expectGen, Gen } from "./gen.js";
import { countLists, productOf } from "./size.js";

const SPARSE_ARRAY = new Traits();
const LONGEST_ARRAY = 2 ** 32 - 1;

/** The options of `gen.sparseArray`. `min` and `max` count the elements that are there. */
export interface SparseArrayOptions extends Bounds {
  /** The greatest length, holes included. 1,000 by default, or twice `min` if that is more. */
  maxLength?: number;
  /** How the number of elements is spread, as for `gen.array`. */
  distribution?: Distribution;
}

/** An array with holes before, between and after its elements. Shrinks towards the fewest elements and no hole. */
export function sparseArray<T>(element: Gen<T>, options: SparseArrayOptions = {}): Gen<T[]> {
  expectGen(element, "gen.sparseArray: the element");
  checkOptions("gen.sparseArray", options, [...LENGTH_OPTIONS, "maxLength"]);
  const { min, max, spread } = lengthsOf("gen.sparseArray", options);
  const { maxLength = Math.max(1000, 2 * min) } = options;
  if (!Number.isInteger(maxLength) || maxLength < 0 || maxLength > LONGEST_ARRAY) {
    throw invalid("gen.sparseArray", "maxLength", "a length that an array can have", maxLength);
  }
  if (min > maxLength) throw new UsageError(`gen.sparseArray: min (${min}) is above maxLength (${maxLength}).`);
  const lengths = { min, max: Math.min(max, maxLength), spread };
  const gaps = { size: maxLength - min + 1 };
  const size = productOf([{ size: countLists(productOf([gaps, element]), lengths) }, gaps]);

  // The choices are the holes before each element and the element itself, and then the holes at the end.
  return new Gen(SPARSE_ARRAY, size, (source) => {
    const planned = source.planLength(lengths);
    const items: T[] = [];
    for (let count = 0; source.more(lengths, items.length < maxLength ? count : lengths.max, planned); count++) {
      const holes = chooseHoles(source, maxLength - items.length - Math.max(1, min - count));
      items[items.length + holes] = source.draw(element);
    }
    items.length += chooseHoles(source, maxLength - items.length);
    return items;
  });
}

/** Mostly a few, so that the first elements do not use up the room. */
function chooseHoles(source: Source, room: number): number {
  return source.choose(
    new IntegerRange(0, room, (random) => (random.chance(0.85) ? random.below(Math.min(room, 2) + 1) : undefined)),
  );
}
