/** The key of a method that copies its object. `constant` and `examples` then give each case a copy of its own. */
export const cloneMethod: unique symbol = Symbol.for("fast-check/cloneMethod");

/** An object that can copy itself. */
export interface WithCloneMethod<T> {
  /** Makes the copy. */
  [cloneMethod]: () => T;
}

export function hasMethod(value: unknown, key: symbol): boolean {
  return Object(value) === value && key in (value as object) && typeof Reflect.get(value as object, key) === "function";
}

/** Whether a value has a `cloneMethod`. */
export function hasCloneMethod<T>(value: T | WithCloneMethod<T>): value is WithCloneMethod<T> {
  return hasMethod(value, cloneMethod);
}

/** A copy of a value that has a `cloneMethod`, and any other value itself. */
export function cloneIfNeeded<T>(value: T): T {
  return hasCloneMethod(value) ? value[cloneMethod]() : value;
}
