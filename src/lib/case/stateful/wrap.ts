import { isAsyncFunction, isThenable } from "../../base/task.js";
import { checkOptions, invalid } from "../../gen/arguments.js";
import type { TaskQueue } from "./task-queue.js";

/** The options of a scheduler's `wrap`. */
export interface WrapOptions<T> {
  /** Lets calls reject, before or after they take effect. */
  faults?: boolean;
  /** Methods that return promises, but are not declared `async`. Otherwise the first call of each takes effect at once. */
  async?: readonly (keyof T)[];
}

type Method = (...args: unknown[]) => unknown;

/** @internal */
export function wrap<T extends object>(queue: TaskQueue, object: T, options: WrapOptions<T> = {}): T {
  if (typeof object !== "object" || object === null || isThenable(object)) {
    throw invalid("wrap", "its argument", "an object with async methods", object);
  }
  checkOptions("wrap", options, ["faults", "async"]);
  const { faults = false, async = [] } = options;
  if (typeof faults !== "boolean") throw invalid("wrap", "faults", "true or false", faults);
  if (!Array.isArray(async) || async.some((key: keyof T) => typeof object[key] !== "function")) {
    throw invalid("wrap", "async", "a list of the names of the object's methods", async);
  }
  const known = new Set<PropertyKey>(async);
  const wrappers = new Map<PropertyKey, { method: Method; wrapper: Method }>();
  // A method that returns `this` must not let later calls past the scheduler.
  const guarded = (result: unknown): unknown => (result === object ? proxy : result);

  // Methods run on the object itself, so its private fields work and what it calls on itself is a part of the call.
  function call(key: PropertyKey, method: Method, args: unknown[]): unknown {
    const described = { name: String(key), args, method, faults };
    if (known.has(key) || isAsyncFunction(method)) {
      return queue.defer(described, async () => guarded(await method.apply(object, args)));
    }
    const result = method.apply(object, args);
    if (!isThenable(result)) return guarded(result);
    known.add(key);
    return queue.hold(described, () => result.then(guarded));
  }

  function get(key: PropertyKey): unknown {
    const method = Reflect.get(object, key) as Method;
    if (typeof method !== "function" || key === "constructor") return method;
    if (wrappers.get(key)?.method !== method) {
      wrappers.set(key, { method, wrapper: new Proxy(method, { apply: (_, _this, args) => call(key, method, args) }) });
    }
    return wrappers.get(key)?.wrapper;
  }

  // A proxy of the object itself could not replace the methods of a frozen one.
  const proxy = new Proxy({} as T, {
    get: (_, key) => get(key),
    set: (_, key, value) => Reflect.set(object, key, value),
    has: (_, key) => key in object,
    deleteProperty: (_, key) => Reflect.deleteProperty(object, key),
    ownKeys: () => Reflect.ownKeys(object),
    getPrototypeOf: () => Reflect.getPrototypeOf(object),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(object, key);
      return descriptor && { ...descriptor, configurable: true };
    },
  });
  return proxy;
}
