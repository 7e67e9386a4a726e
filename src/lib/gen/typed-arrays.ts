import { Traits } from "../choice/traits.js";
import { type Bounds, invalid, type LengthOptions, sizesOf } from "./arguments.js";
import { float } from "./floats.js";
import type { Gen } from "./gen.js";
import { listOf } from "./lists.js";
import { int8, int16, int32, int64, uint8, uint16, uint32, uint64 } from "./widths.js";

const TYPED_ARRAY = new Traits({ isList: true });

const ELEMENTS: Record<string, (() => Gen<number | bigint>) | undefined> = {
  Int8Array: int8,
  Uint8Array: uint8,
  Uint8ClampedArray: uint8,
  Int16Array: int16,
  Uint16Array: uint16,
  Int32Array: int32,
  Uint32Array: uint32,
  BigInt64Array: int64,
  BigUint64Array: uint64,
  Float16Array: () => float({ bits: 32 }),
  Float32Array: () => float({ bits: 32 }),
  Float64Array: float,
};

/** A typed array of a class such as `Int16Array`, with any elements that it can hold. Shrinks towards the shortest. */
export function typedArray<A extends ArrayBufferView>(
  type: { new (length: number): unknown; of(): A },
  bounds?: Bounds,
): Gen<A>;
export function typedArray<A extends ArrayBufferView>(
  type: { new (length: number): unknown; of(): A },
  options?: LengthOptions,
): Gen<A>;
export function typedArray<A extends ArrayBufferView>(
  type: { new (length: number): unknown; of(): A },
  options: LengthOptions = {},
): Gen<A> {
  const isTyped = typeof type === "function" && "BYTES_PER_ELEMENT" in type;
  const element = isTyped ? ELEMENTS[Reflect.get(new type(0) as object, Symbol.toStringTag)] : undefined;
  if (!element) throw invalid("gen.typedArray", "its first argument", "a class such as Uint8Array", type);
  return listOf(TYPED_ARRAY, element(), sizesOf("gen.typedArray", options), (items) =>
    Reflect.construct(type, [items]),
  );
}
