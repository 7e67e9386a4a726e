import { IntegerRange } from "../choice/domain.js";
import { Traits } from "../choice/traits.js";
import type { LongLengths } from "../random/long.js";
import { type Bounds, type LengthOptions, sizesOf } from "./arguments.js";
import { Gen } from "./gen.js";
import { countLists } from "./size.js";

const BYTES = new Traits({ isList: true });

const BYTE = new IntegerRange(0, 0xff);

/** A `Uint8Array`; `min` and `max` bound its length. Shrinks towards the shortest, made of zeros. */
export function bytes(bounds?: Bounds): Gen<Uint8Array<ArrayBuffer>>;
export function bytes(options?: LengthOptions): Gen<Uint8Array<ArrayBuffer>>;
export function bytes(options: LengthOptions = {}): Gen<Uint8Array<ArrayBuffer>> {
  const { min, max, spread } = sizesOf("gen.bytes", options);
  const lengths: LongLengths = { min, max, spread, elements: "numbers" };
  return new Gen(BYTES, countLists(BYTE.size, lengths), (source) => {
    const planned = source.planLength(lengths);
    const values: number[] = [];
    while (source.more(lengths, values.length, planned)) values.push(source.choose(BYTE));
    return new Uint8Array(values);
  });
}
