/**
 * Work that is written once for sync and async code. A task yields only real promises, so `run`
 * finishes a task that meets none without leaving the call stack.
 */
export type Task<T> = Generator<PromiseLike<unknown>, T, unknown>;
export type MaybePromise<T> = T | Promise<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

export function isAsyncFunction(value: unknown): boolean {
  return Object.prototype.toString.call(value) === "[object AsyncFunction]";
}

/** The `await` of a task. */
export function* wait<T>(value: T | PromiseLike<T>): Task<T> {
  return (isThenable(value) ? yield value : value) as T;
}

export function run<T>(task: Task<T>): MaybePromise<T> {
  const first = task.next();
  return first.done ? first.value : finish(task, first);
}

async function finish<T>(task: Task<T>, first: IteratorResult<PromiseLike<unknown>, T>): Promise<T> {
  let step = first;
  while (!step.done) {
    let result: unknown;
    try {
      result = await step.value;
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    step = task.next(result);
  }
  return step.value;
}
