import { Traits } from "../choice/traits.js";
import { wrap } from "../value/layout.js";
import { layOut, printers } from "../value/show.js";
import { type Bounds, type LengthOptions, sizesOf } from "./arguments.js";
import { expectGen, type Gen } from "./gen.js";
import { listOf } from "./lists.js";

const ITERABLE = new Traits({ isList: true });
const ASYNC_ITERABLE = new Traits({ isList: true });

function printedAs<I extends object>(iterable: I, method: string, items: unknown[]): I {
  printers.set(iterable, () => wrap(`{ ${method}() { yield* `, layOut(items), "; } }"));
  return iterable;
}

/** A finite iterable that is nothing more: no length, no index. It can be read again. Shrinks towards the shortest. */
export function iterable<T>(element: Gen<T>, bounds?: Bounds): Gen<Iterable<T>>;
export function iterable<T>(element: Gen<T>, options?: LengthOptions): Gen<Iterable<T>>;
export function iterable<T>(element: Gen<T>, options: LengthOptions = {}): Gen<Iterable<T>> {
  return listOf(
    ITERABLE,
    expectGen(element, "gen.iterable: the element"),
    sizesOf("gen.iterable", options),
    (items) => {
      const values = {
        *[Symbol.iterator]() {
          yield* items;
        },
      };
      return printedAs(values, "*[Symbol.iterator]", items);
    },
  );
}

/** A finite async iterable, for `for await`. It can be read again. Shrinks towards the shortest. */
export function asyncIterable<T>(element: Gen<T>, bounds?: Bounds): Gen<AsyncIterable<T>>;
export function asyncIterable<T>(element: Gen<T>, options?: LengthOptions): Gen<AsyncIterable<T>>;
export function asyncIterable<T>(element: Gen<T>, options: LengthOptions = {}): Gen<AsyncIterable<T>> {
  expectGen(element, "gen.asyncIterable: the element");
  return listOf(ASYNC_ITERABLE, element, sizesOf("gen.asyncIterable", options), (items) => {
    const values = {
      async *[Symbol.asyncIterator]() {
        yield* items;
      },
    };
    return printedAs(values, "async *[Symbol.asyncIterator]", items);
  });
}
