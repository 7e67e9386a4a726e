import { BOUNDS, type Bounds, checkOptions, lengthsOf } from "./arguments.js";
import { expectGen, Gen, type ValuesOf } from "./gen.js";
import { listsOf, productOf } from "./size.js";

/** An array of values from `element`. Shrinks towards the shortest. */
export function array<T>(element: Gen<T>, bounds: Bounds = {}): Gen<T[]> {
  expectGen(element, "gen.array: the element");
  checkOptions("gen.array", bounds, BOUNDS);
  const lengths = lengthsOf("gen.array", bounds);
  return new Gen("array", listsOf(element.size, lengths), (source) => {
    const planned = source.planLength(lengths);
    const items: T[] = [];
    while (source.more(lengths, items.length, planned)) items.push(source.draw(element));
    return items;
  });
}

/** An array with one value from each generator. */
export function tuple<G extends Gen<unknown>[]>(...parts: G): Gen<ValuesOf<G>> {
  for (const [i, part] of parts.entries()) expectGen(part, `gen.tuple: argument ${i + 1}`);
  return new Gen("tuple", productOf(parts), (source) => {
    const items = new Array(parts.length);
    for (let i = 0; i < parts.length; i++) items[i] = source.draw(parts[i]);
    return items as ValuesOf<G>;
  });
}

/** An object with one value from the generator of each field. */
export function record<G extends Record<string, Gen<unknown>>>(fields: G): Gen<ValuesOf<G>> {
  const keys = Object.keys(fields);
  const parts = keys.map((key) => expectGen(fields[key], `gen.record: the field "${key}"`));
  // A copy of this has each key as its own, so that assigning to `__proto__` is an ordinary write.
  const blank = Object.fromEntries(keys.map((key): [string, unknown] => [key, undefined]));
  return new Gen("record", productOf(parts), (source) => {
    const object = { ...blank };
    for (let i = 0; i < keys.length; i++) object[keys[i]] = source.draw(parts[i]);
    return object as ValuesOf<G>;
  });
}
