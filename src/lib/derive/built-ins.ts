import { UsageError } from "../base/usage.js";
import { Traits } from "../choice/traits.js";
import type { Bounds } from "../gen/arguments.js";
import { bytes } from "../gen/bytes.js";
import { pick } from "../gen/choice.js";
import { array, tuple } from "../gen/collections.js";
import { url } from "../gen/formats.js";
import { func } from "../gen/func.js";
import { Gen } from "../gen/gen.js";
import { asyncIterable, iterable } from "../gen/iterables.js";
import { map, set } from "../gen/keyed.js";
import { string } from "../gen/text.js";
import { date } from "../gen/time.js";
import { typedArray } from "../gen/typed-arrays.js";
import { wrap } from "../value/layout.js";
import { layOut, printers } from "../value/show.js";
import { strings } from "./strings.js";

const BUILT_IN = new Traits();

/** A generator for one of `BUILT_INS`, from those of its type arguments. */
export function builtIn(name: string, [first, second]: Gen<unknown>[], bounds: Bounds): Gen<unknown> {
  const Class = Reflect.get(globalThis, name);
  switch (name) {
    case "Map":
      return map(first, second, bounds);
    case "Set":
      return set(first, bounds);
    case "Promise":
      return first.map(resolved);
    case "Function":
      return func(first);
    case "Iterable":
      return iterable(first);
    case "AsyncIterable":
      return asyncIterable(first);
    case "Date":
      return date();
  }
  if (!Class) throw new UsageError(`this platform has no ${name}`);
  switch (name) {
    case "WeakMap":
    case "WeakSet":
      // Only an empty one is made, and no proof may rest on that.
      return new Gen(BUILT_IN, Number.POSITIVE_INFINITY, () => new Class());
    case "RegExp":
      return tuple(strings({ format: ["regex"] }), pick(["", "i", "g", "m", "u"])).map((parts) => new RegExp(...parts));
    case "URL":
      return url().map((text) => new URL(text));
    case "URLSearchParams":
      return array(tuple(string(), string())).map((pairs) => new URLSearchParams(pairs));
    case "Buffer":
      return bytes(bounds).map((each) => Class.from(each));
    case "ArrayBuffer":
      return bytes(bounds).map((each) => each.buffer);
    case "DataView":
      return bytes().map((each) => new DataView(each.buffer));
    case "SharedArrayBuffer":
      return bytes().map(shared);
    default:
      return name.endsWith("Error") ? string().map((message) => new Class(message)) : typedArray(Class, bounds);
  }
}

function resolved(value: unknown): Promise<unknown> {
  const promise = Promise.resolve(value);
  printers.set(promise, () => wrap("Promise.resolve(", layOut(value), ")"));
  return promise;
}

function shared(content: Uint8Array): SharedArrayBuffer {
  const buffer = new SharedArrayBuffer(content.length);
  new Uint8Array(buffer).set(content);
  return buffer;
}
