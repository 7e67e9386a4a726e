import { afterMicrotasks } from "../base/clock.js";
import type { CurrentCase } from "../base/current.js";
import { placeOf } from "../base/stack.js";

/** Notes whether anything waits for it. `await` calls `then` only on a subclass. */
class WatchedPromise<T> extends Promise<T> {
  isAwaited = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isAwaited = true;
    return super.then(onValue, onError);
  }
}

/** Warns if the promise that `caller` returns is dropped, since a test, or the case `t`, could then end before it fails. */
export function expectAwait<T>(caller: string, promise: Promise<T>, t: CurrentCase | undefined): Promise<T> {
  const origin = new Error();
  let isRunning = true;
  const watched = new WatchedPromise<T>((resolve, reject) =>
    promise.finally(() => (isRunning = false)).then(resolve, reject),
  );
  const warning = (): string =>
    `Nothing awaits the async ${caller}${placeOf(origin)}, so its failure could be missed. Add an await.`;
  const isDropped = (): boolean => isRunning && !watched.isAwaited;
  if (t) t.cleanup(() => isDropped() && t.warn("unawaited", warning()));
  else afterMicrotasks(() => isDropped() && console.warn(warning()));
  return watched;
}
