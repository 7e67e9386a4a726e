import { type Domain, IntegerRange, type Lengths } from "../choice/domain.js";
import type { Atom, Source } from "../choice/source.js";

// A list of single choices is drawn whole, and then read from the record. V8 learns for each `new Array` in the code
// what its elements are, so integers have one of their own: as doubles they would be slower, in the body too.

export function isInt32(domain: Domain): boolean {
  return domain instanceof IntegerRange && domain.min >= -(2 ** 31) && domain.max < 2 ** 31;
}

export function int32sOf(source: Source, element: Atom, lengths: Lengths, planned: number): number[] {
  const count = source.drawAtoms(element, lengths, planned);
  const { values } = source;
  const stride = lengths.min === lengths.max ? 1 : 2;
  const items = new Array<number>(count);
  for (let i = 0, at = source.length - stride * count; i < count; i++, at += stride) items[i] = values[at] | 0;
  return items;
}

export function doublesOf(source: Source, element: Atom, lengths: Lengths, planned: number): number[] {
  const count = source.drawAtoms(element, lengths, planned);
  const { values } = source;
  const stride = lengths.min === lengths.max ? 1 : 2;
  const items = new Array<number>(count);
  for (let i = 0, at = source.length - stride * count; i < count; i++, at += stride) items[i] = values[at];
  return items;
}
