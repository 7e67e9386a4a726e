import { checkOptions } from "../../gen/arguments.js";
import { expectGen, type Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { show } from "../../value/show.js";
import { Arbitrary } from "../arbitrary.js";
import { cloneMethod } from "../clone.js";
import { Stream } from "../stream.js";
import { describedLate, printedLate } from "../stringify.js";

/** A pure function: arguments that are equal in content get the same value from `output`. */
export function func<Args extends unknown[], T>(output: Gen<T>): Arbitrary<(...args: Args) => T> {
  return new Arbitrary(gen.func<Args, T>(expectGen(output, "fc.func: the output")));
}

/** Each value gets a number as its rank, and comparisons go by that. */
function comparisons<T, R>(operator: string, compare: (a: number, b: number) => R): Arbitrary<(a: T, b: T) => R> {
  return func<[T], number>(gen.int()).map((rank) =>
    printedLate(
      (a: T, b: T) => compare(rank(a), rank(b)),
      () => `((rank) => (a, b) => rank(a) ${operator} rank(b))(${show(rank)})`,
    ),
  );
}

/** A consistent order, as `Array.prototype.sort` takes it. */
export function compareFunc<T>(): Arbitrary<(a: T, b: T) => number> {
  return comparisons("-", (a, b) => a - b);
}

/** A consistent "is less than". */
export function compareBooleanFunc<T>(): Arbitrary<(a: T, b: T) => boolean> {
  return comparisons("<", (a, b) => a < b);
}

/** A stream of values from `element` that never ends. With `noHistory`, a report only counts those that were read. */
export function infiniteStream<T>(element: Gen<T>, constraints: { noHistory?: boolean } = {}): Arbitrary<Stream<T>> {
  checkOptions("fc.infiniteStream", constraints, ["noHistory"]);
  const streamOf = (itemAt: (index: number) => T): Stream<T> => {
    let count = 0;
    function* items(): IterableIterator<T> {
      for (;;) yield itemAt(count++);
    }
    const history = (): string => Array.from({ length: count }, (_, i) => `${show(itemAt(i))}, `).join("");
    const stream = describedLate(new Stream(items()), () =>
      constraints.noHistory ? `Stream(${count} read)` : `Stream(${history()}…)`,
    );
    return Object.defineProperty(stream, cloneMethod, { value: () => streamOf(itemAt) });
  };
  return func<[number], T>(expectGen(element, "fc.infiniteStream: the element")).map(streamOf);
}
