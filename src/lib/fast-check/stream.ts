/** An iterator with methods to transform it. Each of them uses it up. */
export class Stream<T> implements IterableIterator<T> {
  /** @internal */
  private readonly items: Iterator<T>;

  constructor(items: IterableIterator<T>) {
    this.items = items;
  }

  /** A stream of nothing. */
  static nil<T>(): Stream<T> {
    return Stream.of();
  }

  /** A stream of the arguments. */
  static of<T>(...items: T[]): Stream<T> {
    return new Stream(items.values());
  }

  /** Takes one item. */
  next(): IteratorResult<T> {
    return this.items.next();
  }

  /** The stream itself. */
  [Symbol.iterator](): IterableIterator<T> {
    return this;
  }

  /** Transforms each item. */
  map<U>(transform: (item: T) => U): Stream<U> {
    return this.flatMap((item) => Stream.of(transform(item)));
  }

  /** Replaces each item with any number of others. */
  flatMap<U>(expand: (item: T) => IterableIterator<U>): Stream<U> {
    return new Stream(flatten(this, expand));
  }

  /** Keeps the items that pass `test`. */
  filter<U extends T>(test: (item: T) => item is U): Stream<U>;
  filter(test: (item: T) => boolean): Stream<T>;
  filter(test: (item: T) => boolean): Stream<T> {
    return this.flatMap((item) => (test(item) ? Stream.of(item) : Stream.nil()));
  }

  /** Starts at the first item that fails `test`. */
  dropWhile(test: (item: T) => boolean): Stream<T> {
    let hasStarted = false;
    return this.filter((item) => (hasStarted ||= !test(item)));
  }

  /** Leaves out the first `count` items. */
  drop(count: number): Stream<T> {
    let dropped = 0;
    return this.dropWhile(() => dropped++ < count);
  }

  /** Ends before the first item that fails `test`. */
  takeWhile(test: (item: T) => boolean): Stream<T> {
    return new Stream(takeWhile(this, test));
  }

  /** Ends after `count` items, and reads no further. */
  take(count: number): Stream<T> {
    return new Stream(take(this, count));
  }

  /** Whether all items pass `test`. */
  every(test: (item: T) => boolean): boolean {
    return !this.has((item) => !test(item))[0];
  }

  /** Whether an item passes `test`, and the first that does. */
  has(test: (item: T) => boolean): [boolean, T | null] {
    for (const item of this) if (test(item)) return [true, item];
    return [false, null];
  }

  /** Goes on with the items of `others`. */
  join(...others: IterableIterator<T>[]): Stream<T> {
    return new Stream(flatten([this, ...others], (items) => items));
  }

  /** The item at `index`, or the last if there are too few, or `null` if there are none. */
  getNthOrLast(index: number): T | null {
    let last: T | null = null;
    for (const item of this.take(index + 1)) last = item;
    return last;
  }
}

/** Gives an iterator the methods of `Stream`. */
export function stream<T>(items: IterableIterator<T>): Stream<T> {
  return new Stream(items);
}

function* flatten<T, U>(items: Iterable<T>, expand: (item: T) => Iterable<U>): IterableIterator<U> {
  for (const item of items) yield* expand(item);
}

function* takeWhile<T>(items: Iterable<T>, test: (item: T) => boolean): IterableIterator<T> {
  for (const item of items) {
    if (!test(item)) return;
    yield item;
  }
}

function* take<T>(items: Iterator<T>, count: number): IterableIterator<T> {
  for (let taken = 0; taken < count; taken++) {
    const step = items.next();
    if (step.done) return;
    yield step.value;
  }
}
